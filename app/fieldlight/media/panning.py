"""Scrolling an input by a known number of pixels each cycle, wrapping round."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import count

import numpy as np

from fieldlight.arrays import Array
from fieldlight.colorimetry import srgb_decode
from fieldlight.media.picture import Picture, Scroll, paired
from fieldlight.media.source import TIME_TOLERANCE, Pictures, Source

# Enough for a turning order to come round four times, and few enough to measure quickly.
STILL_CYCLES = 12
_STILL_RATE = 60.0
# Fine enough to tell the darkest 16-bit codes apart.
_LIGHT_STEPS = 1 << 20


class PannedSource(Source):
    """Each picture is one cycle. A still becomes an endless video; a video scrolls as it plays."""

    def __init__(self, unpanned: Source, pan: tuple[float, float], still_rate: float | None = None) -> None:
        self._unpanned, self.pan, self.name = unpanned, pan, unpanned.name
        if unpanned.is_still:
            self.rate, self.is_endless, self.usual_frames = still_rate or _STILL_RATE, True, STILL_CYCLES
        else:
            self.rate, self.duration, self.frame_count = unpanned.rate, unpanned.duration, unpanned.frame_count
            self.is_seekable, self.is_endless, self.sound = unpanned.is_seekable, unpanned.is_endless, unpanned.sound

    @property
    def unpanned(self) -> Source:
        return self._unpanned

    def at_cycle_rate(self, rate: float) -> "PannedSource":
        """A still then has a picture for each cycle. A video keeps its own rate."""
        return PannedSource(self.unpanned, self.pan, rate)

    def pictures(self, start: float = 0.0) -> Pictures:
        frames = self.unpanned.pictures(0.0 if self.unpanned.is_still else start)
        if self.unpanned.is_still:
            still, first = next(frames), int((start + TIME_TOLERANCE) * self.rate)
            frames = (replace(still, time=cycle / self.rate) for cycle in count(first))
        yield from map(Scroller(self.pan, self.rate), frames)


class Scroller:
    """Scrolls a step further for each cycle. The first frame's time says how far the scroll has got."""

    def __init__(self, pan: tuple[float, float], rate: float) -> None:
        self._pan, self._rate = pan, rate
        self._steps: int | None = None

    def __call__(self, frame: Picture) -> Picture:
        self._steps = round(frame.time * self._rate) if self._steps is None else self._steps + 1
        return scrolled(Scroll(frame, self._pan, self._steps, self._rate))


def scrolled(scroll: Scroll) -> Picture:
    """Fractions of a pixel are interpolated: in light for sRGB-coded R, G and B, and otherwise in codes."""
    picture, (right, down) = scroll.frame, (scroll.steps * each for each in scroll.pan)
    turn, coding = picture.orientation, picture.coding
    x, y = -right if turn.flip_x else right, -down if turn.flip_y else down
    x, y = (y, x) if turn.transpose else (x, y)
    is_srgb = coding.matrix is None and coding.transfer == "srgb" and coding.full_range and coding.bits <= 16
    if is_srgb and (x % 1 or y % 1):
        lights, codes = _srgb_tables(coding.bits)
        steps = _rolled(lights[picture.main], x, y).round().astype(np.intp)
        main = codes[steps]
    else:
        main = _rolled(picture.main, x, y)
    chroma = picture.chroma
    if chroma is not None:
        across, along = coding.chroma_step
        samples = math.ceil(picture.stored_size.width / across)
        pairs = _rolled(chroma.reshape(len(chroma), -1, 2)[:, 2 : samples + 2], x / across, y / along)
        chroma = paired(pairs[..., 0], pairs[..., 1])
    alpha = None if picture.alpha is None else _rolled(picture.alpha, x, y)
    return replace(picture, main=main, chroma=chroma, alpha=alpha, scroll=scroll)


def _rolled(plane: Array, x: float, y: float) -> Array:
    moved = np.roll(plane, (math.floor(y), math.floor(x)), (0, 1))
    for axis, fraction in enumerate((y % 1, x % 1)):
        if fraction:
            moved = np.float32(1 - fraction) * moved + np.float32(fraction) * np.roll(moved, 1, axis)
    return moved if moved.dtype == plane.dtype else moved.round().astype(plane.dtype)


@lru_cache(maxsize=2)
def _srgb_tables(bits: int) -> tuple[Array, Array]:
    """Each code's light in steps, and each step's nearest code."""
    lights = srgb_decode(np.linspace(0, 1, 1 << bits)) * _LIGHT_STEPS
    codes = np.interp(np.arange(_LIGHT_STEPS + 1), lights, np.arange(1 << bits)).round()
    return lights.astype(np.float32), codes.astype(np.uint8 if bits == 8 else np.uint16)
