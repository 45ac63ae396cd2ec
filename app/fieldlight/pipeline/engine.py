"""Runs a method: frame → statistics → controller → backlight → per-pixel solve → fields."""

import logging
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from fieldlight.arrays import Size
from fieldlight.control.interface import Plan, Setup
from fieldlight.control.sequence import TURNS
from fieldlight.display.profile import Display
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture, upload_picture
from fieldlight.media.picture import Picture, picture_from_array
from fieldlight.pipeline.fields import Fields, Layout
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.pipeline.hardware import assuming_zones_of, on_display
from fieldlight.pipeline.memo import Memo
from fieldlight.pipeline.method import Method
from fieldlight.pipeline.planes import draw_planes
from fieldlight.pipeline.planner import Planner
from fieldlight.pipeline.probe import GpuProbe
from fieldlight.pipeline.rules import check_display_runs
from fieldlight.pipeline.solver import Solver

if TYPE_CHECKING:
    from fieldlight.pipeline.motion import Mover

_log = logging.getLogger(__name__)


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
        self.solved_for = Layout.of(method.options, display)
        self.layout = self.solved_for.shown_on(shown_on) if shown_on else self.solved_for
        # The seconds of video that a cycle lasts, by which motion is scaled. At 0 none is compensated.
        self.cycle_seconds = 0.0
        self.run_at(None)
        with gpu:
            self._solver = Solver(gpu, method, self.solved_for)
        self.restart()

    def run_at(self, cycle_rate: float | None) -> None:
        """Cycles to a second of video: the display's own rate, unless another is given."""
        self.cycle_seconds = 1 / (cycle_rate or self.solved_for.display.timing.frame_rate)

    def restart(self) -> None:
        """Forget earlier cycles, so that the next is decided from its own picture."""
        self._planner: Planner | None = None
        self._picture: Picture | None = None
        self._probe: GpuProbe | None = None
        self._solved = Memo(TURNS)
        self._mover = self._new_mover()
        self.cycle = 0  # the number of the next one, which sets its order

    def check_shaders(self) -> None:
        """Raises now the error that a user's shader would raise on the first frame."""
        if self.method.has_own_solve:
            self.render(picture_from_array(np.zeros((4, 4, 3), np.uint8)))
            self.restart()

    def settle(self, picture: Picture) -> GpuFields:
        """The fields after the controller has had its time on a still picture."""
        for _ in range(self.method.controller.settling_frames - 1):
            self.skip(picture)
        return self.render(picture)

    def render(self, picture: Picture) -> GpuFields:
        with self.gpu:
            return self._solve(self._probe_of(picture), picture.time)

    def render_uploaded(self, target: GpuPicture, time: float) -> GpuFields:
        with self.gpu:
            if self._probe is None or self._probe.picture is not target:
                self._picture = None
                self._probe = self._take_up(target)
            return self._solve(self._probe, time)

    def skip(self, picture: Picture) -> None:
        """Let the controller run a cycle without solving it."""
        with self.gpu:
            if self._mover:
                self.render(picture)  # Its choice of anchor remembers the last.
            else:
                self._plan(self._probe_of(picture))

    def stream(self, pictures: Iterable[Picture]) -> Iterator[tuple[GpuFields, Fields]]:
        """Each cycle is read back while the GPU works on the next."""
        earlier: tuple[GpuFields, Download[Fields]] | None = None
        for picture in pictures:
            with self.gpu:
                rendered = self.render(picture)
                is_repeat = earlier is not None and earlier[0] is rendered
                current = earlier if is_repeat else (rendered, rendered.download(self.gpu))
                finished = earlier and (earlier[0], earlier[1].result())
            earlier = current
            if finished:
                yield finished
        if earlier:
            yield earlier[0], earlier[1].result()

    def _probe_of(self, picture: Picture) -> GpuProbe:
        self.gpu.activity.frames += 1
        if self._probe is None or picture is not self._picture:
            self._probe, self._picture = self._take_up(upload_picture(self.gpu, picture)), picture
            self._probe.motion = self._mover.tracker.follow(picture) if self._mover else None
        self._probe.cycle_seconds = self.cycle_seconds
        return self._probe

    def _take_up(self, target: GpuPicture) -> GpuProbe:
        self._solved = Memo(TURNS)
        return GpuProbe(self.gpu, target, self._solver, self.layout.kinds)

    def _plan(self, probe: GpuProbe) -> Plan:
        if self._planner is None or self._planner.setup.picture != probe.picture.size:
            self._planner = Planner(self.method, self._setup(probe.picture.size))
        plan = self._planner.plan(probe, self.cycle)
        self.cycle += 1
        return plan

    def _solve(self, probe: GpuProbe, time: float) -> GpuFields:
        plan = self._plan(probe)
        key = plan, probe.motion and probe.cycle_seconds
        return self._solved.get(key, lambda: self._draw_fields(probe, plan, time))

    def _draw_fields(self, probe: GpuProbe, plan: Plan, time: float) -> GpuFields:
        target, layout, vectors = probe.picture, self.layout, probe.vectors()
        if self._mover and vectors is not None:
            planes = self._mover.draw(target, plan, vectors)
        else:
            inputs = target.inputs | self._solver.inputs(plan.levels, target.size) | Inputs(plan.uniforms)
            planes = draw_planes(self.gpu, inputs, layout, target.size)
        names = tuple(kind.name for kind in plan.kinds or layout.kinds)
        anchor = self._mover.anchor if self._mover and vectors is not None else None
        return GpuFields(
            names, planes, target.size, plan.levels, time, layout, target, plan.caption, plan.phase, vectors, anchor
        )

    def _new_mover(self) -> "Mover | None":
        if not self.method.options["motion"]:
            return None
        from fieldlight.pipeline.motion import Mover  # OpenCV is slow to import.

        return Mover(self.gpu, self._solver, self.solved_for)

    def _setup(self, picture: Size) -> Setup:
        values, kinds = self.method.options, self.layout.kinds
        colours = np.array([(*kind.colour, 0) for kind in kinds], float)
        levels = colours * np.array(values["levels"] or [1])[:, None]
        layout = self.solved_for
        return Setup(
            kinds, levels, values["zones"], layout.spread, picture, layout.display, self._solver.to_srgb, values
        )
