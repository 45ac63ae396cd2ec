"""The statistics that controllers may ask for, as GPU passes over one frame."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.cover import block_peaks, widened
from fieldlight.control.interface import Lattice, Objective, Pending, Scorer
from fieldlight.control.roles import Kinds
from fieldlight.control.sequence import TURNS
from fieldlight.engine.memo import Memo
from fieldlight.engine.scorer import GpuScorer
from fieldlight.engine.slopes import measure_slopes
from fieldlight.engine.solver import Solver
from fieldlight.gpu.cells import fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture
from fieldlight.motion.motion import farthest_shift
from fieldlight.motion.tracking import Tracked

_MOST_HISTOGRAM_PIXELS = 400_000
_KEPT = 12
_FINEST_MARGIN_PIXELS, _MOST_CELLS = 8, 96
F = TypeVar("F", bound=Callable[..., Any])


def _remembered(statistic: F) -> F:
    @wraps(statistic)
    def remembering(probe: "GpuProbe", *arguments: Any) -> Any:
        key = statistic, *(each.tobytes() if isinstance(each, np.ndarray) else each for each in arguments)
        return probe.memo.get(key, lambda: statistic(probe, *arguments))

    return cast(F, remembering)


class GpuProbe:
    """See `control.interface.Probe`. It lives for as long as its picture is shown."""

    def __init__(self, gpu: Gpu, target: GpuPicture, tracked: Tracked, solver: Solver, kinds: Kinds) -> None:
        self.target, self.tracked, self.memo = target, tracked, Memo(_KEPT)
        self.solved = Memo(TURNS)  # the picture's fields, by plan
        self._gpu, self._size, self._solver, self._kinds = gpu, target.size, solver, kinds
        self._source = target.inputs | solver.working
        self.cycle_seconds = 0.0

    def vectors(self) -> Array | None:
        """The motion to compensate, in pixels a cycle."""
        motion = self.tracked.motion
        return motion.per_cycle(self.cycle_seconds) if motion and self.cycle_seconds else None

    def travel(self, grid: Size) -> Array | None:
        if self.tracked.motion is None:
            return None
        from fieldlight.motion.flow import cell_means  # OpenCV is slow to import.

        return cell_means(self.tracked.motion.travel, grid) * (np.array(grid) / self._size)

    @_remembered
    def votes(self, grid: Size, margin: float) -> Pending:
        inputs = self._source | Inputs({"margin": margin})
        return self._first(4, fold_pixels(self._gpu, "engine/votes", inputs, self._size, grid, sums=1, spans=True))

    @_remembered
    def warmth(self, grid: Size) -> Pending:
        return self._first(
            2, fold_pixels(self._gpu, "engine/warmth", self._source, self._size, grid, sums=1, spans=True)
        )

    @_remembered
    def colours(self, grid: Size, stride: int = 1) -> Pending:
        # A cell smaller than a pixel takes the pixel that it lies in.
        filled = Size(*map(min, grid, self._size))
        columns, rows = ((2 * np.arange(n) + 1) * fewer // (2 * n) for n, fewer in zip(grid, filled, strict=True))

        def peaks_and_means(cells: Array) -> Array:
            return np.concatenate([cells[..., :4], cells[..., 4:8] / cells[..., 8:9]], axis=-1)[rows][:, columns]

        cells = fold_pixels(
            self._gpu,
            "engine/colours",
            self._source,
            self._size,
            filled,
            peaks=1,
            sums=2,
            stride=stride,
            spans=True,
        )
        return Download(self._gpu, cells, peaks_and_means)

    @_remembered
    def samples(self, grid: Size) -> Pending:
        return self._first(3, self._sample(grid, np.float32))

    @_remembered
    def light(self) -> Pending:
        inputs = self._source | Inputs({"cell_size": (1, 1)}, {"AS_CODES": False, "COLOUR_MODEL": False})
        return self._first(3, self._gpu.draw("engine/samples", inputs, self._gpu.images.target(self._size)))

    @_remembered
    def codes(self) -> Pending:
        pitch = math.ceil(math.sqrt(self._size.area / _MOST_HISTOGRAM_PIXELS))
        grid = Size(*(math.ceil(side / pitch) for side in self._size))
        return Download(self._gpu, self._sample(grid, np.uint8), lambda pixels: pixels.reshape(-1, 4)[:, :3])

    @_remembered
    def transmittance_peaks(self, levels: Array, grid: Size, stride: int = 1) -> Pending:
        inputs = self._source | self._solver.inputs(levels, self._size)
        count, parts, reach = len(levels), 1, 0
        if (vectors := self.vectors()) is not None:
            # A pixel needs its light where it will be drawn. Finer cells keep that margin narrow.
            cell = min(side / cells for side, cells in zip(self._size, grid, strict=True))
            parts = max(1, min(int(cell / _FINEST_MARGIN_PIXELS), _MOST_CELLS // max(grid)))
            reach = math.ceil(farthest_shift(vectors, count) * parts / cell)
        groups, fine = (count + 3) // 4, grid.times(parts)
        cells = fold_pixels(self._gpu, "engine/peaks", inputs, self._size, fine, groups, stride=stride, spans=True)
        return Download(self._gpu, cells, lambda peaks: block_peaks(widened(peaks[..., :count], reach), parts))

    def slopes(self, levels: Array, lattice: Lattice, objective: Objective, grid: Size) -> Pending:
        return measure_slopes(self._gpu, self.target, self._solver, levels, lattice, objective, grid)

    @_remembered
    def scorer(self, shift: int) -> Scorer:
        return GpuScorer(self._gpu, self._source, self._size, self._kinds, shift)

    def _sample(self, grid: Size, dtype: type) -> Image:
        cell_size = self._size.width / grid.width, self._size.height / grid.height
        inputs = self._source | Inputs({"cell_size": cell_size}, {"AS_CODES": dtype is np.uint8})
        return self._gpu.draw("engine/samples", inputs, self._gpu.images.target(grid, dtype))

    def _first(self, values: int, image: Image) -> Pending:
        return Download(self._gpu, image, lambda cells: cells[..., :values])
