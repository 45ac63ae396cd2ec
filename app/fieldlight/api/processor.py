"""Frames and processors: the Python interface."""

import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from fieldlight import resources
from fieldlight.arrays import Array
from fieldlight.display.profile import load_display
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import srgb_codes, upload_picture
from fieldlight.measure.eye import USUAL_SPEED, Eye
from fieldlight.measure.figures import Meter
from fieldlight.media.inputs import open_source, read_pictures
from fieldlight.media.options import input_options
from fieldlight.media.picture import Picture, picture_from_array
from fieldlight.pipeline.engine import Engine
from fieldlight.pipeline.fields import Fields
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.pipeline.method import load_method


def pipelines() -> list[str]:
    """The names of the shipped methods."""
    return resources.shipped_names(resources.PIPELINES)


class Frame:
    """One picture of an input: upright, with square pixels. `read_frames` makes these."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    @property
    def time(self) -> float:
        """Seconds from the start of the input."""
        return self._picture.time

    def rgb(self) -> Array:
        """(h, w, 3) uint8 sRGB codes, from the same shader that feeds a processor."""
        with headless_gpu() as gpu:
            return srgb_codes(gpu, upload_picture(gpu, self._picture))


def read_frames(
    source: str | os.PathLike[str],
    *,
    size: tuple[int, int] | None = None,
    start: float = 0.0,
    transfer: str | None = None,
    primaries: str | None = None,
    matrix: str | None = None,
    range: str | None = None,
    rate: float | None = None,
    pan: tuple[float, float] | None = None,
    raw_size: tuple[int, int] | None = None,
    raw_format: str | None = None,
) -> Iterator[Frame]:
    """The frames of a video, picture, numbered sequence or pattern, from `start` seconds on.

    `size` is (width, height) to scale to, and `pan` scrolls by so many pixels a frame, right and down.
    `raw_size` and `raw_format` describe headerless video whose name doesn't.
    The other arguments override tags, as the `--input-…` flags do.
    """
    tags = {"transfer": transfer, "primaries": primaries, "matrix": matrix, "range": range, "rate": rate}
    options = input_options(size=size, pan=pan, raw_size=raw_size, raw_format=raw_format, **tags)
    pictures = read_pictures(open_source(source, options), start)
    return (Frame(picture) for picture in pictures)


class Processor:
    """Runs one method on one display, and keeps its controller's state from call to call."""

    def __init__(
        self,
        pipeline: str | os.PathLike[str] = "rgbd",
        display: str | os.PathLike[str] = "ideal",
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

    def process(self, frame: Frame | Array) -> Fields:
        """`frame` may be an (h, w, 3) array of sRGB codes: uint8, uint16, or floats in 0..1.

        A frame that is earlier than the last, or of another size, is decided from itself.
        """
        engine = self._open_engine()
        picture = frame._picture if isinstance(frame, Frame) else picture_from_array(frame)
        if self._last and isinstance(frame, Frame) and picture.time < self._last.time:
            engine.restart()
        with engine.gpu:
            self._last = engine.render(picture)
            return self._last.download(engine.gpu).result()

    def measure(
        self,
        eye_speed: float | str = USUAL_SPEED,
        *,
        direction: float | str = "right",
        viewing_distance: float | None = None,
        exposure: int | None = None,
    ) -> dict[str, float]:
        """The last frame's figures.

        eye_speed: pixels a frame, or text such as "30deg/s", "pursuit" or "saccade".
        direction: "right", "up", "left", "down", or degrees anticlockwise from right.
        viewing_distance: metres; the display's own by default.
        exposure: cycles that the eye sums where their order changes: 3, or 1 in a saccade.
        """
        engine = self._open_engine()
        if self._last is None:
            raise FieldlightError("there is nothing to measure yet. Call process() first")
        self._meter = self._meter or Meter(engine.gpu, engine.layout.display)
        return self._meter.measure(self._last, Eye.parse(eye_speed, direction, viewing_distance, exposure))

    def reset(self) -> None:
        """Forget earlier frames, as after a seek."""
        self._open_engine().restart()

    def close(self) -> None:
        """Free the GPU memory. Fields stay valid."""
        if self._engine:
            with self._engine.gpu as gpu:
                self._engine = self._meter = self._last = None
                gpu.images.empty()

    def __enter__(self) -> "Processor":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open_engine(self) -> Engine:
        if self._engine is None:
            raise FieldlightError("this processor is closed. Make a new one")
        return self._engine
