"""Statistics over all pixels: one pass folds small cells, and further passes fold those into a grid."""

import math

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs

_CELL_SIDE = 8
_FEWEST_ROWS = 90
# A software renderer has a few cores and pays for each pass. A GPU has thousands, and needs a fragment for each.
_FOLDED_IN_SOFTWARE, _FOLDED_ON_A_GPU = 32, 8  # cells a side, in one pass
_WIDE_SPAN_CELL, _NARROW_SPAN_CELL = 64, 16  # pixels


def fold_pixels(
    gpu: Gpu,
    shader: str,
    inputs: Inputs,
    picture: Size,
    grid: Size,
    peaks: int = 0,
    sums: int = 0,
    stride: int = 1,
    spans: bool = False,
    has_long_loops: bool = False,
) -> Image:
    """Run a shader built on cells.glsl. Of its outputs the first `peaks` keep maxima and the rest add up.

    llvmpipe silently ends a fragment's loops after 65,535 turns in all, so with long loops a cell has one sample.
    """
    # A span that two cells share is worked out twice, so cells of spans are wide. They are low in a
    # small picture, which would otherwise give too few fragments to keep every core busy.
    # With a stride the cells decide which pixels are visited, so there every renderer has the same ones.
    span_cell = _WIDE_SPAN_CELL if gpu.is_software or stride > 1 else _NARROW_SPAN_CELL
    largest = span_cell if spans else _CELL_SIDE, max(1, min(_CELL_SIDE, picture.height // stride // _FEWEST_ROWS))
    largest = (1, 1) if has_long_loops else largest
    per_cell = Size(*(math.ceil(p / g / (s * stride)) for p, g, s in zip(picture, grid, largest, strict=True)))
    cells = Size(grid.width * per_cell.width, grid.height * per_cell.height)
    layout = Inputs(
        {"picture_size": picture, "cell_count": cells, "stride": stride},
        {"PEAKS": peaks, "OUTPUTS": peaks + sums, "SPANS": spans},
    )
    return fold_cells(
        gpu, gpu.draw(shader, inputs | layout, gpu.images.target(cells, outputs=peaks + sums)), grid, peaks
    )


def first_pixels(pixels: int, cells: int) -> Array:
    """Where each cell begins along one side, and where the last ends, as cells.glsl has it."""
    return (2 * np.arange(cells + 1) * pixels + cells - 1) // (2 * cells)


def fold_cells(gpu: Gpu, cells: Image, grid: Size, peaks: int = 0) -> Image:
    """`grid` must divide the size of `cells` evenly."""
    outputs = cells.kind.outputs
    folded = _FOLDED_IN_SOFTWARE if gpu.is_software else _FOLDED_ON_A_GPU
    while cells.size != grid:
        before = Size(cells.size.width // grid.width, cells.size.height // grid.height)
        after = Size(*(math.ceil(side / folded) for side in before))
        uniforms = {"before": before, "after": after, "folded": folded}
        images = {f"cells{index}": cells.output(index) for index in range(outputs)}
        target = gpu.images.target(Size(grid.width * after.width, grid.height * after.height), outputs=outputs)
        cells = gpu.draw("gpu/fold", Inputs({**uniforms, **images}, {"PEAKS": peaks, "OUTPUTS": outputs}), target)
    return cells
