"""The optimiser's cost: what the probe is asked for, and its answer turned from cells into zones."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.cover import block_peaks
from fieldlight.control.interface import Lattice, Objective, Pending, Probe, Setup
from fieldlight.display.spread import Spreader
from fieldlight.settings import options
from fieldlight.settings.options import Option

COST_OPTIONS = (
    Option("sharpness", options.number(1, 4), 1.5, "how much more a doubled edge counts than a colour fringe"),
    Option("power_weight", options.number(0, 1000), 1, "ΔE00 of break-up that one unit of power is worth"),
    Option("error_weight", options.number(0.01, 1000), 1, "ΔE00 of break-up that one of colour error is worth"),
    Option("eye_speed", options.number(12, 1000), 24, "pixels a frame; all four directions count"),
)

_CELLS_PER_ZONE = 2
_FEWEST_POINTS_PER_ZONE = 10
_PATCH_BITS = 3
# ΔE00 of break-up: what is assumed before it has been measured, and the least that it is taken for.
_FIRST_BREAKUP, _LEAST_BREAKUP = 6.0, 1.0
# Against the colour error on a panel that is as assumed.
_DRIFT_WEIGHT = 2


class CostReading(NamedTuple):
    cost: float
    glaring: float  # the share of pixels whose colour is plainly wrong
    slopes: Array  # (n, rows, columns, 3)
    costs: Array  # (rows, columns, 1): the mean around each zone
    errors: Array  # (rows, columns, 1): each zone's worst
    shortfalls: Array  # (rows, columns, 3): the most light that a pixel lacks


def with_white_off(colours: Array) -> Array:
    levels = np.zeros((*colours.shape[:-1], 4), colours.dtype)
    levels[..., :3] = colours
    return levels


class Cost:
    """Of (n, rows, columns, 3) levels."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._zones, self._cells = setup.zones, setup.zones.times(_CELLS_PER_ZONE)
        self._objective = _objective_of(setup)
        self._prices = (setup.options["power_weight"] * setup.display.optics.costs[:3]).astype(np.float32)
        across, down = ((np.arange(n) + 0.5) / n for n in self._cells)
        self._spreader, *self._extremes = (
            Spreader(spread, setup.zones, across, down) for spread in (setup.spread, *self._objective.spreads)
        )

    def new_lattice(self, random: np.random.Generator, most_points: int | None = None) -> Lattice:
        """Another each step, so that the levels fit the picture and not a sample of it.

        `most_points` is for one zone. The lattice then keeps to patches that lie evenly over the picture.
        """
        setup, picture = self._setup, self._setup.picture
        step = round(setup.options["eye_speed"] / len(setup.kinds))
        widest = (picture.area / setup.zones.area / _FEWEST_POINTS_PER_ZONE) ** 0.5
        pitch = max(each for each in range(1, step + 1) if step % each == 0 and (each <= widest or each == 1))
        across, down = random.integers(0, pitch, 2).tolist()
        points = Size(*(math.ceil(side / pitch) for side in picture))
        lattice = Lattice(points, pitch, step // pitch, (across, down), setup.chosen[0])
        side = pitch << _PATCH_BITS
        if most_points is None or points.area <= most_points or side > min(picture) or lattice.hop > 1:
            return lattice
        patches = Size(*(max(1, int(each / side * math.sqrt(most_points / points.area))) for each in picture))
        apart = np.array(picture) // patches
        corner = random.integers(0, np.array(picture) - side - apart * (np.array(patches) - 1) + 1)
        return lattice._replace(
            points=patches.times(1 << _PATCH_BITS),
            patch_bits=_PATCH_BITS,
            patch_pitch=tuple(apart.tolist()),
            patch_origin=tuple(corner.tolist()),
            search_phase=tuple(random.random(2).tolist()),
        )

    def ask(self, probe: Probe, levels: Array, lattice: Lattice) -> Pending:
        self._points = lattice.points.area  # the same for every lattice of one picture size
        top = self._setup.display.top_level  # As they are shown, so that one spread serves for both.
        return probe.slopes(np.round(with_white_off(levels) * top) / top, lattice, self._objective, self._cells)

    def read(self, answer: Pending, levels: Array) -> CostReading:
        cells, zones, points = answer.result(), self._zones, self._points
        peaks, fields, drifts = block_peaks(cells[0], _CELLS_PER_ZONE), *np.split(cells[1:], [len(levels)])
        cost, glaring, pooled = fields[:3, ..., 3].sum(axis=(1, 2)).tolist()
        breakup = (max(pooled, 0) / points) ** (1 / self._objective.pooling)
        self._objective = self._objective._replace(breakup=max(breakup, _LEAST_BREAKUP))
        gathered = self._spreader.gather(fields)
        if self._extremes:
            wider, narrower = self._extremes
            gathered += (wider.gather(drifts) - narrower.gather(drifts)) / 2
        gathered *= zones.area / points
        return CostReading(
            cost / points + float((levels @ self._prices).sum()) / zones.area,
            glaring / points,
            gathered[..., :3] + self._prices,
            gathered[0, ..., 3:],
            peaks[..., 3:],
            peaks[..., :3],
        )


def _objective_of(setup: Setup) -> Objective:
    values, spread = setup.options, setup.spread
    sharpness, weight, tolerance = values["sharpness"], values["error_weight"], values.get("spread_tolerance")
    # The eye picks out the worst edges, so the sharper the objective, the more those count.
    objective = Objective(sharpness, min(sharpness, 2), _FIRST_BREAKUP, weight)
    if not (tolerance and spread.overlaps and setup.zones.area > 1):
        return objective
    extremes = tuple(replace(spread, width=spread.width * (1 + off)) for off in (tolerance, -tolerance))
    return objective._replace(drift_weight=weight * _DRIFT_WEIGHT, spreads=extremes)
