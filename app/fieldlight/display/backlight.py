"""The backlight as it is built: its zones, their spread, and how it flashes."""

from dataclasses import replace

import numpy as np

from fieldlight import limits
from fieldlight.arrays import Array, Size
from fieldlight.display.spread import SPREAD_OPTIONS
from fieldlight.settings import options
from fieldlight.settings.options import Option

# What a display leaves unsaid, the method chooses.
BACKLIGHT_OPTIONS = (
    Option("zones", options.size(limits.ZONES_PER_SIDE), None),
    *(replace(option, default=None) for option in SPREAD_OPTIONS),
    Option("scan_strips", options.integer(1, 1000), 1),
)


def on_zones(levels: Array, zones: Size) -> Array:
    """(n, rows, columns, 4) levels of groups, given to each of their zones."""
    groups = Size.of(levels[0])
    return levels[:, _group_of_each(zones.height, groups.height)][:, :, _group_of_each(zones.width, groups.width)]


def group_peaks(levels: Array, groups: Size) -> Array:
    """(n, rows, columns, 4) levels of zones, to the highest in each group."""
    for axis, count in ((1, groups.height), (2, groups.width)):
        firsts = np.searchsorted(_group_of_each(levels.shape[axis], count), np.arange(count))
        levels = np.maximum.reduceat(levels, firsts, axis)
    return levels


def _group_of_each(zones: int, groups: int) -> Array:
    """A zone belongs to the group that holds its centre."""
    return (2 * np.arange(zones) + 1) * groups // (2 * zones)
