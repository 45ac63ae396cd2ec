"""Noticing scene cuts, and smoothing levels between them."""

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.settings import options
from fieldlight.settings.options import Option

THUMBNAIL = Size(64, 36)
_BLOCKS = Size(8, 6)
# Mean change of the blocks' √light. Blocks average motion out; a new scene changes most of them.
_CUT_CHANGE = 0.06

SMOOTHING = Option("smoothing", options.number(0, 0.99), 0, "share of the last frame's levels that is kept")


class CutDetector:
    def __init__(self) -> None:
        self._blocks: Array | None = None

    def is_cut(self, thumbnail: Array) -> bool:
        """Give each frame's THUMBNAIL samples in turn. The first frame counts as a cut."""
        # One axis at a time is several times quicker than both at once.
        bands = np.sqrt(thumbnail.ravel()).reshape(_BLOCKS.height, -1, THUMBNAIL.width * 3).sum(axis=1)
        sums = bands.reshape(_BLOCKS.area, -1, 3).sum(axis=1)
        earlier, self._blocks = self._blocks, sums * (_BLOCKS.area / THUMBNAIL.area)
        return earlier is None or bool(abs(self._blocks - earlier).mean() > _CUT_CHANGE)


class Smoother:
    """A first-order low-pass filter that forgets the past at a cut."""

    def __init__(self, kept: float) -> None:
        self._kept = kept
        self._levels: Array | None = None

    def follow(self, wanted: Array, is_cut: bool, never_below: bool = False) -> Array:
        """With `never_below`, levels rise at once and only their fall is slowed, so nothing clips."""
        earlier = wanted if self._levels is None or is_cut else self._levels
        levels = wanted + self._kept * (earlier - wanted)
        self._levels = np.maximum(levels, wanted) if never_below else levels
        return self._levels
