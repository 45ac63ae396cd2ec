"""Every zone's levels and the order of the fields, optimised against break-up, colour error and power."""

from copy import copy
from itertools import permutations
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.cost import COST_OPTIONS, Cost, CostReading, with_white_off
from fieldlight.control.cover import widened
from fieldlight.control.descent import Descent
from fieldlight.control.interface import Controller, Lattice, Pending, Plan, Probe, Setup
from fieldlight.control.local_colour import sampling_stride, zone_samples
from fieldlight.control.roles import PRIMARIES, Kinds, Role, kinds_of
from fieldlight.control.scene import THUMBNAIL, CutDetector
from fieldlight.control.zone_starts import zone_starts
from fieldlight.settings import options
from fieldlight.settings.options import Option, Values

_STEPS_AT_A_CUT = 12
# The order that leads after a few steps is often not the one that wins.
_STEPS_OF_A_RACE = 28
# Changes of a zone's mean √light: under the first it is noise, and at the second the zone counts as new.
_STILL, _MOVED = 0.008, 0.03
# A zone's worst ΔE at which it begins to be mended in haste, at which all that it lacks is added, and at which
# its step is longest.
_ERROR_BORNE, _ERROR_MENDED, _ERROR_URGENT = 4.0, 8.0, 12.0
_NEIGHBOURS_LEAP = 0.6
# A frame with more plainly wrong pixels than this takes further steps. Each waits for the GPU, so they are rationed.
_GLARING_BORNE = 0.0008
_FIRST_SPARE_STEPS, _SPARE_STEPS_A_FRAME, _MOST_SPARE_STEPS = 12.0, 0.2, 60.0
_MOST_FURTHER_STEPS = 6


class _Requests(NamedTuple):
    """All that a cycle needs to know, unless it turns out to be a cut or to have wrong colours."""

    probe: Probe
    descent: Descent | None  # carried to where the picture has moved
    thumbnail: Pending
    colours: Pending
    slopes: Pending | None


def _ramp(values: Array, low: float, high: float) -> Array:
    return ((values - low) / (high - low)).clip(0, 1)


