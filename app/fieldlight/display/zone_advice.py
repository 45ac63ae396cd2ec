"""How well a grid of zones suits a screen and its viewer (C.-H. Chen, chapter 5)."""

import math
from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Size
from fieldlight.display.profile import Display
from fieldlight.display.spread import Spread, Spreader

DEGREES_PER_ZONE = 2.0
VISIBLE_SLOPE_PER_DEGREE = math.pi / 100
_SLACK_DEGREES = 0.005  # A zone that prints as 2.00° is small enough.
_REACH = 24


@dataclass(frozen=True)
class ZoneAdvice:
    distance_m: float
    diagonal_degrees: float
    advised: Size
    zone_degrees: tuple[float, float]
    uniformity: float
    # The largest difference between two halves of the screen that has no visible boundary, as a share of the level.
    unseen_step: float


def zone_advice(display: Display, zones: Size, spread: Spread) -> ZoneAdvice:
    distance, panel = display.viewing_distance_m, display.profile["resolution"]

    def degrees(pixels: float) -> float:
        return math.degrees(2 * math.atan(pixels / math.hypot(*panel) * display.diagonal_m / 2 / distance))

    def zones_along(pixels: int) -> int:
        """The zone in front of the viewer looks the largest, so it decides."""
        side_m = pixels / math.hypot(*panel) * display.diagonal_m
        zone_m = 2 * distance * math.tan(math.radians(DEGREES_PER_ZONE + _SLACK_DEGREES) / 2)
        return math.ceil(side_m / zone_m)

    diagonal = degrees(math.hypot(*panel))
    zone = degrees(panel.width / zones.width), degrees(panel.height / zones.height)
    unseen = min(1.0, VISIBLE_SLOPE_PER_DEGREE * min(zone) / _steepest_slope(spread))
    advised = Size(*map(zones_along, panel))
    return ZoneAdvice(distance, diagonal, advised, zone, uniformity(spread), unseen)


def uniformity(spread: Spread) -> float:
    """The least light over the most, at a zone's centre, edge and corner, with all zones on and no correction."""
    if not spread.overlaps:
        return 1.0
    centres = np.arange(-_REACH, _REACH + 1)
    light = [
        spread.weight(np.hypot(centres[:, None] - y, centres - x)).sum() for x, y in ((0, 0), (0.5, 0), (0.5, 0.5))
    ]
    return float(min(light) / max(light))


def _steepest_slope(spread: Spread) -> float:
    """Per zone pitch, where a lit half meets a dark one."""
    if not spread.overlaps:
        return math.inf
    zones, offset = Size(2 * _REACH, 2 * _REACH), 0.01
    half_lit = np.broadcast_to((np.arange(zones.width) >= _REACH)[:, None], (*zones, 1))
    light = Spreader(spread, zones, 0.5 + np.array([-offset, offset]) / zones.width, np.array([0.5]))(half_lit)
    return float(np.ptp(light)) / (2 * offset)
