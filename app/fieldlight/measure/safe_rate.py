"""The flash check made beforehand: the lowest field rate at which no picture could make these levels strobe."""

from functools import lru_cache

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.roles import Kinds, Role
from fieldlight.control.sequence import TURNS, in_order
from fieldlight.engine.fields import Layout
from fieldlight.measure.backlight import FLICKER_LIMITS_HZ, longest_gaps
from fieldlight.measure.flashes import FASTEST_FLASH_HZ, slowest_swing

SAFE_CYCLE_HZ = 50.0
# Enough cycles of a random order to meet its worst runs.
_RANDOM_CYCLES = 120


def reaches(rate: float, needed: float) -> bool:
    return rate * SAFE_CYCLE_HZ >= FASTEST_FLASH_HZ * needed


def needed_rate(layout: Layout, backlight: Array, dark: int = 0, may_skip: bool = False) -> float:
    """In fields a second, for a cycle of these levels that is followed by `dark` unlit fields.

    With `may_skip`, any cycle of a changing order may follow any other, as when a recording keeps to its own times.
    """
    if layout.count + dark == 1:
        return 0.0
    repeat = layout.count if dark else _repeat_length(layout.kinds, backlight)
    by_order = _needed_by_order(layout.kinds, nominal_order(layout), tuple(layout.cycle_shares), dark, may_skip)
    # The worst picture opens one field alone. That also covers colours with no field of their own.
    return max(SAFE_CYCLE_HZ * (repeat + dark), by_order)


def nominal_order(layout: Layout) -> str:
    """A recording may hold a turning order still for a while. Such cycles have a fixed order, but keep their shares."""
    return "turning" if layout.cycle_shares.any() else layout.order


def _repeat_length(kinds: Kinds, backlight: Array) -> int:
    """Fields until the same light comes round: 3 for R G B R G B. Only primaries are sure to be driven alike."""
    count = len(kinds)
    if all(kind.role in (Role.PRIMARY, Role.BLACK) for kind in kinds):
        for length in range(1, count // 2 + 1):
            if kinds == kinds[:length] * (count // length) and np.array_equal(backlight[length:], backlight[:-length]):
                return length
    return count


@lru_cache(maxsize=256)
def _needed_by_order(kinds: Kinds, order: str, shares: tuple[float, ...], dark: int, may_skip: bool) -> float:
    # Only a primary's own fields are sure to carry it: a pure red pixel is dark in a white or yellow one.
    levels = np.array([np.multiply(kind.colour, kind.role is Role.PRIMARY) for kind in kinds], float)
    if order == "turning":
        levels *= np.array(shares)[:, None] / max(*shares, 1e-9)
    doses = np.pad(levels, ((0, dark), (0, 0)))
    turns = (doses.max(axis=1) > 0) & (order == "turning")
    if order == "shuffled":
        doses[doses.any(axis=1)] = 1
    gaps = longest_gaps(np.ceil(doses), turns, order == "shuffled")
    by_gaps = max(FLICKER_LIMITS_HZ[channel] * gap for channel, gap in gaps.items())
    if order == "fixed":
        return by_gaps
    cycles = np.arange(TURNS)
    if may_skip or order == "shuffled":
        cycles = np.random.default_rng(0).integers(0, 2**16, _RANDOM_CYCLES)
    shown = (in_order(order, kinds, levels[:, None, None], int(cycle), 0)[1][:, 0, 0] for cycle in cycles)
    light = np.concatenate([np.pad(cycle, ((0, dark), (0, 0))) for cycle in shown])
    harmonic = slowest_swing(light)
    return max(by_gaps, SAFE_CYCLE_HZ * len(light) / harmonic if harmonic else 0)
