"""Runs a method: frame → statistics → controller → backlight → per-pixel solve → fields."""

import contextlib
import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from fieldlight.arrays import Size
from fieldlight.control.interface import Plan, Setup
from fieldlight.display.profile import Display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.fields import Layout
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.engine.planes import draw_planes
from fieldlight.engine.planner import Planner
from fieldlight.engine.probe import GpuProbe
from fieldlight.engine.solver import Solver
from fieldlight.errors import FieldlightError, OwnCodeError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import upload_picture
from fieldlight.media.picture import Picture, picture_from_array
from fieldlight.methods.method import Method
from fieldlight.methods.own_code import OwnCode
from fieldlight.methods.placement import assuming_zones_of, placed
from fieldlight.motion.tracking import Tracked
from fieldlight.overlap import UntilFailure, one_behind

if TYPE_CHECKING:
    from fieldlight.engine.compensation import Compensator

_log = logging.getLogger(__name__)

# How many pictures `run` has taken in after the one whose fields have been read back.
PICTURES_AHEAD = 3


class Engine:
    """Cycles in, fields out: one at a time with `render`, or the same fields sooner with `run`."""

    def __init__(self, gpu: Gpu, method: Method, display: Display, shown_on: Display | None = None) -> None:
        """It solves for `display`. Its fields give their light on that one too, unless they are `shown_on` another."""
        self.gpu, self.display = gpu, assuming_zones_of(shown_on, display)
        self.method = placed(method, self.display, shown_on)
        if self.method.note and not method.is_placed:
            _log.warning("%s", self.method.note)
        # With this, a cycle that a user's controller fails in has the pipeline's own levels, and nothing is raised.
        self.on_code_failure: Callable[[OwnCodeError], None] | None = None
        self.solved_for = Layout.of(self.method.options, self.display)
        self.layout = self.solved_for.shown_on(shown_on) if shown_on else self.solved_for
        with gpu:
            self._solver = Solver(gpu, self.method, self.solved_for)
        self.restart()

    def restart(self) -> None:
        """Forget earlier cycles, so that the next is decided from its own picture."""
        self._planner: Planner | None = None
        self._probe: GpuProbe | None = None  # of the last picture taken in
        self._expected: GpuProbe | None = None
        self._compensator: Compensator | None = None
        if self.method.options["motion"]:
            from fieldlight.engine import compensation  # OpenCV is slow to import.

            self._compensator = compensation.Compensator(self.gpu, self._solver, self.solved_for)

    def check_shaders(self) -> None:
        """Raises now the error that a user's shader, or importing their Python file, would raise on the first frame."""
        _ = self._code
        if self.method.has_own_solve:
            black = picture_from_array(np.zeros((4, 4, 3), np.uint8))
            with self.gpu:
                self._draw_fields(self._new_probe(black, Tracked()), self._plain_plan(black.size))

    def render(self, cycle: Cycle, expected: Picture | None = None) -> GpuFields:
        """It also starts on the statistics of the picture that is `expected` next. A wrong guess changes no result."""
        with self.gpu:
            probe = self._take_in(cycle)
            fields = self._solve(probe, self._begin(cycle, probe)())
            if expected:
                with contextlib.suppress(FieldlightError):  # It is raised when that picture's turn comes.
                    self._anticipate(self._probe_of(expected, cycle.seconds))
            return fields

    def run(self, cycles: Iterable[Cycle]) -> Iterator[tuple[Cycle, GpuFields]]:
        """The fields of those that are drawn. Three cycles overlap.

        Each step asks for one picture's statistics, runs the controller on the picture before, and dims and draws
        the one before that. So whatever a step reads, the step before has asked for.
        """
        taken = UntilFailure((cycle, self._take_in(cycle, found)) for cycle, found in self._tracked_ahead(cycles))
        waiting: tuple[Cycle, GpuProbe] | None = None
        begun: tuple[Cycle, GpuProbe, Callable[[], Plan]] | None = None
        for coming in chain(taken, [None, None]):
            with self.gpu:
                planned = (*begun[:2], begun[2]()) if begun else None
                begun, waiting = (*waiting, self._begin(*waiting)) if waiting else None, coming
                # The small passes go first, so that the GPU has the large one to do while the host reads them.
                if coming:
                    self._anticipate(coming[1])
                if planned is None:
                    continue
                cycle, probe, plan = planned
                # The compensator's choice of anchor remembers the last, drawn or not.
                fields = self._solve(probe, plan) if cycle.is_drawn or self._compensator else None
            if fields and cycle.is_drawn:
                yield cycle, fields
        taken.raise_failure()

    @cached_property
    def _code(self) -> OwnCode | None:
        return self.method.code.load() if self.method.code else None

    def _tracked_ahead(self, cycles: Iterable[Cycle]) -> Iterator[tuple[Cycle, Tracked | None]]:
        """A worker searches for the next picture's motion while the caller has this one."""
        if self._compensator is None:
            yield from ((cycle, None) for cycle in cycles)
            return
        latest = [self._probe.tracked if self._probe else Tracked()]

        def follow(picture: Picture) -> Tracked:
            latest[0] = latest[0].then(picture)
            return latest[0]

        with ThreadPoolExecutor(1, "motion") as worker:
            for cycle, search in one_behind((each, worker.submit(follow, each.picture)) for each in cycles):
                yield cycle, search.result()

    def _take_in(self, cycle: Cycle, found: Tracked | None = None) -> GpuProbe:
        with self.gpu:
            self.gpu.activity.frames += 1
            probe = self._probe_of(cycle.picture, cycle.seconds, found)
            if probe is not self._probe:
                self._expected = None
            if (motion := probe.tracked.motion) and motion.has_stopped(cycle.age):
                probe = self._new_probe(cycle.picture, probe.tracked._replace(motion=None))
        self._probe = probe
        return probe

    def _probe_of(self, picture: Picture, seconds: float, found: Tracked | None = None) -> GpuProbe:
        probe = next((each for each in (self._probe, self._expected) if each and each.target.picture is picture), None)
        if probe is None:
            earlier = self._probe.tracked if self._probe else Tracked()
            tracked = (found or earlier.then(picture)) if self._compensator else earlier
            probe = self._expected = self._new_probe(picture, tracked)
        probe.cycle_seconds = seconds
        return probe

    def _new_probe(self, picture: Picture, tracked: Tracked) -> GpuProbe:
        return GpuProbe(self.gpu, upload_picture(self.gpu, picture), tracked, self._solver, self.layout.kinds)

    def _anticipate(self, probe: GpuProbe) -> None:
        if self._planner and self._planner.setup.picture == probe.target.size:
            self._planner.anticipate(probe)

    def _begin(self, cycle: Cycle, probe: GpuProbe) -> Callable[[], Plan]:
        size = probe.target.size
        try:
            if self._planner is None or self._planner.setup.picture != size:
                self._planner = Planner(self.method, self._setup(size), self._code)
            return self._planner.begin(probe, cycle.number)
        except OwnCodeError as error:
            if self.on_code_failure is None:
                raise
            self.on_code_failure(error)
            return partial(self._plain_plan, size)

    def _plain_plan(self, picture: Size) -> Plan:
        return Plan(self._setup(picture).levels_with().astype(np.float32))

    def _solve(self, probe: GpuProbe, plan: Plan) -> GpuFields:
        key = plan, probe.tracked.motion and probe.cycle_seconds
        return probe.solved.get(key, lambda: self._draw_fields(probe, plan))

    def _draw_fields(self, probe: GpuProbe, plan: Plan) -> GpuFields:
        target, layout, vectors, anchor = probe.target, self.layout, probe.vectors(), None
        if self._compensator and vectors is not None:
            planes, anchor = self._compensator.draw(target, plan, vectors)
        else:
            inputs = target.inputs | self._solver.inputs(plan.levels, target.size) | Inputs(plan.uniforms)
            planes = draw_planes(self.gpu, inputs, layout, target.size)
        names, time = tuple(kind.name for kind in plan.kinds or layout.kinds), target.picture.time
        return GpuFields(
            names, planes, target.size, plan.levels, time, layout, target, plan.caption, plan.phase, vectors, anchor
        )

    def _setup(self, picture: Size) -> Setup:
        values, kinds, spread = self.method.options, self.layout.kinds, self.solved_for.spread
        colours = np.array([(*kind.colour, 0) for kind in kinds], float)
        levels = colours * np.array(values["levels"] or [1])[:, None]
        return Setup(kinds, levels, values["zones"], spread, picture, self.display, self._solver.to_srgb, values)
