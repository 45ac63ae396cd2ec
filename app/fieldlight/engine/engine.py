"""Runs a method: frame → statistics → controller → backlight → per-pixel solve → fields."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain, starmap
from typing import TYPE_CHECKING

import numpy as np

from fieldlight.arrays import Size
from fieldlight.control.interface import Plan, Setup
from fieldlight.control.sequence import TURNS
from fieldlight.display.profile import Display
from fieldlight.engine.fields import Fields, Layout
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.engine.memo import Memo
from fieldlight.engine.planes import draw_planes
from fieldlight.engine.planner import Planner
from fieldlight.engine.probe import GpuProbe
from fieldlight.engine.solver import Solver
from fieldlight.errors import OwnCodeError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture, upload_picture
from fieldlight.media.picture import Picture, picture_from_array
from fieldlight.methods.method import Method
from fieldlight.methods.own_code import OwnCode
from fieldlight.methods.placement import assuming_zones_of, on_display
from fieldlight.methods.rules import check_display_runs
from fieldlight.motion.tracking import Tracked, tracked, tracked_ahead
from fieldlight.overlap import UntilFailure, one_behind

if TYPE_CHECKING:
    from fieldlight.engine.compensation import Compensator
    from fieldlight.motion.flow import FlowTracker

_log = logging.getLogger(__name__)

# How many pictures `stream` has taken in after the one whose fields it yields.
PICTURES_AHEAD = 3


@dataclass(eq=False)
class _Subject:
    """A picture on the GPU, and what is kept for the cycles that show it."""

    picture: Picture | None  # None if it came uploaded
    probe: GpuProbe
    time: float
    tracker: "FlowTracker | None" = None  # as it is once it has seen this picture
    seconds_shown: float = 0.0
    solved: Memo = field(default_factory=lambda: Memo(TURNS))


class Engine:
    """Each call runs one cycle. A picture that is given again is not uploaded, measured or solved again."""

    def __init__(self, gpu: Gpu, method: Method, display: Display, shown_on: Display | None = None) -> None:
        """It solves for `display`. Its fields give their light on that one too, unless they are `shown_on` another."""
        display = assuming_zones_of(shown_on, display) if shown_on else display
        given, method = method, on_display(method, display)
        if method.note and method is not given:
            _log.warning("%s", method.note)
        check_display_runs(method.options, display)
        self.gpu, self.method = gpu, method
        # With this, a cycle that a user's controller fails in has the pipeline's own levels, and nothing is raised.
        self.on_code_failure: Callable[[OwnCodeError], None] | None = None
        self.solved_for = Layout.of(method.options, display)
        self.layout = self.solved_for.shown_on(shown_on) if shown_on else self.solved_for
        # The seconds of video that a cycle lasts, by which motion is scaled. At 0 none is compensated.
        self.cycle_seconds = 0.0
        self.is_paused = False  # A picture then keeps its motion for as long as it stays.
        self.run_at(None)
        with gpu:
            self._solver = Solver(gpu, method, self.solved_for)
        self.restart()

    @cached_property
    def _code(self) -> OwnCode | None:
        return self.method.code.load() if self.method.code else None

    def run_at(self, cycle_rate: float | None) -> None:
        """Cycles to a second of video: the display's own rate, unless another is given."""
        self.cycle_seconds = 1 / (cycle_rate or self.solved_for.display.timing.frame_rate)

    def restart(self) -> None:
        """Forget earlier cycles, so that the next is decided from its own picture."""
        self._planner: Planner | None = None
        self._subject: _Subject | None = None
        self._expected: _Subject | None = None
        self._compensator = self._new_compensator()
        self.cycle = 0  # the number of the next one, which sets its order

    def check_shaders(self) -> None:
        """Raises now the error that a user's shader, or importing their Python file, would raise on the first frame."""
        code = self._code
        if not self.method.has_own_solve:
            return
        black = picture_from_array(np.zeros((4, 4, 3), np.uint8))
        if code:  # It need not work on so small a picture.
            with self.gpu:
                self._draw_fields(self._take_in(black).probe, self._plain_plan(black.size), 0)
        else:
            self.render(black)
        self.restart()

    def settle(self, picture: Picture) -> GpuFields:
        """The fields after the controller has had its time on a still picture."""
        self.let_settle(picture)
        return self.render(picture)

    def let_settle(self, picture: Picture) -> None:
        """The next cycle of this picture is then the settled one."""
        for _ in range(self.method.controller.settling_frames - 1):
            self.skip(picture)

    def render(self, picture: Picture) -> GpuFields:
        with self.gpu:
            subject = self._take_in(picture)
            return self._solve(subject, self._begin(subject)())

    def render_uploaded(self, target: GpuPicture, time: float) -> GpuFields:
        with self.gpu:
            if self._subject is None or self._subject.probe.picture is not target:
                self._subject, self._expected = _Subject(None, self._new_probe(target), time), None
            return self._solve(self._subject, self._begin(self._subject)())

    def skip(self, picture: Picture) -> None:
        """Let the controller run a cycle without solving it."""
        with self.gpu:
            subject = self._take_in(picture)
            self._pass_over(subject, self._begin(subject)())

    def expect(self, picture: Picture) -> None:
        """Start on the statistics of the next cycle's picture. A wrong guess costs time, and changes no result."""
        with self.gpu:
            self._anticipate(self._subject_of(picture))

    def cycles(self, pictures: Iterable[Picture], every: int = 1) -> Iterator[GpuFields]:
        """What `render` gives for one picture in `every`, with the others skipped. Three cycles overlap.

        Each step asks for one picture's statistics, runs the controller on the picture before, and dims and draws
        the one before that. So whatever a step reads, the step before has asked for.
        """
        subjects = UntilFailure(self._taken_in(pictures))
        waiting: _Subject | None = None
        begun: tuple[_Subject, Callable[[], Plan]] | None = None
        for number, coming in enumerate(chain(subjects, [None, None]), start=-2):
            with self.gpu:
                planned = (begun[0], begun[1]()) if begun else None
                begun, waiting = (waiting, self._begin(waiting)) if waiting else None, coming
                # The small passes go first, so that the GPU has the large one to do while the host reads them.
                if coming:
                    self._anticipate(coming)
                if planned is None:
                    continue
                subject, plan = planned
                if number % every:
                    self._pass_over(subject, plan)
                    continue
                fields = self._solve(subject, plan)
            yield fields
        subjects.raise_failure()

    def stream(self, pictures: Iterable[Picture]) -> Iterator[tuple[GpuFields, Fields]]:
        """As `cycles`, and each is read back while the GPU works on the next."""
        for rendered, download in one_behind(self._downloads(self.cycles(pictures))):
            yield rendered, download.result()

    def _downloads(self, cycles: Iterator[GpuFields]) -> Iterator[tuple[GpuFields, Download[Fields]]]:
        latest: tuple[GpuFields, Download[Fields]] | None = None
        for rendered in cycles:
            if latest is None or latest[0] is not rendered:
                with self.gpu:
                    latest = rendered, rendered.download(self.gpu)
            yield latest

    def _taken_in(self, pictures: Iterable[Picture]) -> Iterator[_Subject]:
        if self._compensator is None:
            return map(self._take_in, pictures)
        seen = self._subject.picture if self._subject else None
        return starmap(self._take_in, tracked_ahead(self._compensator.tracker, seen, pictures))

    def _take_in(self, picture: Picture, found: Tracked | None = None) -> _Subject:
        with self.gpu:
            self.gpu.activity.frames += 1
            subject = self._subject_of(picture, found)
        if subject is not self._subject:
            self._subject, self._expected = subject, None
            if self._compensator and subject.tracker:
                self._compensator.tracker = subject.tracker
        if (motion := subject.probe.motion) and motion.has_stopped(subject.seconds_shown):
            subject = self._subject = _Subject(picture, self._new_probe(subject.probe.picture), subject.time)
        subject.seconds_shown += 0 if self.is_paused else self.cycle_seconds
        return subject

    def _subject_of(self, picture: Picture, found: Tracked | None = None) -> _Subject:
        subject = next((each for each in (self._subject, self._expected) if each and each.picture is picture), None)
        if subject is None:
            subject = _Subject(picture, self._new_probe(upload_picture(self.gpu, picture)), picture.time)
            if self._compensator:
                subject.probe.motion, subject.tracker = found or tracked(self._compensator.tracker, picture)
            self._expected = subject
        subject.probe.cycle_seconds = self.cycle_seconds
        return subject

    def _new_probe(self, target: GpuPicture) -> GpuProbe:
        return GpuProbe(self.gpu, target, self._solver, self.layout.kinds)

    def _anticipate(self, subject: _Subject) -> None:
        if self._planner and self._planner.setup.picture == subject.probe.picture.size:
            self._planner.anticipate(subject.probe)

    def _begin(self, subject: _Subject) -> Callable[[], Plan]:
        size = subject.probe.picture.size
        try:
            if self._planner is None or self._planner.setup.picture != size:
                self._planner = Planner(self.method, self._setup(size), self._code)
            finish = self._planner.begin(subject.probe, self.cycle)
        except OwnCodeError as error:
            if self.on_code_failure is None:
                raise
            self.on_code_failure(error)
            finish = partial(self._plain_plan, size)
        self.cycle += 1
        return finish

    def _plain_plan(self, picture: Size) -> Plan:
        return Plan(self._setup(picture).levels_with().astype(np.float32))

    def _pass_over(self, subject: _Subject, plan: Plan) -> None:
        if self._compensator:
            self._solve(subject, plan)  # Its choice of anchor remembers the last.

    def _solve(self, subject: _Subject, plan: Plan) -> GpuFields:
        probe = subject.probe
        key = plan, probe.motion and probe.cycle_seconds
        return subject.solved.get(key, lambda: self._draw_fields(probe, plan, subject.time))

    def _draw_fields(self, probe: GpuProbe, plan: Plan, time: float) -> GpuFields:
        target, layout, vectors = probe.picture, self.layout, probe.vectors()
        if self._compensator and vectors is not None:
            planes = self._compensator.draw(target, plan, vectors)
        else:
            inputs = target.inputs | self._solver.inputs(plan.levels, target.size) | Inputs(plan.uniforms)
            planes = draw_planes(self.gpu, inputs, layout, target.size)
        names = tuple(kind.name for kind in plan.kinds or layout.kinds)
        anchor = self._compensator.anchor if self._compensator and vectors is not None else None
        return GpuFields(
            names, planes, target.size, plan.levels, time, layout, target, plan.caption, plan.phase, vectors, anchor
        )

    def _new_compensator(self) -> "Compensator | None":
        if not self.method.options["motion"]:
            return None
        from fieldlight.engine.compensation import Compensator  # OpenCV is slow to import.

        return Compensator(self.gpu, self._solver, self.solved_for)

    def _setup(self, picture: Size) -> Setup:
        values, kinds = self.method.options, self.layout.kinds
        colours = np.array([(*kind.colour, 0) for kind in kinds], float)
        levels = colours * np.array(values["levels"] or [1])[:, None]
        layout = self.solved_for
        return Setup(
            kinds, levels, values["zones"], layout.spread, picture, layout.display, self._solver.to_srgb, values
        )
