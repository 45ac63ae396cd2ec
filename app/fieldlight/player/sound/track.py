"""Keeps sound on the video's clock, though the sound card has a clock of its own."""

from collections.abc import Callable

import numpy as np

from fieldlight.arrays import Array
from fieldlight.media.streams.audio import SAMPLE_RATE

_JUMP_SECONDS = 0.025
# A twelfth of a semitone: too little to hear, and far more than any crystal is off by.
_MOST_STRETCH = 0.005
_CORRECTION_SECONDS = 1.0

Block = tuple[float, Array]


class SoundTrack:
    def __init__(self, next_block: Callable[[], Block | None], speed: float) -> None:
        """`next_block` must not wait: it returns None when it has nothing yet."""
        self._next_block = next_block
        self._seconds_per_sample = speed / SAMPLE_RATE
        self._samples: Array = np.zeros((0, 2), np.float32)
        self._samples_start = 0.0
        self._cursor: float | None = None

    def pull(self, count: int, position: float) -> Array:
        """(count, 2) samples, the first of which will be heard when the video is at `position`."""
        step = self._seconds_per_sample
        behind = np.inf if self._cursor is None else (position - self._cursor) / step / SAMPLE_RATE
        if self._cursor is None or abs(behind) > _JUMP_SECONDS:
            self._cursor, behind = position, 0.0
        stretch = 1 + max(-_MOST_STRETCH, min(behind / _CORRECTION_SECONDS, _MOST_STRETCH))
        times = self._cursor + np.arange(count) * step * stretch
        self._cursor += count * step * stretch
        self._hold(times[0], self._cursor + step)
        if not len(self._samples):
            return np.zeros((count, 2), np.float32)
        wanted, held = (times - self._samples_start) / step, np.arange(len(self._samples))
        return np.stack([np.interp(wanted, held, channel, left=0, right=0) for channel in self._samples.T], axis=1)

    def _hold(self, start: float, end: float) -> None:
        """Drop what lies before `start`, and take in blocks until `end` is covered."""
        step = self._seconds_per_sample
        while True:
            spent = max(0, min(int((start - self._samples_start) / step) - 1, len(self._samples)))
            self._samples, self._samples_start = self._samples[spent:], self._samples_start + spent * step
            if len(self._samples) and self._samples_start + len(self._samples) * step >= end:
                return
            block = self._next_block()
            if block is None:
                return
            self._samples_start = block[0] - len(self._samples) * step
            self._samples = np.concatenate([self._samples, block[1]])
