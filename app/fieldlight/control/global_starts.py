"""The levels that one backlight starts from at a cut. Its cost has two valleys, so there is a start for each."""

from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.roles import PRIMARIES, Kinds, Role, slots_of

_GREEN = PRIMARIES[1]
_DARKEST = 0.003
# As shares of the picture's peaks: the primaries beside a mixed field of the mean colour, and a second source of
# what the mixed field carries.
_BESIDE_THE_MEAN, _SECOND_SOURCE = (0.6, 0.4, 0.6), 0.3


class Start(NamedTuple):
    levels: Array  # (n, 1, 1, 3)
    kinds: Kinds


def starts_for(colours: Array, kinds: Kinds, may_reorder: bool) -> list[Start]:
    """For (samples, 3) colours of the picture."""
    peaks, mean = colours.max(axis=0) + _DARKEST, colours.mean(axis=0) + _DARKEST / 10
    plain_kinds = _with_green_furthest(kinds) if may_reorder else kinds
    starts = (_tinted(kinds, peaks, mean), kinds), (_plain(plain_kinds, peaks), plain_kinds)
    return [Start(levels[:, None, None].clip(0, 1), order) for levels, order in starts]


def _tinted(kinds: Kinds, peaks: Array, mean: Array) -> Array:
    """The mixed field has the mean colour, as bright as the peaks allow. This suits muted pictures."""
    levels = np.array([kind.colour for kind in kinds]) * peaks * _BESIDE_THE_MEAN
    levels[slots_of(kinds, Role.CHOSEN)] = mean * (peaks / mean).min()
    for missing in (primary.channel for primary in PRIMARIES if primary not in kinds):
        levels[slots_of(kinds, Role.PRIMARY)[-1], missing] = _SECOND_SOURCE * peaks[missing]
    return levels


def _plain(kinds: Kinds, peaks: Array) -> Array:
    """The mixed field is a primary too: the missing one, or else green. This can show any colour, as rgb can."""
    carried = next((primary for primary in PRIMARIES if primary not in kinds), _GREEN)
    levels = np.array([kind.colour for kind in kinds]) * peaks
    levels[:, carried.channel] *= _SECOND_SOURCE
    levels[slots_of(kinds, Role.CHOSEN)] = carried.colour * peaks
    return levels


def _with_green_furthest(kinds: Kinds) -> Kinds:
    """Where the mixed field carries the green, the green field has the least to show."""
    if _GREEN not in kinds:
        return kinds
    (mixed,), order = slots_of(kinds, Role.CHOSEN), list(kinds)
    green = kinds.index(_GREEN)
    furthest = max(range(len(kinds)), key=lambda slot: (abs(slot - mixed), slot == green))
    order[green], order[furthest] = order[furthest], order[green]
    return tuple(order)
