"""The levels that zones start from at a cut. The descent keeps to the valley that it starts in, so there are two."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.cover import widened
from fieldlight.control.local_colour import green_base, into_range
from fieldlight.control.roles import Kinds, Role, slots_of

# The green field starts at this share of a zone's peak, and the others at all of it.
_GREEN_START, _DARKEST_START = 0.6, 0.003


def zone_starts(samples: Array, peaks: Array, kinds: Kinds) -> tuple[Array, Array]:
    """Two (n, rows, columns, 3) levels, from each zone's samples and peak colour.

    In the first the mixed field has the peak colour, which suits a zone of one hue. In the second it has the red and
    blue that nearly every pixel has beside its green, which suits a zone of many.
    """
    base = green_base(samples, spared=0.1) * peaks[..., 1:2]
    return _levels(peaks, peaks, kinds), _levels(base, peaks, kinds)


def _levels(mixed: Array, peaks: Array, kinds: Kinds) -> Array:
    colours = np.array([kind.colour for kind in kinds])[:, None, None]
    levels = colours * (peaks + _DARKEST_START) * (1, _GREEN_START, 1)
    # A bright thing among dark zones needs their light too.
    levels[slots_of(kinds, Role.CHOSEN)] = into_range(np.maximum(mixed, widened(mixed, 1) / 2))
    return levels
