"""The frame-to-frame search for the D field's colour (C.-H. Chen, chapter 4)."""

from itertools import cycle, product

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.interface import Controller, Pending, Plan, Probe, Scorer, Setup
from fieldlight.control.roles import PRIMARIES, kinds_of
from fieldlight.control.scene import THUMBNAIL, CutDetector
from fieldlight.settings import options
from fieldlight.settings.options import Option, Values

_TOP = 7
_ROUND = 8
# Brightest first, so that white wins when nothing tells the candidates apart.
_GRIDS = {
    bits: np.array(list(product(levels, repeat=3)))
    for bits, levels in {1: (7, 0), 2: (7, 5, 2, 0), 3: range(7, -1, -1)}.items()
}
# In a green picture a D like these leaves G the brightest field, and so the anchor. That is a second valley of the
# cost, too narrow for any descent from the corners to reach. Red pictures have their own.
_GREENS = np.array([(2, 7, 1), (1, 7, 1), (3, 7, 0), (3, 7, 2), (1, 7, 3), (2, 7, 4), (4, 7, 1), (4, 7, 4)])
_OPENINGS = (_GRIDS[1], _GREENS, _GREENS[:, [1, 0, 2]])
_TIE = 1e-4
_COST_JUMP = 1.3


def _ranked(costs: Array) -> Array:
    """Indices from the best cost up. Near-ties keep their order, so that rounding decides nothing."""
    return np.argsort(np.where(costs <= costs.min() * (1 + _TIE) + _TIE, 0, costs), kind="stable")


class _Search:
    """Rounds of 8 candidates: the corners, then 2 bits, then 3 bits for as long as that gains.

    Then it starts again, from each of the openings in turn.
    """

    def __init__(self) -> None:
        self.best: Array | None = None
        self.cost = 0.0
        self._openings = cycle(_OPENINGS)
        self._restart()

    def _restart(self) -> None:
        self.bits = 1
        self.candidates = self._tried = next(self._openings)

    def is_stale(self, costs: Array) -> bool:
        """Whether the best colour's own cost has jumped, as it does when the picture has changed."""
        return self.bits > 1 and not self.cost / _COST_JUMP - 0.1 <= costs[0] <= self.cost * _COST_JUMP + 0.1

    def learn(self, costs: Array) -> None:
        first, second = _ranked(costs)[:2]
        leader, runner_up = self.candidates[first], self.candidates[second]
        # An opening is scored without the best so far, so it replaces that only where there is none.
        if self.best is None or self.bits > 1:
            self.best, self.cost = leader, float(costs[first])
        if self.bits == 3 and first == 0:
            self._restart()
            return
        if self.bits == 1 and self.candidates is not _GRIDS[1]:
            # These are 3-bit points already, and the leader must now meet the best so far.
            self.bits, self._tried = 3, np.delete(self._tried, first, axis=0)
            runner_up = leader
        else:
            self.bits = min(self.bits + 1, 3)
        self.candidates = np.vstack([self.best, self._new_points(leader, runner_up)])
        self._tried = np.vstack([self._tried[-4 * _ROUND :], self.candidates])

    def _new_points(self, leader: Array, runner_up: Array) -> Array:
        pool = _GRIDS[self.bits]
        seen = np.vstack([self._tried, self.candidates[:1] if self.best is None else self.best])
        is_new = np.ones((_TOP + 1,) * 3, bool)
        is_new[tuple(seen.T)] = False
        pool = pool[is_new[tuple(pool.T)]]
        centre = (2 * leader + runner_up) / 3
        # Of two colours with one hue the brighter is never worse, as the LC can always close.
        distance = ((pool - centre) ** 2).sum(axis=1) + 4 * (_TOP - pool.max(axis=1)) ** 2
        nearest = pool[np.argsort(distance, kind="stable")[: _ROUND - 1]]
        if self.bits == 2:
            nearest[-1] = _GREENS[0]
        return nearest


class FeedbackSearch(Controller):
    OPTIONS = (
        Option("search", options.choice("feedback", "exhaustive"), "feedback", "8 candidates a frame, or all 512"),
        Option("eye_speed", options.number(4, 1000), 24, "pixels a frame, for which candidates are scored"),
    )
    CHOSEN_FIELDS = 1
    settling_frames = 8

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._search = _Search()
        self._shift = round(setup.options["eye_speed"] / 4)
        self._cuts = CutDetector()
        self._earlier: tuple[Scorer, Pending, Pending] | None = None
        self._all_costs: list[Pending] = []

    @classmethod
    def objection(cls, options: Values) -> tuple[str, str] | None:
        kinds = kinds_of(options["fields"])
        if len(kinds) != 4 or not set(PRIMARIES) <= set(kinds):
            return "fields", "the feedback search needs exactly the fields D, R, G and B, in any order"
        if options["zones"] != Size(1, 1):
            return ("zones", "the feedback search finds one colour for the screen. For local colour use stencil")
        return None

    def anticipate(self, probe: Probe) -> None:
        probe.scorer(self._shift)

    def plan(self, probe: Probe) -> Plan:
        scorer = probe.scorer(self._shift)
        is_exhaustive = self.setup.options["search"] == "exhaustive"
        best = self._best_of_all(scorer) if is_exhaustive else self._best_so_far(probe, scorer)
        return Plan(self.setup.levels_with(best / _TOP), caption="D = ({}, {}, {})/7".format(*best))

    def _best_of_all(self, scorer: Scorer) -> Array:
        earlier = self._all_costs
        self._all_costs = [scorer.score(batch / _TOP) for batch in _GRIDS[3].reshape(-1, _ROUND, 3)]
        costs = np.concatenate([pending.result() for pending in earlier or self._all_costs])
        return _GRIDS[3][_ranked(costs)[0]]

    def _best_so_far(self, probe: Probe, scorer: Scorer) -> Array:
        thumbnail = probe.samples(THUMBNAIL)
        if self._earlier is None:
            self._cuts.is_cut(thumbnail.result())
            self._start_over(scorer, rounds=3)
        else:
            earlier_scorer, costs, earlier_thumbnail = self._earlier
            if self._cuts.is_cut(earlier_thumbnail.result()) or self._search.is_stale(costs.result()):
                # A cut is known a frame late. Scoring the coarse rounds on that frame now wins the time back.
                self._start_over(earlier_scorer, rounds=2)
            else:
                self._search.learn(costs.result())
        self._earlier = scorer, scorer.score(self._search.candidates / _TOP), thumbnail
        assert self._search.best is not None
        return self._search.best

    def _start_over(self, scorer: Scorer, rounds: int) -> None:
        self._search = _Search()
        for _ in range(rounds):
            self._search.learn(scorer.score(self._search.candidates / _TOP).result())
