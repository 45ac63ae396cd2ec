"""Decides each cycle's backlight: the controller, then the order, then dimming."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fieldlight.arrays import Size
from fieldlight.control import sequence
from fieldlight.control.dimming import PeakDimming
from fieldlight.control.interface import Controller, Plan, Probe, Setup
from fieldlight.control.own_function import OwnFunction
from fieldlight.display.backlight import group_peaks, on_zones
from fieldlight.methods.method import Method
from fieldlight.methods.own_code import OwnCode

# A plan that has stood for this many cycles of one picture is final, and a paused picture then costs nothing.
_RESTS_AFTER = 60


class Planner:
    """For pictures of one size. A seek makes a new one."""

    def __init__(self, method: Method, setup: Setup, code: OwnCode | None = None) -> None:
        self._controller: Controller
        if code:
            self._controller = OwnFunction(setup, code.start(setup.options["parameters"]))
        else:
            self._controller = method.controller(replace(setup, zones=method.groups or setup.zones))
        self._has_own_code = self._awaits_grid = code is not None
        self._lay_out(setup, method.groups)
        self._probe: Probe | None = None
        self._plans: dict[int, Plan] = {}  # for this picture, by the order's phase
        self._unchanged = 0

    def _lay_out(self, setup: Setup, groups: Size | None) -> None:
        self.setup, self._groups = setup, groups
        self._dimming = PeakDimming(setup, self._has_own_code) if setup.options["dimming"] == "peak" else None

    def _adopt_grid(self, grid: Size) -> None:
        """A user's function chooses its zones, or on a panel's own backlight, groups of them."""
        zones = (self.setup.display.zones if grid.area > 1 else None) or grid
        self._lay_out(replace(self.setup, zones=zones), grid if grid != zones else None)
        self._awaits_grid = False

    def anticipate(self, probe: Probe) -> None:
        """Ask early for the controller's statistics of the picture that is expected next."""
        if probe is not self._probe or self._unchanged < _RESTS_AFTER:
            self._controller.anticipate(probe)

    def begin(self, probe: Probe, cycle: int) -> Callable[[], Plan]:
        """Runs the controller, and asks for what dimming needs. Call the result for the plan, before the next cycle.

        The same probe means the same picture. A plan that hasn't changed is the same object.
        """
        phase = sequence.phase_of(self.setup.options["order"], cycle)
        if probe is not self._probe or (phase not in self._plans and len(self._plans) >= sequence.TURNS):
            self._probe, self._plans = probe, {}
        earlier = self._plans.get(phase)
        if earlier and self._unchanged >= _RESTS_AFTER:
            return lambda: earlier
        chosen = self._choose(probe, cycle, phase)
        if self._dimming:
            self._dimming.anticipate(chosen.levels, probe)
        return partial(self._finish, chosen, probe)

    def _choose(self, probe: Probe, cycle: int, phase: int) -> Plan:
        values, top = self.setup.options, self.setup.display.top_level
        plan = self._controller.plan(probe)
        if self._awaits_grid:
            self._adopt_grid(Size.of(plan.levels[0]))
        kinds, levels = plan.kinds or self.setup.kinds, np.round(plan.levels * top) / top
        if not plan.sets_white_led:
            levels = sequence.with_white_led(kinds, levels)
        kinds, levels = sequence.in_order(values["order"], kinds, levels, cycle, values["seed"])
        if self._groups:
            levels = on_zones(levels, self.setup.zones)
        return replace(plan, kinds=kinds, levels=levels, phase=phase)

    def _finish(self, chosen: Plan, probe: Probe) -> Plan:
        levels = chosen.levels
        if self._dimming:
            levels = self._dimming.dim(levels, probe)
        if self._dimming and self._groups:
            levels = on_zones(group_peaks(levels, self._groups), self.setup.zones)
        plan, earlier = replace(chosen, levels=levels.astype(np.float32)), self._plans.get(chosen.phase)
        if earlier and earlier.equals(plan):
            self._unchanged += self._controller.MAY_REST
            return earlier
        self._plans[plan.phase], self._unchanged = plan, 0
        return plan
