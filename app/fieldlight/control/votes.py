"""Controllers that pick the mixed field's pattern by counting pixels, for the next frame."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.interface import Controller, Pending, Plan, Probe, Setup
from fieldlight.control.roles import FIELD_KINDS
from fieldlight.settings import options
from fieldlight.settings.options import Option

# C, M and Y stand at the index of the channel that they lack.
_PATTERNS = "CMYW"
_COLOURS = 1 - np.eye(4, 3)


class _PatternChooser(Controller):
    CHOSEN_FIELDS = 1

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._counts: Pending | None = None

    def _count(self, probe: Probe) -> Pending:
        raise NotImplementedError

    def _choose(self, counts: Array) -> Array:
        raise NotImplementedError

    def plan(self, probe: Probe) -> Plan:
        setup = self.setup
        if setup.options["pattern"] == "auto":
            earlier, self._counts = self._counts, self._count(probe)
            patterns = self._choose((earlier or self._counts).result())
        else:
            patterns = np.full(setup.zones[::-1], _PATTERNS.index(setup.options["pattern"]))
        rows = ["".join(_PATTERNS[pattern] for pattern in row) for row in patterns]
        # One pattern for the whole screen gives its name to a plain D field.
        named = {FIELD_KINDS["D"]: FIELD_KINDS[rows[0]]} if patterns.size == 1 else {}
        kinds = tuple(named.get(kind, kind) for kind in setup.kinds)
        caption = f"pattern {' '.join(rows)}" if patterns.size <= 36 else ""
        return Plan(setup.levels_with(_COLOURS[patterns]), kinds, caption=caption)


class SmallestChannelVote(_PatternChooser):
    """D-FSC (Chu 2010): leave out of the mixed field the channel that most pixels have least of."""

    OPTIONS = (
        Option("pattern", options.choice("auto", *"WCMY"), "auto", "fix the mixed field's colour"),
        Option("margin", options.number(0, 1), 0.5, "a vote needs a channel this share below the next"),
        Option("share", options.number(0, 1), 0.5, "the winner needs this share of the lit pixels, or W stays"),
    )

    def _count(self, probe: Probe) -> Pending:
        return probe.votes(self.setup.zones, self.setup.options["margin"])

    def _choose(self, counts: Array) -> Array:
        votes, lit = counts[..., :3], counts[..., 3]
        significant = votes.max(axis=-1) > self.setup.options["share"] * lit
        return np.where(significant, votes.argmax(axis=-1), _PATTERNS.index("W"))


class CyanOrYellow(_PatternChooser):
    """RGBC/Y (C.-H. Chen): yellow for warm pictures, cyan for cool ones."""

    OPTIONS = (Option("pattern", options.choice("auto", *"CY"), "auto", "fix the mixed field's colour"),)

    def _count(self, probe: Probe) -> Pending:
        return probe.warmth(self.setup.zones)

    def _choose(self, counts: Array) -> Array:
        return np.where(counts[..., 0] > counts[..., 1], _PATTERNS.index("Y"), _PATTERNS.index("C"))
