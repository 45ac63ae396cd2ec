"""An export's fields as a picture, a video or a GIF."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, count
from pathlib import Path

from PIL import Image

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.files import atomic_path
from fieldlight.gpu.context import Gpu
from fieldlight.studies.export import PICTURE_OPTIONS, Drawn, Export
from fieldlight.studies.strobe_warning import StrobeWarning
from fieldlight.views.catalogue import EYE_VIEWS, SLOW_SECONDS_PER_FIELD
from fieldlight.views.cell_light import picture_light
from fieldlight.views.gif import TICKS_A_SECOND, GifFrame, gif_frames, write_gif
from fieldlight.views.labels import named_tiles, with_captions, with_error_scale, with_field_names
from fieldlight.views.movie import write_movie
from fieldlight.views.shot import Shot, any_is_tiled, steady_anchor
from fieldlight.views.split import side_by_side, wiped, with_divider
from fieldlight.wording import counted

# WCAG 2 allows three flashes a second.
_CALM_FIELD_RATE, _FASTEST_CALM_FIELD_RATE = 2.0, 3.0
_STEPS_PER_FADE = 12
_STILL_SECONDS = 2
# For each cycle, one method's fields, or those of a split's left and right.
_Frames = Iterator[Sequence[Drawn]]
_Side = tuple[GpuFields, Shot]
# The time of each picture, and what it shows.
_Shots = Iterator[tuple[float, list[_Side]]]


def write_export(export: Export, gpu: Gpu, frames: _Frames, rate: float, is_still: bool) -> None:
    """A picture shows the last of the frames."""
    first = next(frames)
    counts = [fields.layout.count for fields, _ in first]
    if export.field is not None and export.field >= min(counts):
        method = export.sides[counts.index(min(counts))] if export.sides else "this method"
        raise FieldlightError(f"--field {export.field + 1}: {method} has {counted(min(counts), 'field')}")
    frames = chain([first], frames)
    with atomic_path(export.path) as temporary:
        if export.shows_fields_in_turn:
            # Both sides' cycles take as long, so the side with more fields has the field rate.
            field_rate = export.field_rate or _CALM_FIELD_RATE
            steps = _STEPS_PER_FADE * max(counts) if export.view == "slow" else math.lcm(*counts)
            rate = field_rate * steps / max(counts)
            _write_moving(temporary, export, gpu, _in_turn(export, frames, steps, rate), rate, field_rate)
        elif not export.is_movie:
            ((_, sides),) = _whole(export, gpu, iter(deque(frames, maxlen=1)))
            picture = _picture(export, gpu, sides)
            Image.fromarray(picture).save(temporary, None, **PICTURE_OPTIONS[export.path.suffix.casefold()])
        elif is_still:
            ((_, sides),) = _whole(export, gpu, frames)
            picture = _picture(export, gpu, sides)
            repeated = ((n / rate, picture) for n in range(round(_STILL_SECONDS * rate)))
            if export.is_gif:
                write_gif(temporary, gif_frames(repeated, rate))
            else:
                write_movie(temporary, repeated, rate)
        else:
            _write_moving(temporary, export, gpu, _whole(export, gpu, frames), rate)


def _whole(export: Export, gpu: Gpu, frames: _Frames) -> _Shots:
    view, anchors = export.view, dict[int, int]()
    if view in ("sequential", "slow"):
        view = "fields" if export.field is None else "sequential"
    for drawn in frames:
        sides = []
        for side, (fields, motion) in enumerate(drawn):
            anchors[side] = steady_anchor(gpu, fields, anchors.get(side), export.eye) if view in EYE_VIEWS else 0
            sides.append((fields, Shot(view, export.field, export.eye, anchors[side], motion=motion)))
        yield fields.time, sides


def _in_turn(export: Export, frames: _Frames, steps: int, rate: float) -> _Shots:
    """`steps` pictures for each cycle."""

    def shot(fields: GpuFields, step: int) -> Shot:
        passed = step * fields.layout.count
        return Shot(export.view, passed // steps, seconds=passed / steps * SLOW_SECONDS_PER_FIELD)

    numbers = count()
    for drawn in frames:
        for step in range(steps):
            yield next(numbers) / rate, [(fields, shot(fields, step)) for fields, _ in drawn]


def _write_moving(path: Path, export: Export, gpu: Gpu, shots: _Shots, rate: float, field_rate: float = 0) -> None:
    strobe = StrobeWarning(gpu)
    if export.is_gif:
        pictures = ((time, _picture(export, gpu, sides)) for time, sides in shots)
        write_gif(path, _watched_gif(strobe, gif_frames(pictures, rate), is_split=bool(export.sides)))
    else:
        write_movie(path, ((time, _picture(export, gpu, sides)) for time, sides in _watched(strobe, shots)), rate)
    # A video may be too short to count as a strobe, and then be played in a loop.
    strobe.warn(field_rate * (field_rate > _FASTEST_CALM_FIELD_RATE), "this GIF" if export.is_gif else "this video")


def _watched(strobe: StrobeWarning, shots: _Shots) -> _Shots:
    for time, sides in shots:
        strobe.see_picture(sides, time)
        yield time, sides


def _watched_gif(strobe: StrobeWarning, frames: Iterator[GifFrame], is_split: bool) -> Iterator[GifFrame]:
    """It is judged as it will be seen: in its own colours and times, and looping."""
    lights, seconds = [], []
    for frame in frames:
        lights.append(picture_light(frame.picture, 2 if is_split else 1))
        seconds.append(frame.ticks / TICKS_A_SECOND)
        yield frame
    strobe.see_loop(lights, seconds)


def _picture(export: Export, gpu: Gpu, sides: Sequence[_Side]) -> Array:
    picture = _split_picture(export, gpu, sides) if export.sides else _with_names(export, gpu, *sides[0])
    return with_error_scale(picture) if export.has_labels and export.view == "error" else picture


def _with_names(export: Export, gpu: Gpu, fields: GpuFields, shot: Shot) -> Array:
    picture = shot.render(gpu, fields)
    if not export.has_labels or not export.shows_fields:
        return picture
    if shot.field is None:
        return with_field_names(picture, fields.names)
    return named_tiles([picture], [fields.names[shot.field]])


def _split_picture(export: Export, gpu: Gpu, sides: Sequence[_Side]) -> Array:
    captions = list(export.sides)
    if any_is_tiled([fields for fields, _ in sides], [shot for _, shot in sides]):
        left, right = (_with_names(export, gpu, fields, shot) for fields, shot in sides)
        picture, divider = side_by_side(left, right), left.shape[1]
    else:
        left, right = (shot.render(gpu, fields) for fields, shot in sides)
        divider = round(left.shape[1] / 2)
        picture = wiped(left, right, divider)
        for side, (fields, shot) in enumerate(sides):
            captions[side] += "" if shot.field is None else f": {fields.names[shot.field]}"
    picture = with_divider(picture, divider)
    return with_captions(picture, captions, divider) if export.has_labels else picture
