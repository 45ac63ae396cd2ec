"""The passes that give the optimiser the slopes of its cost."""

import math

from fieldlight.arrays import Array, Size
from fieldlight.control.interface import Lattice, Pending
from fieldlight.gpu.cells import fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture
from fieldlight.pipeline.solver import Solver


def measure_slopes(
    gpu: Gpu, picture: GpuPicture, solver: Solver, levels: Array, lattice: Lattice, error_weight: float, grid: Size
) -> Pending:
    """See `control.interface.Probe.slopes`."""
    count, size = len(levels), picture.size
    points = Size(*(math.ceil(side / lattice.pitch) for side in size))
    layout = {"picture_size": size, "pitch": lattice.pitch, "hop": lattice.hop, "origin": lattice.origin}
    inputs = picture.inputs | solver.inputs(levels, size, is_rough=True) | Inputs(layout)
    solved = gpu.draw("pipeline/slopes/solved", inputs, gpu.images.target(points, outputs=count + 1))
    images = {f"solved{index}": solved.output(index) for index in range(count)}
    values = {"targets": solved.output(count), "error_weight": error_weight, **images}
    inputs |= Inputs(values, {"ANCHOR": lattice.anchor})
    retinas = gpu.draw("pipeline/slopes/retinas", inputs, gpu.images.target(points, outputs=2))
    inputs |= Inputs({f"retina{index}": retinas.output(index) for index in range(2)})
    cells = fold_pixels(gpu, "pipeline/slopes/lights", inputs, points, grid, peaks=1, sums=count)
    return Download(gpu, cells, lambda values: values)
