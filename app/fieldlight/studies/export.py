"""Any view of an input or a recording, as a picture or a video."""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, count, islice
from pathlib import Path

from PIL import Image

from fieldlight.arrays import Array
from fieldlight.engine.cycles import read_cycles, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.files import atomic_path
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.source import upload_picture
from fieldlight.measure.eye import Eye
from fieldlight.measure.following import FollowingEye, PictureMotion
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.picture import Picture
from fieldlight.media.source import TIME_TOLERANCE, Source
from fieldlight.motion.lazy_motion import motion_after
from fieldlight.motion.true_motion import reference_flow
from fieldlight.recording.original import Original
from fieldlight.recording.reader import RecordingReader
from fieldlight.studies.strobe_warning import StrobeWarning
from fieldlight.views.catalogue import EYE_VIEWS, SLOW_SECONDS_PER_FIELD, STAND_INS
from fieldlight.views.labels import named_tiles, with_error_scale, with_field_names
from fieldlight.views.movie import MOVIE_SUFFIXES, write_movie
from fieldlight.views.shot import Shot, steady_anchor
from fieldlight.wording import counted

_PICTURE_OPTIONS = {".png": {}, ".jpg": {"quality": 92, "subsampling": 0}, ".jpeg": {"quality": 92, "subsampling": 0}}
# WCAG 2 allows three flashes a second.
_CALM_FIELD_RATE, _FASTEST_CALM_FIELD_RATE = 2.0, 3.0
_FIELD_VIEWS = ("sequential", "slow", "lc", "backlight")
_STEPS_PER_FADE = 12
_STILL_SECONDS = 2
# A panned still's usual cycles are too few to watch.
PAN_SECONDS = 2
# The time of each picture, and what it shows.
_Shots = Iterator[tuple[float, GpuFields, Shot]]


@dataclass(frozen=True)
class Export:
    path: Path
    view: str
    eye: Eye
    field: int | None = None  # from 0
    field_rate: float | None = None
    has_labels: bool = False

    def __post_init__(self) -> None:
        if not self.is_movie and self.path.suffix.casefold() not in _PICTURE_OPTIONS:
            endings = ", ".join([*MOVIE_SUFFIXES, *_PICTURE_OPTIONS])
            raise FieldlightError(f"{self.path}: the name must end in one of {endings}")
        if (self.field is not None or self.field_rate) and self.view not in _FIELD_VIEWS:
            raise FieldlightError("--field and --field-rate go with --view sequential, slow, lc or backlight")
        if self.has_labels and self.view not in ("fields", "error", *_FIELD_VIEWS):
            raise FieldlightError("--labels goes with --view fields, error, backlight, lc, sequential or slow")
        if self.follows and self.view not in (*EYE_VIEWS, "motion"):
            raise FieldlightError("--eye-speed follow goes with --view eye, error or motion")

    @property
    def follows(self) -> bool:
        return isinstance(self.eye, FollowingEye)

    @property
    def needs_motion(self) -> bool:
        return self.follows or self.view == "motion"

    @property
    def is_movie(self) -> bool:
        return self.path.suffix.casefold() in MOVIE_SUFFIXES

    @property
    def shows_fields_in_turn(self) -> bool:
        return self.is_movie and self.field is None and (self.view in ("sequential", "slow") or bool(self.field_rate))


# A cycle's fields, at its own time, and the motion that the view needs.
Drawn = tuple[GpuFields, PictureMotion | None]


def processed(engine: Engine, source: Source, excerpt: Excerpt, export: Export | None = None) -> Iterator[Drawn]:
    """A cycle on its own is given time to settle."""
    settles = excerpt.frames == 1 or excerpt.is_a_still(source)
    follows, shows_motion = export and export.follows, export and export.view == "motion"
    if export and not export.is_movie:
        excerpt = replace(excerpt, on_screen=True)
        if not excerpt.frames:
            # Motion is found only once a second frame has come.
            finds_motion = (shows_motion or engine.method.options["motion"]) and not source.is_still
            further = math.ceil((excerpt.cycle_rate or source.rate) / source.rate) if finds_motion else 0
            excerpt, settles = replace(excerpt, frames=1 + further), True
    cycles = read_cycles(source, excerpt, engine.display, partial(reference_flow, keeps=False) if follows else None)
    found = None
    for cycle, fields in engine.run(settled(cycles, engine.method) if settles else cycles):
        # An eye follows the true motion. Without one, the motion view shows what the methods find.
        found = motion_after(found, cycle.picture)
        motion = cycle.true_motion if follows else found.vectors if shows_motion else None
        vectors = motion(cycle.seconds) if motion else None
        yield replace(fields, time=cycle.time), None if vectors is None else PictureMotion(vectors)


