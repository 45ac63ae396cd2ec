"""A measured spread: one lit zone's light against the distance from its centre."""

import logging
from collections.abc import Callable, Sequence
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
FARTHEST = 200
# In zone pitches. Real zones fall to half of their peak within about one or two.
WIDEST_HALF = 3.0
_COLUMNS = (
    Option("radius", options.sequence(options.number(0, 1e6), 3, _LONGEST)),
    Option("light", options.sequence(options.number(0, 1e9), 3, _LONGEST)),
    Option("pitch_mm", options.number(0.01, 10_000), None),
)
_IN_MILLIMETRES = "If the radii are millimetres, add pitch_mm, the distance between zones' centres, to the table"
_log = logging.getLogger(__name__)


def parse_table(node: Node) -> dict[str, list[float]]:
    """With its radii in zone pitches, even if they were given in millimetres."""
    table = options.resolve(node.entries, _COLUMNS, node)
    radius, light = [each / (table["pitch_mm"] or 1) for each in table["radius"]], table["light"]
    if len(radius) != len(light):
        raise node.entries["light"].error(f"has {counted(len(light), 'value')} for {len(radius)} radii")
    if radius[0] != 0 or any(later <= earlier for earlier, later in pairwise(radius)):
        raise node.entries["radius"].error("must start at 0 and rise. It is in zone pitches from the zone's centre")
    advice = "Check pitch_mm" if table["pitch_mm"] else _IN_MILLIMETRES
    if radius[-1] > FARTHEST:
        raise node.entries["radius"].error(
            f"reaches {radius[-1]:g} zone pitches, past the limit of {FARTHEST}. {advice}"
        )
    if not np.interp(CORNER, radius, light, right=0) > DIMMEST_CORNER * max(light):
        raise node.error(
            f"no light reaches a zone's corner, {CORNER:.2f} pitches from its centre. "
            "Give the radius in zone pitches, or use the spread 'block'"
        )
    if (half := half_radius(radius, light)) > WIDEST_HALF:
        _log.warning("%s", node.error(f"{too_wide(half)}. {advice}"))
    return {"radius": radius, "light": light}


def half_radius(radius: Sequence[float], light: Sequence[float]) -> float:
    """Where the light first falls to half of its peak, or else where the table ends."""
    half = max(light) / 2
    for index in range(int(np.argmax(light)) + 1, len(light)):
        if light[index] <= half:
            return float(np.interp(half, [light[index], light[index - 1]], [radius[index], radius[index - 1]]))
    return radius[-1]


def too_wide(half: float) -> str:
    return f"the light would keep half of its peak for {half:.3g} zone pitches, where one or two are usual"


@cache
def table_curve(radius: tuple[float, ...], light: tuple[float, ...]) -> Callable[[Array], Array]:
    """A smooth curve through the table that doesn't overshoot, scaled to a peak of 1, and dark beyond its end."""
    from scipy.interpolate import PchipInterpolator  # Slow to import.

    # Mirrored, so that it is flat at the centre.
    radii, lights = np.array([-radius[1], *radius]), np.array([light[1], *light]) / max(light)
    curve = PchipInterpolator(radii, lights, extrapolate=False)
    return lambda distance: np.nan_to_num(curve(distance))
