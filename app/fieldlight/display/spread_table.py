"""A measured spread: one lit zone's light against the distance from its centre."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from fieldlight.arrays import Array
from fieldlight.settings import options
from fieldlight.settings.document import Node
from fieldlight.settings.options import Option
from fieldlight.wording import counted

_LONGEST = 1024
# A zone's corner is this far from its centre, and must get at least this share of the centre's light.
CORNER, DIMMEST_CORNER = 0.5**0.5, 0.003
_COLUMNS = (
    Option("radius", options.sequence(options.number(0, 200), 3, _LONGEST)),
    Option("light", options.sequence(options.number(0, 1e9), 3, _LONGEST)),
)


def parse_table(node: Node) -> dict[str, list[float]]:
    table = options.resolve(node.entries, _COLUMNS, node)
    radius, light = table["radius"], table["light"]
    if len(radius) != len(light):
        raise node.entries["light"].error(f"has {counted(len(light), 'value')} for {len(radius)} radii")
    if radius[0] != 0 or any(later <= earlier for earlier, later in pairwise(radius)):
        raise node.entries["radius"].error("must start at 0 and rise. It is in zone pitches from the zone's centre")
    if not np.interp(CORNER, radius, light, right=0) > DIMMEST_CORNER * max(light):
        raise node.error(
            f"no light reaches a zone's corner, {CORNER:.2f} pitches from its centre. "
            "Give the radius in zone pitches, or use the spread 'block'"
        )
    return table


@cache
def table_curve(radius: tuple[float, ...], light: tuple[float, ...]) -> Callable[[Array], Array]:
    """A smooth curve through the table that doesn't overshoot, scaled to a peak of 1, and dark beyond its end."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    # Mirrored, so that it is flat at the centre.
    radii, lights = np.array([-radius[1], *radius]), np.array([light[1], *light]) / max(light)
    curve = PchipInterpolator(radii, lights, extrapolate=False)
    return lambda distance: np.nan_to_num(curve(distance))