def replayed(gpu: Gpu, recording: RecordingReader, export: Export, start: float, frames: int | None) -> Iterator[Drawn]:
    """From the first frame at or after `start`, or for a picture from the one that is showing then."""
    times = recording.steady_times()
    if not export.is_movie:
        first = bisect_right([*times, times[-1] + 1 / recording.rate], start + TIME_TOLERANCE) - 1
    else:
        first = bisect_left(times, start - TIME_TOLERANCE)
    if first == len(times):
        raise FieldlightError(f"{recording.path} has no frame at or after {start:g} s. Give an earlier --start")
    originals = _originals(recording, first, export.view) if export.view in STAND_INS else None
    for time, fields in zip(times[first:], islice(recording.fields(first), frames), strict=False):
        with gpu:
            uploaded = GpuFields.upload(gpu, replace(fields, time=time))
            uploaded.target = upload_picture(gpu, next(originals)) if originals else None
        yield uploaded, None


def _originals(recording: RecordingReader, first: int, view: str) -> Iterator[Picture]:
    try:
        yield from Original(recording).pictures(first)
    except FieldlightError as error:
        raise FieldlightError(
            f"{recording.path}: the {view} view needs the original, but {error}. "
            f"Use --view {STAND_INS[view]}, or, if it was made from a file, put that file beside it unchanged"
        ) from error


def write_export(export: Export, gpu: Gpu, frames: Iterator[Drawn], rate: float, is_still: bool) -> None:
    """A picture shows the last of the frames."""
    first = next(frames)
    if export.field is not None and export.field >= (fields := first[0]).layout.count:
        raise FieldlightError(f"--field {export.field + 1}: this method has {counted(fields.layout.count, 'field')}")
    frames = chain([first], frames)
    with atomic_path(export.path) as temporary:
        if export.shows_fields_in_turn:
            field_rate = export.field_rate or _CALM_FIELD_RATE
            rate = field_rate * (_STEPS_PER_FADE if export.view == "slow" else 1)
            write_movie(temporary, _watched(export, gpu, _in_turn(export, frames, rate), field_rate), rate)
        elif not export.is_movie:
            ((_, fields, shot),) = _whole(export, gpu, iter(deque(frames, maxlen=1)))
            picture = _picture(export, gpu, fields, shot)
            Image.fromarray(picture).save(temporary, None, **_PICTURE_OPTIONS[export.path.suffix.casefold()])
        elif is_still:
            ((_, fields, shot),) = _whole(export, gpu, frames)
            picture = _picture(export, gpu, fields, shot)
            write_movie(temporary, ((n / rate, picture) for n in range(round(_STILL_SECONDS * rate))), rate)
        else:
            write_movie(temporary, _watched(export, gpu, _whole(export, gpu, frames)), rate)


def _whole(export: Export, gpu: Gpu, frames: Iterator[Drawn]) -> _Shots:
    view, anchor = export.view, None
    if view in ("sequential", "slow"):
        view = "fields" if export.field is None else "sequential"
    for fields, motion in frames:
        anchor = steady_anchor(gpu, fields, anchor, export.eye) if view in EYE_VIEWS else 0
        yield fields.time, fields, Shot(view, export.field, export.eye, anchor, motion=motion)


def _in_turn(export: Export, frames: Iterator[Drawn], rate: float) -> _Shots:
    steps, numbers = _STEPS_PER_FADE if export.view == "slow" else 1, count()
    for fields, _ in frames:
        for step in range(steps * fields.layout.count):
            shot = Shot(export.view, step // steps, seconds=step / steps * SLOW_SECONDS_PER_FIELD)
            yield next(numbers) / rate, fields, shot


def _watched(export: Export, gpu: Gpu, shots: _Shots, field_rate: float = 0) -> Iterator[tuple[float, Array]]:
    strobe = StrobeWarning(gpu)
    for time, fields, shot in shots:
        strobe.see_picture(fields, shot, time)
        yield time, _picture(export, gpu, fields, shot)
    # A video may be too short to count as a strobe, and then be played in a loop.
    strobe.warn(field_rate if field_rate > _FASTEST_CALM_FIELD_RATE else None)


def _picture(export: Export, gpu: Gpu, fields: GpuFields, shot: Shot) -> Array:
    picture = shot.render(gpu, fields)
    if not export.has_labels:
        return picture
    if shot.view == "error":
        return with_error_scale(picture)
    if shot.field is None:
        return with_field_names(picture, fields.names)
    return named_tiles([picture], [fields.names[shot.field]])
