"""Any view of an input or a recording, as a picture or a video."""

import logging
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from PIL import Image

from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.files import atomic_path
from fieldlight.gpu.context import Gpu
from fieldlight.measure.eye import Eye
from fieldlight.media.cycles import given_cycle_rate, read_cycles
from fieldlight.media.source import TIME_TOLERANCE, Source
from fieldlight.pipeline.engine import Engine
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.recording.reader import RecordingReader
from fieldlight.views.catalogue import SLOW_SECONDS_PER_FIELD
from fieldlight.views.movie import MOVIE_SUFFIXES, write_movie
from fieldlight.views.shot import Shot, steady_anchor

_PICTURE_OPTIONS = {".png": {}, ".jpg": {"quality": 92, "subsampling": 0}, ".jpeg": {"quality": 92, "subsampling": 0}}
# WCAG 2 allows three flashes a second.
_CALM_FIELD_RATE, _FASTEST_CALM_FIELD_RATE = 2.0, 3.0
_STEPS_PER_FADE = 12
_STILL_SECONDS = 2
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Export:
    path: Path
    view: str
    eye: Eye
    field: int | None = None  # from 0
    field_rate: float | None = None

    def __post_init__(self) -> None:
        if not self.is_movie and self.path.suffix.casefold() not in _PICTURE_OPTIONS:
            endings = ", ".join([*MOVIE_SUFFIXES, *_PICTURE_OPTIONS])
            raise FieldlightError(f"{self.path}: the name must end in one of {endings}")
        if (self.field is not None or self.field_rate) and self.view not in ("sequential", "slow", "lc", "backlight"):
            raise FieldlightError("--field and --field-rate go with --view sequential, slow, lc or backlight")

    @property
    def is_movie(self) -> bool:
        return self.path.suffix.casefold() in MOVIE_SUFFIXES

    @property
    def shows_fields_in_turn(self) -> bool:
        return self.is_movie and self.field is None and (self.view in ("sequential", "slow") or bool(self.field_rate))


def processed(
    engine: Engine, source: Source, start: float, cycles: int | None, cycle_rate: float | None = None
) -> Iterator[GpuFields]:
    """A cycle on its own is given time to settle. With a rate, each has its own time and not its source frame's."""
    engine.run_at(given_cycle_rate(source, cycle_rate))
    is_alone = cycles == 1 or (source.is_still and not cycle_rate)
    pictures = read_cycles(source, start, cycles, cycle_rate)
    for number, fields in enumerate(map(engine.settle, pictures) if is_alone else engine.cycles(pictures)):
        yield replace(fields, time=start + number / cycle_rate) if cycle_rate else fields


def replayed(gpu: Gpu, recording: RecordingReader, start: float, frames: int | None) -> Iterator[GpuFields]:
    times = recording.steady_times()
    first = next((number for number, time in enumerate(times) if time >= start - TIME_TOLERANCE), None)
    if first is None:
        raise FieldlightError(f"{recording.path} has no frame at or after {start:g} s. Give an earlier --start")
    for time, fields in zip(times[first:], islice(recording.fields(first), frames), strict=False):
        with gpu:
            uploaded = GpuFields.upload(gpu, replace(fields, time=time))
        yield uploaded


def write_export(export: Export, gpu: Gpu, frames: Iterator[GpuFields], rate: float, is_still: bool) -> None:
    """A picture shows the last of the frames."""
    first = next(frames)
    if export.field is not None and export.field >= first.layout.count:
        raise FieldlightError(f"--field {export.field + 1}: this method has {first.layout.count} fields")
    frames = chain([first], frames)
    with atomic_path(export.path) as temporary:
        if export.shows_fields_in_turn:
            field_rate = export.field_rate or _CALM_FIELD_RATE
            if field_rate > _FASTEST_CALM_FIELD_RATE:
                _log.warning("at %g fields a second this video flashes, which can trigger seizures", field_rate)
            rate = field_rate * (_STEPS_PER_FADE if export.view == "slow" else 1)
            write_movie(temporary, ((n / rate, p) for n, p in enumerate(_in_turn(export, gpu, frames))), rate)
        elif not export.is_movie:
            ((_, picture),) = _whole(export, gpu, iter(deque(frames, maxlen=1)))
            Image.fromarray(picture).save(temporary, None, **_PICTURE_OPTIONS[export.path.suffix.casefold()])
        elif is_still:
            ((_, picture),) = _whole(export, gpu, frames)
            write_movie(temporary, ((n / rate, picture) for n in range(round(_STILL_SECONDS * rate))), rate)
        else:
            write_movie(temporary, _whole(export, gpu, frames), rate)


def _whole(export: Export, gpu: Gpu, frames: Iterator[GpuFields]) -> Iterator[tuple[float, Array]]:
    view, anchor = export.view, None
    if view in ("sequential", "slow"):
        view = "fields" if export.field is None else "sequential"
    for fields in frames:
        anchor = steady_anchor(gpu, fields, anchor, export.eye) if view in ("eye", "error") else 0
        yield fields.time, Shot(view, export.field, export.eye, anchor).render(gpu, fields)


def _in_turn(export: Export, gpu: Gpu, frames: Iterator[GpuFields]) -> Iterator[Array]:
    steps = _STEPS_PER_FADE if export.view == "slow" else 1
    for fields in frames:
        for step in range(steps * fields.layout.count):
            yield Shot(export.view, step // steps, seconds=step / steps * SLOW_SECONDS_PER_FIELD).render(gpu, fields)
