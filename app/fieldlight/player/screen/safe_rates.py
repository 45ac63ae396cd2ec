"""The lowest field rate at which a method doesn't strobe."""

from functools import lru_cache
from math import ceil

import numpy as np

from fieldlight.measure.backlight import FLICKER_LIMITS_HZ, longest_gaps
from fieldlight.outputs.packed.packings import DARK, Packing
from fieldlight.pipeline.fields import Layout

# ITU-R BT.1702 counts flashes of up to about 50 Hz as a risk.
SAFE_CYCLE_HZ = 50.0
# Lets in rates of 1000/1001, and those that a system has rounded down.
_TOLERANCE = 0.99


def reaches(rate: float, needed: float) -> bool:
    return rate >= _TOLERANCE * needed


def needed_rate(names: tuple[str, ...], layout: Layout) -> float:
    """In fields a second. It goes by the method's order and not by a picture's levels, so dimming can't change it."""
    return _needed_rate(names, layout.order == "shuffled", tuple(layout.cycle_shares > 0))


def needed_refresh(names: tuple[str, ...], layout: Layout, packing: Packing | None) -> float:
    """In refreshes a second, each of which a projector shows as several fields."""
    if packing is None:
        return needed_rate(names, layout)
    slots = packing.field_slots(len(names))
    dark = ceil(packing.schedule(len(names)).count(DARK) / slots)
    turns = (*(layout.cycle_shares > 0), *[False] * dark)
    return _needed_rate(names + ("K",) * dark, layout.order == "shuffled", turns) * slots / packing.slots


@lru_cache(maxsize=256)
def _needed_rate(names: tuple[str, ...], is_shuffled: bool, turns: tuple[bool, ...]) -> float:
    if len(names) == 1:
        return 0.0
    # Only a primary's own fields are sure to carry it: a pure red pixel is dark in a white or yellow one.
    doses = np.array([[name == primary for primary in "RGB"] for name in names], float)
    if is_shuffled:
        doses[doses.any(axis=1)] = 1
    elif any(turns):
        doses *= np.array(turns)[:, None]  # A field at level 0 closes no gap.
    gaps = longest_gaps(doses, np.array(turns), is_shuffled)
    # Whatever the gaps, the cycle as a whole flashes too. That also covers colours with no field of their own.
    return max(SAFE_CYCLE_HZ * _repeat_length(names), *(FLICKER_LIMITS_HZ[c] * gap for c, gap in gaps.items()))


def _repeat_length(names: tuple[str, ...]) -> int:
    """Fields until the colours come round again: 3 for R G B R G B."""
    return next(n for n in range(1, len(names) + 1) if names == names[:n] * (len(names) // n))
