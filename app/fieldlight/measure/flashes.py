"""The one flash check: more than three flashes a second, under 49.5 Hz, over a quarter of the screen.

The limits are those of WCAG 2.3.1 and ITU-R BT.1702. Light is linear R, G and B with the screen's full white at 1,
as means over a grid of cells: (..., rows, columns, 3).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array

# 50 Hz, less a hundredth for rates of 1000/1001 and those that a system has rounded down.
FASTEST_FLASH_HZ = 49.5
# The smallest change that counts. Any red is taken to be saturated.
SMALLEST_CHANGE = np.array([0.0625, 0.1, 0.1], np.float32)
# Under the rule's quarter, as a flashing area may only partly fill the cells along its edge.
_LARGEST_AREA = 0.2
# A flash is two opposing changes, so this many within a second are more than three flashes.
_STROBE_CHANGES = 7
_FILTER_SECONDS = 0.1
_FILM_MEMORY_SECONDS = 0.18


def covers_too_much(cells: Array, visible: Array | None = None) -> bool:
    """Whether the true cells of (..., rows, columns) are too many of the visible ones, in any one tile."""
    shares = cells.mean(axis=(-2, -1)) if visible is None else cells[..., visible].mean(axis=-1)
    return bool(shares.max() >= _LARGEST_AREA)


def slowest_swing(light: Array) -> int | None:
    """For light of shape (refreshes, ..., 3) that repeats: the first harmonic by which it swings enough to flash."""
    count = len(light)
    spectrum, so_far = np.fft.rfft(light, axis=0), np.zeros(light.shape)
    for harmonic in range(1, len(spectrum)):
        wave = np.exp(2j * np.pi * harmonic * np.arange(count) / count) * (1 if 2 * harmonic == count else 2) / count
        so_far += np.multiply.outer(wave, spectrum[harmonic]).real
        if (np.ptp(so_far, axis=0) >= SMALLEST_CHANGE).any():
            return harmonic
    return None


class Changes(NamedTuple):
    """Follows the light of each cell and channel, and finds where it turns round. `after` changes nothing."""

    highest: Array  # since the last change
    lowest: Array
    direction: Array  # of the last change: 1, −1, or 0 before the first
    found: Array  # by the last step

    @classmethod
    def starting_at(cls, light: Array) -> "Changes":
        return cls(light, light, np.zeros(light.shape, np.int8), np.zeros(light.shape, bool))

    def after(self, light: Array) -> "Changes":
        rose = (light - self.lowest >= SMALLEST_CHANGE) & (self.direction <= 0)
        fell = (self.highest - light >= SMALLEST_CHANGE) & (self.direction >= 0)
        found = rose | fell
        highest, lowest = np.maximum(self.highest, light), np.minimum(self.lowest, light)
        if not found.any():
            return Changes(highest, lowest, self.direction, found)
        direction = np.where(found, np.where(rose, 1, -1), self.direction)
        return Changes(np.where(found, light, highest), np.where(found, light, lowest), direction, found)


class FilmAllowance:
    """Takes out of the light the swings that the source itself has had lately, which are not a method's."""

    def __init__(self) -> None:
        self._lowest = self._highest = self._slack = self._light = np.zeros(0)
        self._time = -math.inf

    def see_source(self, steady: Array, time: float) -> None:
        """`steady` is what a steady display shows at that time."""
        if self._lowest.shape != steady.shape:
            self._lowest = self._highest = steady
        kept, self._time = math.exp(min(self._time - time, 0) / _FILM_MEMORY_SECONDS), time
        self._lowest = np.minimum(steady, steady + (self._lowest - steady) * kept)
        self._highest = np.maximum(steady, steady + (self._highest - steady) * kept)
        self._slack = 2 * (self._highest - self._lowest)  # Twice, so that it lasts until a slow flash's next change.

    def beyond(self, light: Array) -> Array:
        """It follows `light` only as far as it must to stay within the source's own swings of it."""
        earlier = self._light if self._light.shape == light.shape else light
        self._light = np.minimum(np.maximum(earlier, light - self._slack), light + self._slack)
        return self._light


