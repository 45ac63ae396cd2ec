"""Runs a method: frame → statistics → controller → backlight → per-pixel solve → fields."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from fieldlight.arrays import Size
from fieldlight.control import sequence
from fieldlight.control.dimming import PeakDimming
from fieldlight.control.interface import Controller, Plan, Setup
from fieldlight.display.profile import Display
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture, upload_picture
from fieldlight.media.picture import Picture, picture_from_array
from fieldlight.pipeline.fields import Fields, Layout
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.pipeline.method import Method
from fieldlight.pipeline.probe import GpuProbe
from fieldlight.pipeline.rules import check_display_runs
from fieldlight.pipeline.solver import Solver

# OpenGL 3.3 promises no more.
_MOST_OUTPUTS = 8


class Engine:
    def __init__(self, gpu: Gpu, method: Method, display: Display) -> None:
        check_display_runs(method.options, display)
        self.gpu, self.method = gpu, method
        self.layout = Layout.of(method.options, display)
        with gpu:
            self._solver = Solver(gpu, method, self.layout)
        self.restart()

    def restart(self) -> None:
        """Forget earlier frames, so that the next is decided from itself."""
        self._controller: Controller | None = None
        self._dimming: PeakDimming | None = None
        self._frame = 0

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
        with self.gpu as gpu:
            gpu.activity.frames += 1
            return self.render_uploaded(upload_picture(gpu, picture), picture.time)

    def render_uploaded(self, target: GpuPicture, time: float) -> GpuFields:
        with self.gpu as gpu:
            plan = self._plan(target)
            inputs = target.inputs | self._solver.inputs(plan.levels, target.size) | Inputs(plan.uniforms)
            layout, planes = self.layout, []
            spans = Size((target.size.width + 3) // 4, target.size.height)
            for first in range(0, layout.planes, _MOST_OUTPUTS):
                count = min(_MOST_OUTPUTS, layout.planes - first)
                part = Inputs({}, {"FIRST_PLANE": first, "PLANES": count})
                planes.append(
                    gpu.draw(
                        "pipeline/fields", inputs | part, gpu.images.target(spans, layout.display.code_type, count)
                    )
                )
        assert plan.kinds is not None
        return GpuFields(
            tuple(kind.name for kind in plan.kinds),
            planes,
            target.size,
            plan.levels,
            time,
            layout,
            target,
            plan.caption,
        )

    def skip(self, picture: Picture) -> None:
        """Let the controller see a frame without solving it."""
        with self.gpu as gpu:
            gpu.activity.frames += 1
            self._plan(upload_picture(gpu, picture))

    def stream(self, pictures: Iterable[Picture]) -> Iterator[tuple[GpuFields, Fields]]:
        """Each frame is read back while the GPU works on the next."""
        earlier: tuple[GpuFields, Download[Fields]] | None = None
        for picture in pictures:
            with self.gpu:
                rendered = self.render(picture)
                current = rendered, rendered.download(self.gpu)
                finished = earlier and (earlier[0], earlier[1].result())
            earlier = current
            if finished:
                yield finished
        if earlier:
            yield earlier[0], earlier[1].result()

    def _plan(self, target: GpuPicture) -> Plan:
        values = self.method.options
        if self._controller is None or self._controller.setup.picture != target.size:
            setup = self._setup(target.size)
            self._controller = self.method.controller(setup)
            self._dimming = PeakDimming(setup) if values["dimming"] == "peak" else None
        probe = GpuProbe(self.gpu, target, self._solver, self.layout.kinds)
        plan = self._controller.plan(probe)
        kinds, top = plan.kinds or self.layout.kinds, self.layout.display.top_level
        levels = sequence.with_white_led(kinds, np.round(plan.levels * top) / top)
        kinds, levels = sequence.in_order(values["order"], kinds, levels, self._frame, values["seed"])
        if self._dimming:
            levels = self._dimming.dim(levels, probe)
        self._frame += 1
        return replace(plan, kinds=kinds, levels=levels.astype(np.float32))

    def _setup(self, picture: Size) -> Setup:
        values, kinds = self.method.options, self.layout.kinds
        colours = np.array([(*kind.colour, 0) for kind in kinds], float)
        levels = colours * np.array(values["levels"] or [1])[:, None]
        layout = self.layout
        return Setup(
            kinds, levels, values["zones"], layout.spread, picture, layout.display, self._solver.to_srgb, values
        )