class Optimiser(Controller):
    OPTIONS = (
        *COST_OPTIONS,
        Option("spread_tolerance", options.number(0, 0.5), 0, "the share by which the spread's width may be off"),
        Option("reorder", options.switch, False, "at each cut, optimise every order of the fields and keep the best"),
    )
    CHOSEN_FIELDS = 1
    COLOURS_REMAINDER = SPREADS_COARSELY = True
    settling_frames = 30

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        (self._mixed,) = setup.chosen
        self._cost = Cost(setup)
        self._cuts = CutDetector()
        self._random = np.random.default_rng(setup.options["seed"])
        self._descent: Descent | None = None
        self._reference = np.zeros((*setup.zones[::-1], 3))
        self._spare_steps = _FIRST_SPARE_STEPS
        self._lattice: Lattice  # of the next step
        self._probe: Probe | None = None
        self._requests: _Requests | None = None

    @classmethod
    def objection(cls, options: Values) -> tuple[str, str] | None:
        others = [kind for kind in kinds_of(options["fields"]) if kind.role is not Role.CHOSEN]
        if len(others) not in (2, 3) or len(set(others) & set(PRIMARIES)) != len(others):
            return "fields", "the optimiser needs D, and two or three of R, G and B"
        if options["order"] != "fixed":
            return "order", "the optimiser chooses the order itself"
        return None

    def anticipate(self, probe: Probe) -> None:
        self._ask(probe)

    def plan(self, probe: Probe) -> Plan:
        requests, self._requests = self._ask(probe), None
        self._probe, self._descent = probe, requests.descent
        colours = requests.colours.result()
        tones = np.sqrt(colours[..., 4:7])
        if self._cuts.is_cut(requests.thumbnail.result()) or self._descent is None:
            self._descent, self._reference = self._start(probe, colours[..., :3]), tones
            self._lattice = self._new_lattice()
        elif requests.slopes:
            self._follow(probe, self._descent, requests.slopes, tones)
        return Plan(with_white_off(self._descent.levels), self._descent.kinds)

    def _ask(self, probe: Probe) -> _Requests:
        """Waits for nothing. Asking again before the next plan gives the same requests."""
        if self._requests and self._requests.probe is probe:
            return self._requests
        is_new = probe is not self._probe
        setup, descent, slopes = self.setup, self._descent, None
        if descent and is_new and (travel := probe.travel(setup.zones)) is not None:
            descent = copy(descent)  # This picture may never be shown.
            descent.carry(travel)
        if descent and (is_new or not descent.is_frozen):
            slopes = self._cost.ask(probe, descent.levels, self._lattice)
        colours = probe.colours(setup.zones, 2 * sampling_stride(setup.picture))
        self._requests = _Requests(probe, descent, probe.samples(THUMBNAIL), colours, slopes)
        return self._requests

    def _start(self, probe: Probe, peaks: Array) -> Descent:
        setup = self.setup
        samples = zone_samples(probe, setup.zones)
        is_race = setup.options["reorder"]
        lattices = [self._new_lattice() for _ in range(_STEPS_OF_A_RACE if is_race else _STEPS_AT_A_CUT)]
        results = []
        for kinds in self._orders() if is_race else [setup.kinds]:
            descent = Descent(
                self._cheaper_in_each_zone(probe, *zone_starts(samples, peaks, kinds), lattices[-1]), kinds
            )
            for step, lattice in enumerate(lattices):
                slopes = self._cost.ask(probe, descent.levels, lattice)
                reading = self._step(descent, slopes, step < _STEPS_AT_A_CUT // 2)
            results.append((reading.cost, descent))
        return min(results, key=lambda result: result[0])[1]

    def _cheaper_in_each_zone(self, probe: Probe, first: Array, second: Array, lattice: Lattice) -> Array:
        answers = [(self._cost.ask(probe, levels, lattice), levels) for levels in (first, second)]
        of_first, of_second = (self._cost.read(*answer).costs for answer in answers)
        return np.where(of_second < of_first, second, first)

    def _follow(self, probe: Probe, descent: Descent, slopes: Pending, tones: Array) -> None:
        # Against a reference that moves only with the zone, so that a slow fade adds up to a change.
        motion = _ramp(abs(tones - self._reference).max(axis=-1, keepdims=True), _STILL, _MOVED)
        self._reference = np.where(motion > 0, tones, self._reference)
        motion = widened(motion, 1)
        descent.stir(motion)
        if descent.is_frozen:
            return
        has_moved = motion > 0
        reading = self._step(descent, slopes, has_moved)
        self._spare_steps = min(self._spare_steps + _SPARE_STEPS_A_FRAME, _MOST_SPARE_STEPS)
        for _ in range(min(int(self._spare_steps), _MOST_FURTHER_STEPS)):
            if reading.glaring <= _GLARING_BORNE or not has_moved.any():
                break
            self._spare_steps -= 1
            reading = self._step(descent, self._cost.ask(probe, descent.levels, self._new_lattice()), has_moved)
        self._lattice = self._new_lattice()

    def _step(self, descent: Descent, slopes: Pending, may_leap: Array | bool) -> CostReading:
        """Returns what was read before the step."""
        reading = self._cost.read(slopes, descent.levels)
        # Small steps would take many frames to light a bright thing, or a new colour, that has just moved in.
        errors = reading.errors * may_leap
        is_wrong = errors.max() > _ERROR_BORNE
        haste = widened(_ramp(errors, _ERROR_BORNE, _ERROR_URGENT), 1) if is_wrong else None
        descent.step(reading.slopes, reading.costs, haste)
        if is_wrong:
            lacking = reading.shortfalls * _ramp(errors, _ERROR_BORNE, _ERROR_MENDED)
            # A zone gives a pixel only part of its light, and its neighbours the rest.
            descent.add_light(lacking + _NEIGHBOURS_LEAP * widened(lacking, 1))
        return reading

    def _orders(self) -> list[Kinds]:
        kinds, mixed = self.setup.kinds, self._mixed
        others = permutations(kinds[:mixed] + kinds[mixed + 1 :])
        return [(*order[:mixed], kinds[mixed], *order[mixed:]) for order in others]

    def _new_lattice(self) -> Lattice:
        return self._cost.new_lattice(self._random)