class FlashCounter:
    """Takes light as it is scheduled, and says when it has become a strobe. Each tile might fill the screen."""

    def __init__(self) -> None:
        self._film = FilmAllowance()
        self._changes: Changes | None = None
        self._change_times = np.zeros(0)  # the latest of each cell and channel, oldest first
        self._unfiltered = np.zeros(0)

    def add_picture(self, light: Array, steady: Array, time: float) -> float | None:
        """(tiles, rows, columns, 3) light, and a steady display's. Returns the strobe's flashes a second, if any.

        Nothing is filtered out, since a slower screen would drop some pictures and so slow the flashes.
        """
        self._film.see_source(steady, time)
        self._count(self._film.beyond(light), time)
        return self._strobe_rate(time, None)

    def add_cycle(
        self, light: Array, steady: Array, time: float, rate: float, visible: Array | None = None
    ) -> float | None:
        """The same for (refreshes, tiles, rows, columns, 3), at `rate` refreshes a second.

        `steady` is the whole cycle's light, and `visible` marks the cells that a zoom leaves on the screen.
        """
        steady = steady / len(light)
        # Fields show a film's change earlier or later than a steady display does, so subtracting leaves some of it.
        self._film.see_source(steady, time)
        for refresh, slow_part in enumerate(self._slow_part(light - steady, rate)):
            self._count(self._film.beyond(slow_part), time + refresh / rate)
        return self._strobe_rate(time + len(light) / rate, visible)

    def _slow_part(self, light: Array, rate: float) -> Array:
        weights = _low_pass(len(light), round(rate))
        span = weights.shape[1]
        if self._unfiltered.shape != (span, *light.shape[1:]):
            self._unfiltered = light[np.arange(-span, 0) % len(light)]
        self._unfiltered = np.concatenate([self._unfiltered[len(light) :], light])
        return (weights @ self._unfiltered.reshape(span, -1)).reshape(light.shape)

    def _count(self, light: Array, time: float) -> None:
        if self._changes is None or self._changes.found.shape != light.shape:
            self._changes = Changes.starting_at(light)
            self._change_times = np.full((*light.shape, _STROBE_CHANGES), -np.inf)
        self._changes = self._changes.after(light)
        if (found := self._changes.found).any():
            self._change_times[found] = np.roll(self._change_times[found], -1, axis=1)
            self._change_times[found, -1] = time

    def _strobe_rate(self, time: float, visible: Array | None) -> float | None:
        times = self._change_times
        strobes = times[..., 0] > time - 1 + 1e-6
        if not (strobes.any() and covers_too_much(strobes.max(axis=-1), visible)):
            return None
        return float(1 / np.median(times[strobes][:, 2:] - times[strobes][:, :-2]))


@lru_cache(maxsize=32)
def _low_pass(count: int, rate: int) -> Array:
    """Weights that take the latest refreshes to the slow part of the last `count`, which are one cycle.

    An abrupt cut-off would ring for many flashes after any change. So it is gradual, but for the cycle's own
    harmonics, of which it leaves nothing.
    """
    slowest_kept_out = FASTEST_FLASH_HZ - 0.5  # as the rate is rounded
    reach = round(_FILTER_SECONDS * rate / 2) if rate / 2 >= slowest_kept_out else 0
    offsets = np.arange(-reach, reach + 1)
    window = np.cos(np.pi * offsets / (2 * reach + 2)) ** 2
    taps = window * np.sinc(2 * FASTEST_FLASH_HZ / rate * offsets)
    harmonics = [k for k in range(count // 2 + 1) if k == 0 or k * rate / count >= slowest_kept_out]
    waves = np.cos(2 * np.pi * np.outer(harmonics, offsets) / count)
    taps /= taps.sum()
    taps += window * (np.linalg.lstsq(waves * window @ waves.T, np.equal(harmonics, 0) - waves @ taps)[0] @ waves)
    return np.array([np.pad(taps, (first, count - 1 - first)) for first in range(count)], np.float32)
