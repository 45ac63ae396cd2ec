"""One method on one display, a frame at a time."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from fieldlight.api.fields import Fields, public
from fieldlight.api.frames import Frame, picture_of
from fieldlight.arrays import Array
from fieldlight.display.profile import GivenDisplay, load_display
from fieldlight.engine.cycles import Cycle, cycle_after
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import USUAL_SPEED, Eye
from fieldlight.measure.figures import Meter
from fieldlight.methods.method import load_method


class Processor:
    """Runs one method on one display, and keeps its controller's state from call to call."""

    def __init__(
        self,
        pipeline: str | os.PathLike[str] = "rgbd",
        display: GivenDisplay = "ideal",
        options: Mapping[str, Any] | None = None,
        *,
        controller: Callable[..., Any] | None = None,
    ) -> None:
        """`controller` takes the place of the pipeline's own.

        It is a function from (h, w, 3) float32 linear sRGB to (n, rows, columns, 3 or 4) levels in 0..1,
        or a class whose instances are, of which `reset` makes a new one.
        """
        method, profile = load_method(pipeline, options, controller), load_display(display)
        self._engine: Engine | None = Engine(headless_gpu(), method, profile)
        self._meter: Meter | None = None
        self._last: GpuFields | None = None
        self._cycle: Cycle | None = None

    def process(self, frame: Frame | Array) -> Fields:
        """`frame` may be an (h, w, 3) array of sRGB codes: uint8, uint16, or floats in 0..1.

        A frame that is earlier than the last, or of another size, is decided from itself.
        """
        engine = self._open_engine()
        picture = picture_of(frame)
        if self._last and isinstance(frame, Frame) and picture.time < self._last.time:
            self.reset()
        cycle = cycle_after(self._cycle, picture, engine.display)
        with engine.gpu:
            self._last, self._cycle = engine.render(cycle), cycle
            return public(self._last.download(engine.gpu).result())

    def measure(
        self,
        eye_speed: float | str = USUAL_SPEED,
        *,
        direction: float | str = "right",
        viewing_distance: float | None = None,
        exposure: int | None = None,
        smear: bool = False,
    ) -> dict[str, float]:
        """The last frame's figures.

        eye_speed: pixels a frame, or text such as "30deg/s", "pursuit" or "saccade".
        direction: "right", "up", "left", "down", or degrees anticlockwise from right.
        viewing_distance: metres; the display's own by default.
        exposure: cycles that the eye sums where their order changes: 3, or 1 in a saccade.
        smear: spread each field over the eye's travel while it is lit, in place of an instant flash.
        """
        engine = self._open_engine()
        if self._last is None:
            raise FieldlightError("there is nothing to measure yet. Call process() first")
        self._meter = self._meter or Meter(engine.gpu, engine.layout.display)
        return self._meter.measure(self._last, Eye.parse(eye_speed, direction, viewing_distance, exposure, smear))

    def reset(self) -> None:
        """Forget earlier frames, as after a seek."""
        self._open_engine().restart()
        self._cycle = None

    def close(self) -> None:
        """Free the GPU memory. Fields stay valid."""
        if self._engine:
            with self._engine.gpu as gpu:
                self._engine = self._meter = self._last = self._cycle = None
                gpu.empty_pools()

    def __repr__(self) -> str:
        if self._engine is None:
            return "<Processor, closed>"
        method, display = self._engine.method, self._engine.layout.display
        fields, controller = " ".join(method.fields), method.options["controller"]
        return f"<Processor {method.name}: {fields}, controller {controller}, on {display.name}>"

    def __enter__(self) -> "Processor":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open_engine(self) -> Engine:
        if self._engine is None:
            raise FieldlightError("this processor is closed. Make a new one")
        return self._engine
