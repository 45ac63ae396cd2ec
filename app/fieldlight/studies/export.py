"""What an export is to show, and the fields for it: from an input or from a recording."""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from fieldlight.engine.cycles import Cycle, read_cycles, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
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
from fieldlight.views import gif
from fieldlight.views.catalogue import EYE_VIEWS, STAND_INS
from fieldlight.views.movie import MOVIE_SUFFIXES

PICTURE_OPTIONS = {".png": {}, ".jpg": {"quality": 92, "subsampling": 0}, ".jpeg": {"quality": 92, "subsampling": 0}}
_FIELD_VIEWS = ("sequential", "slow", "lc", "backlight")
# A panned still's usual cycles are too few to watch.
PAN_SECONDS = 2


@dataclass(frozen=True)
class Export:
    path: Path
    view: str
    eye: Eye
    field: int | None = None  # from 0
    field_rate: float | None = None
    has_labels: bool = False
    sides: tuple[str, ...] = ()  # the captions of a split's left and right

    def __post_init__(self) -> None:
        if not self.is_movie and self.path.suffix.casefold() not in PICTURE_OPTIONS:
            endings = ", ".join([*MOVIE_SUFFIXES, ".gif", *PICTURE_OPTIONS])
            raise FieldlightError(f"{self.path}: the name must end in one of {endings}")
        if (self.field is not None or self.field_rate) and self.view not in _FIELD_VIEWS:
            raise FieldlightError("--field and --field-rate go with --view sequential, slow, lc or backlight")
        if self.has_labels and not (self.sides or self.shows_fields or self.view == "error"):
            raise FieldlightError(
                "--labels goes with --split, or --view fields, error, backlight, lc, sequential or slow"
            )
        if self.follows and self.view not in (*EYE_VIEWS, "motion"):
            raise FieldlightError("--eye-speed follow goes with --view eye, error or motion")
        if self.is_gif and self.shows_fields_in_turn and (self.field_rate or 0) > gif.FASTEST_RATE:
            raise FieldlightError(
                f"a GIF shows at most {gif.FASTEST_RATE:g} pictures a second. Lower --field-rate, or write a video"
            )

    @property
    def follows(self) -> bool:
        return isinstance(self.eye, FollowingEye)

    @property
    def needs_motion(self) -> bool:
        return self.follows or self.view == "motion"

    @property
    def is_gif(self) -> bool:
        return self.path.suffix.casefold() == ".gif"

    @property
    def is_movie(self) -> bool:
        return self.is_gif or self.path.suffix.casefold() in MOVIE_SUFFIXES

    @property
    def shows_fields(self) -> bool:
        return self.view in ("fields", *_FIELD_VIEWS)

    @property
    def shows_fields_in_turn(self) -> bool:
        return self.is_movie and self.field is None and (self.view in ("sequential", "slow") or bool(self.field_rate))


# A cycle's fields, at its own time, and the motion that the view needs.
Drawn = tuple[GpuFields, PictureMotion | None]


def processed(engine: Engine, source: Source, excerpt: Excerpt, export: Export | None = None) -> Iterator[Drawn]:
    return (drawn for (drawn,) in processed_by_each([engine], source, excerpt, export))


def processed_by_each(
    engines: Sequence[Engine], source: Source, excerpt: Excerpt, export: Export | None = None
) -> Iterator[tuple[Drawn, ...]]:
    """The input is read once, as it may be a pipe. A cycle on its own is given time to settle."""
    settles = excerpt.frames == 1 or excerpt.is_a_still(source)
    follows, shows_motion = bool(export and export.follows), bool(export and export.view == "motion")
    if export and not export.is_movie:
        excerpt = replace(excerpt, on_screen=True)
        if not excerpt.frames:
            # Motion is found only once a second frame has come.
            compensates = any(engine.method.options["motion"] for engine in engines)
            finds_motion = (shows_motion or compensates) and not source.is_still
            further = math.ceil((excerpt.cycle_rate or source.rate) / source.rate) if finds_motion else 0
            excerpt, settles = replace(excerpt, frames=1 + further), True
    cycles = read_cycles(source, excerpt, engines[0].display, partial(reference_flow, keeps=False) if follows else None)
    runs = (
        _drawn(engine, settled(own, engine.method) if settles else own, follows, shows_motion)
        for engine, own in zip(engines, _shared(cycles, len(engines)), strict=True)
    )
    yield from zip(*runs, strict=True)


def _shared(cycles: Iterator[Cycle], readers: int) -> list[Iterator[Cycle]]:
    """`itertools.tee` would hold on to dozens of pictures that have been read."""
    queues = [deque[Cycle]() for _ in range(readers)]

    def read(own: deque[Cycle]) -> Iterator[Cycle]:
        while True:
            if not own:
                if (cycle := next(cycles, None)) is None:
                    return
                for queue in queues:
                    queue.append(cycle)
            yield own.popleft()

    return list(map(read, queues))


def _drawn(engine: Engine, cycles: Iterator[Cycle], follows: bool, shows_motion: bool) -> Iterator[Drawn]:
    found = None
    for cycle, fields in engine.run(cycles):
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
