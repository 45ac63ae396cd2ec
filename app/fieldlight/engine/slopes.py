"""The passes that give the optimiser the slopes of its cost."""

from fieldlight.arrays import Array, Size
from fieldlight.control.interface import Lattice, Objective, Pending
from fieldlight.engine.solver import Solver
from fieldlight.gpu.cells import fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.panel import zone_inputs
from fieldlight.gpu.source import GpuPicture


def measure_slopes(
    gpu: Gpu, picture: GpuPicture, solver: Solver, levels: Array, lattice: Lattice, objective: Objective, grid: Size
) -> Pending:
    """See `control.interface.Probe.slopes`."""
    count, size = len(levels), picture.size
    points = lattice.points
    layout = {
        **lattice._asdict(),
        "lattice_last": (size.width - 1, size.height - 1),
        "sharpness_weights": (objective.sharpness, 1 / objective.sharpness, 1 / objective.sharpness),
        "pooling": objective.pooling,
        "breakup_scale": objective.breakup ** (1 - objective.pooling),
    }
    inputs = picture.inputs | solver.inputs(levels, size) | Inputs(layout, {"ANCHOR": lattice.anchor})
    solved = gpu.draw("engine/slopes/solved", inputs, gpu.images.target(points, outputs=count + 2))
    names = *(f"solved{index}" for index in range(count)), "targets", "worst_pixels"
    inputs |= Inputs({name: solved.output(index) for index, name in enumerate(names)})
    retinas = gpu.draw("engine/slopes/retinas", inputs, gpu.images.target(points, outputs=2))
    uniforms = {
        "retina0": retinas.output(0),
        "retina1": retinas.output(1),
        "error_weight": objective.error_weight,
        "drift_weight": objective.drift_weight,
    }
    inputs |= Inputs(uniforms, {"DRIFTS": bool(objective.spreads)})
    for name, spread in zip(("wider", "narrower"), objective.spreads, strict=False):
        inputs = zone_inputs(gpu, name, levels, spread, size, solver.is_coarse) | inputs
    cells = [fold_pixels(gpu, "engine/slopes/lights", inputs, points, grid, peaks=1, sums=count)]
    if objective.spreads:
        cells.append(fold_pixels(gpu, "engine/slopes/drifts", inputs, points, grid, sums=count))
    return Download(gpu, cells, lambda layers: layers)
