"""What an eye at rest sees wrong: `color_error`, `color_error_tail` and `clipped`."""

import math

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.cells import first_pixels, fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs

_TAIL_SHARE = 0.001
_CELL_SIDE = 8


class Accuracy:
    """Starts on the GPU now; `figures()` waits for it.

    The worst k pixels lie in the k cells with the highest peaks. So the tail is exact, though only a
    sixteenth of the pixels are looked at again and read back.
    """

    def __init__(self, gpu: Gpu, fields: GpuFields) -> None:
        assert fields.target is not None
        self._gpu, self._size = gpu, fields.size
        self._inputs = fields.target.inputs | fields.light_inputs(gpu)
        grid = Size(*(math.ceil(side / _CELL_SIDE) for side in fields.size))
        cells = fold_pixels(gpu, "measure/accuracy", self._inputs, fields.size, grid, peaks=1, sums=1)
        self._cells = Download(gpu, [cells], lambda outputs: outputs)

    def figures(self) -> dict[str, float]:
        peaks, sums = self._cells.result()
        error, clipped = (float(sums[..., index].sum(dtype=float)) / self._size.area for index in range(2))
        return {"color_error": error, "color_error_tail": self._tail(peaks[..., 0]), "clipped": clipped}

    def _tail(self, peaks: Array) -> float:
        """Between two ranks it is interpolated, as NumPy's percentile is."""
        rank = _TAIL_SHARE * (self._size.area - 1)
        count = int(rank) + 2
        rows, columns = np.divmod(_highest(peaks, count), peaks.shape[1])
        errors = self._errors_in(rows, columns, Size.of(peaks))
        return float(np.interp(rank, range(count), np.sort(errors.flat[_highest(errors, count)])[::-1]))

    def _errors_in(self, rows: Array, columns: Array, grid: Size) -> Array:
        lefts, tops = first_pixels(self._size.width, grid.width), first_pixels(self._size.height, grid.height)
        side = math.ceil(math.sqrt(len(rows)))
        cells = np.zeros((side * side, 4), np.float32)
        cells[: len(rows)] = np.column_stack([lefts[columns], tops[rows], lefts[columns + 1], tops[rows + 1]])
        gpu = self._gpu
        chosen = Inputs({"chosen_cells": gpu.images.upload(cells.reshape(side, side, 4))}, {"CELL_SIDE": _CELL_SIDE})
        tiles = gpu.images.target(Size(side * _CELL_SIDE, side * _CELL_SIDE))
        gpu.draw("measure/worst", self._inputs | chosen, tiles)
        return Download(gpu, tiles, lambda pixels: pixels[..., 0]).result()


def _highest(values: Array, count: int) -> Array:
    """Flat indices, in no order."""
    return np.argpartition(-values, min(count, values.size) - 1, axis=None)[:count]
