"""The optimiser's cost: what the probe is asked for, and its answer turned from cells into zones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.cover import block_peaks
from fieldlight.control.interface import Lattice, Objective, Pending, Probe, Setup
from fieldlight.display.spread import Spreader

_CELLS_PER_ZONE = 2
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
        self._zones, self._cells = setup.zones, setup.zones.times(_CELLS_PER_ZONE)
        self._objective = _objective_of(setup)
        self._prices = (setup.options["power_weight"] * setup.display.optics.costs[:3]).astype(np.float32)
        centres = [(np.arange(n) + 0.5) / n for n in self._cells]
        self._spreader, *self._extremes = (
            Spreader(spread, setup.zones, *centres) for spread in (setup.spread, *self._objective.spreads)
        )

    def ask(self, probe: Probe, levels: Array, lattice: Lattice) -> Pending:
        return probe.slopes(with_white_off(levels), lattice, self._objective, self._cells)

    def read(self, answer: Pending, levels: Array) -> CostReading:
        cells, zones = answer.result(), self._zones
        peaks, fields, drifts = block_peaks(cells[0], _CELLS_PER_ZONE), *np.split(cells[1:], [len(levels)])
        cost, glaring, points = fields[:3, ..., 3].sum(axis=(1, 2)).tolist()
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
    weight, tolerance, spread = setup.options["error_weight"], setup.options["spread_tolerance"], setup.spread
    if not (tolerance and spread.overlaps and setup.zones.area > 1):
        return Objective(weight)
    extremes = tuple(replace(spread, width=spread.width * (1 + off)) for off in (tolerance, -tolerance))
    return Objective(weight, weight * _DRIFT_WEIGHT, extremes)
