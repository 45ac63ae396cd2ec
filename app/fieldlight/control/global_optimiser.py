"""One backlight for the whole screen, optimised against break-up, colour error and power."""

from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.cost import COST_OPTIONS, Cost, CostReading, with_white_off
from fieldlight.control.global_descent import GlobalDescent
from fieldlight.control.global_starts import Start, starts_for
from fieldlight.control.interface import Controller, Lattice, Pending, Plan, Probe, Setup
from fieldlight.control.optimiser import Optimiser
from fieldlight.control.scene import THUMBNAIL, CutDetector
from fieldlight.settings import options
from fieldlight.settings.options import Option, Values

_POINTS = 4000
_STEPS_AT_A_CUT, _STEPS_OF_A_RACE, _STEPS_SCORED = 24, 12, 4
# The age to which the descent is put back while the picture changes, and when colours have gone wrong.
_AGE_IN_MOTION, _AGE_IN_HASTE = 40, 12
# Each step goes by another sample. The levels that are shown move this share of the way, which averages that out.
_FOLLOWED = 0.2
# Changes of √light that are more than noise: in any one sample, and in their mean.
_SAMPLE_MOVED, _MEAN_MOVED = 0.06, 0.004
# Colours have gone wrong if the share of glaring pixels is this much more than twice what it has lately been.
_GLARING_BORNE, _GLARING_MEMORY = 0.002, 0.95
# Further steps then mend them. Each waits for the GPU, so they are rationed.
_SPARE_STEPS_A_FRAME, _MOST_SPARE_STEPS, _MOST_FURTHER_STEPS = 0.3, 40.0, 10


class _Requests(NamedTuple):
    """All that a cycle needs to know, unless it turns out to be a cut or to have wrong colours."""

    probe: Probe
    thumbnail: Pending
    slopes: Pending | None


class GlobalOptimiser(Controller):
    OPTIONS = (
        *COST_OPTIONS,
        Option("reorder", options.switch, False, "at each cut, also try the green field furthest from the mixed one"),
    )
    CHOSEN_FIELDS = 1
    COLOURS_REMAINDER = True
    settling_frames = GlobalDescent.FROZEN_AT - _STEPS_AT_A_CUT + 1

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._cost = Cost(setup)
        self._cuts = CutDetector()
        self._random = np.random.default_rng(setup.options["seed"])
        self._lattice = self._new_lattice()  # of the next step
        self._descent: GlobalDescent | None = None
        self._requests: _Requests | None = None
        self._spare_steps = _MOST_SPARE_STEPS
        self._usual_glaring = 0.0
        self._shown: Array
        self._reference: Array  # the thumbnail's √light when the picture last changed

    @classmethod
    def objection(cls, options: Values) -> tuple[str, str] | None:
        if options["zones"] != Size(1, 1):
            return "zones", "the global optimiser finds one backlight for the screen. For zones use optimal"
        return Optimiser.objection(options)

    def anticipate(self, probe: Probe) -> None:
        self._ask(probe)

    def plan(self, probe: Probe) -> Plan:
        requests, self._requests = self._ask(probe), None
        thumbnail, descent = requests.thumbnail.result(), self._descent
        if self._cuts.is_cut(thumbnail) or descent is None:
            descent = self._start(probe, thumbnail)
        else:
            has_changed = self._notice_change(np.sqrt(thumbnail))
            if has_changed:
                descent.stir(_AGE_IN_MOTION)
            if not descent.is_frozen:
                self._follow(probe, descent, requests.slopes, has_changed)
        return Plan(with_white_off(self._shown), descent.kinds)

    def _ask(self, probe: Probe) -> _Requests:
        """Waits for nothing. Asking again before the next plan gives the same requests."""
        if not (self._requests and self._requests.probe is probe):
            descent, slopes = self._descent, None
            if descent and not descent.is_frozen:
                slopes = self._cost.ask(probe, descent.levels, self._lattice)
            self._requests = _Requests(probe, probe.samples(THUMBNAIL), slopes)
        return self._requests

    def _start(self, probe: Probe, thumbnail: Array) -> GlobalDescent:
        descent = self._race(
            probe, starts_for(thumbnail.reshape(-1, 3), self.setup.kinds, self.setup.options["reorder"])
        )
        for _ in range(_STEPS_AT_A_CUT - _STEPS_OF_A_RACE):
            reading = self._read(probe, descent)
            descent.step(reading.slopes)
        self._descent, self._shown = descent, descent.levels
        self._reference, self._usual_glaring = np.sqrt(thumbnail), reading.glaring
        return descent

    def _race(self, probe: Probe, starts: list[Start]) -> GlobalDescent:
        """All take their steps on the same samples, and wait for the GPU together."""
        runners, costs = [GlobalDescent(*start) for start in starts], []
        for _ in range(_STEPS_OF_A_RACE):
            answers = [self._cost.ask(probe, runner.levels, self._lattice) for runner in runners]
            self._lattice = self._new_lattice()
            for runner, answer in zip(runners, answers, strict=True):
                reading = self._cost.read(answer, runner.levels)
                runner.step(reading.slopes)
                costs.append(reading.cost)
        return runners[np.reshape(costs, (_STEPS_OF_A_RACE, -1))[-_STEPS_SCORED:].sum(axis=0).argmin()]

    def _notice_change(self, tones: Array) -> bool:
        """The reference moves only with a change, so that a slow fade adds up to one."""
        changes = tones - self._reference
        has_changed = bool(abs(changes).max() > _SAMPLE_MOVED or abs(changes.mean()) > _MEAN_MOVED)
        if has_changed:
            self._reference = tones
        return has_changed

    def _follow(self, probe: Probe, descent: GlobalDescent, slopes: Pending | None, has_changed: bool) -> None:
        reading = self._read(probe, descent, slopes)
        borne = 2 * self._usual_glaring + _GLARING_BORNE
        self._spare_steps = min(self._spare_steps + _SPARE_STEPS_A_FRAME, _MOST_SPARE_STEPS)
        if has_changed and reading.glaring > borne:
            reading = self._mend(probe, descent, reading, borne)
            self._shown = descent.levels
        else:
            descent.step(reading.slopes)
            self._shown = self._shown + _FOLLOWED * (descent.levels - self._shown)
        self._usual_glaring += (1 - _GLARING_MEMORY) * (reading.glaring - self._usual_glaring)

    def _mend(self, probe: Probe, descent: GlobalDescent, reading: CostReading, borne: float) -> CostReading:
        """Small steps would take many frames to light a bright thing, or a new colour, that has just come in."""
        descent.add_light(reading.shortfalls[0, 0])
        for _ in range(min(int(self._spare_steps), _MOST_FURTHER_STEPS)):
            self._spare_steps -= 1
            reading = self._read(probe, descent)
            if reading.glaring <= borne:
                break
            descent.step(reading.slopes, _AGE_IN_HASTE)
        return reading

    def _read(self, probe: Probe, descent: GlobalDescent, asked: Pending | None = None) -> CostReading:
        slopes = asked or self._cost.ask(probe, descent.levels, self._lattice)
        self._lattice = self._new_lattice()
        return self._cost.read(slopes, descent.levels)

    def _new_lattice(self) -> Lattice:
        return self._cost.new_lattice(self._random, _POINTS)
