"""From what the user typed to a source, and from a source to the pictures asked for."""

import io
import os
import re
import sys
import weakref
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

from fieldlight import limits
from fieldlight.errors import FieldlightError
from fieldlight.media.on_screen import from_on_screen
from fieldlight.media.panning import PannedSource
from fieldlight.media.pipes import Pipe
from fieldlight.media.prefetch import prefetch
from fieldlight.media.scenes.patterns import PREFIX, PatternSource
from fieldlight.media.source import TIME_TOLERANCE, InputOptions, Pictures, Source
from fieldlight.media.streams.cameras import open_camera
from fieldlight.media.streams.container import NotMedia
from fieldlight.media.streams.raw import RawSource
from fieldlight.media.streams.raw_format import RAW_SUFFIXES
from fieldlight.media.streams.video import VideoSource

CAMERA = "camera:"
VIDEO_SUFFIXES = re.compile(
    r"\.(3gp|h?26[45]|avi|dv|flv|hevc|ivf|m2?ts|m[24]v|mjpe?g|mkv|mov|mp4|mpe?g|mxf|nut|ogv|ts|vob|webm|wmv|y4m)", re.I
)
STILL_SUFFIXES = re.compile(
    r"\.(a?png|avif|bmp|cin|dpx|exr|gif|hei[cf]|jp2|jpe?g|jxl|p[bgp]m|qoi|tga|tiff?|webp)", re.I
)


def open_source(name: str | os.PathLike[str], options: InputOptions | None = None) -> Source:
    options = options or InputOptions()
    return panned(unpanned_source(os.fspath(name), options), options)


def panned(source: Source, options: InputOptions) -> Source:
    return PannedSource(source, options.pan, options.rate) if options.pan else source


def unpanned_source(name: str, options: InputOptions) -> Source:
    path = Path(name)
    if options.size and min(options.size):
        limits.check_picture_size(*options.size, "--size")
    if name == "-":
        return _piped_source("standard input", sys.stdin.buffer, options)
    if is_camera(name):
        return open_camera(name, name.removeprefix(CAMERA) or "0", options)
    if not path.exists():
        return _source_without_file(name, options)
    if path.is_dir():
        raise FieldlightError(f"{name} is a folder. Give a file, or numbered pictures as {path / '%04d.png'}")
    if not path.is_file():
        return _piped_source(name, path.open("rb"), options)
    if path.stat().st_size == 0:
        raise NotMedia(f"{name}: the file is empty. Give a video or a picture")
    return RawSource(name, path, options) if _is_raw(name, options) else _file_source(name, path, options)


def _is_raw(name: str, options: InputOptions) -> bool:
    """The flags leave alone what is named as another format, so that a comparison can mix the two."""
    suffix = Path(name).suffix.casefold()
    return suffix in RAW_SUFFIXES or (bool(options.raw_size or options.raw_format) and not has_media_suffix(name))


def has_media_suffix(name: str) -> bool:
    return any(suffixes.fullmatch(Path(name).suffix) for suffixes in (VIDEO_SUFFIXES, STILL_SUFFIXES))


def _file_source(name: str, path: Path, options: InputOptions) -> Source:
    if not VIDEO_SUFFIXES.fullmatch(path.suffix):
        # Pillow is slow to import, and video doesn't need it.
        from fieldlight.media.readers.images import image_source

        if source := image_source(path, options, name):
            return source
    return VideoSource(name, path, options)


def _piped_source(name: str, stream: Any, options: InputOptions) -> Source:
    pipe = Pipe(name, stream)
    if _is_raw(name, options):
        return RawSource(name, io.BufferedReader(pipe), options)
    if not pipe.needs_a_file():
        return VideoSource(name, pipe, options)
    path = pipe.saved()
    try:
        source = _file_source(name, path, options)
    except BaseException:
        path.unlink()
        raise
    weakref.finalize(source, path.unlink, missing_ok=True)
    return source


def _source_without_file(name: str, options: InputOptions) -> Source:
    if name.startswith(PREFIX):
        return PatternSource(name, options)
    from fieldlight.media.readers.images import sequence_source

    if source := sequence_source(Path(name), options):
        return source
    raise FieldlightError(f"{name}: no such file. Check the path, or try pattern:demo")


def is_camera(name: str) -> bool:
    return name.startswith((CAMERA, "/dev/video")) and not Path(name).is_file()


def read_pictures(source: Source, start: float = 0.0, frames: int | None = None, on_screen: bool = False) -> Pictures:
    """At most `frames` pictures, decoded ahead on their own thread.

    The first is the first at or after `start` seconds, or with `on_screen` the one that is showing then.
    """
    pictures: Any
    if on_screen and start:
        pictures = from_on_screen(source, start)
    else:
        pictures = (picture for picture in source.pictures(start) if picture.time >= start - TIME_TOLERANCE)
    if frames is None and source.is_endless and (duration := source.duration):
        pictures = takewhile(lambda picture: picture.time < duration - TIME_TOLERANCE, pictures)
    found = False
    for picture in prefetch(islice(pictures, frames or source.usual_frames)):
        found = True
        yield picture
    if not found:
        raise FieldlightError(f"{source.name} has no frame at or after {start:g} s. Give an earlier --start")


def expected_frames(source: Source, start: float = 0.0, frames: int | None = None) -> int | None:
    """An estimate of how many pictures `read_pictures` will give, for progress bars."""
    total = source.frame_count or (round(source.duration * source.rate) if source.duration else None)
    if total is None or (frames and source.is_endless):
        return frames or source.usual_frames
    left = max(1, total - round(start * source.rate))
    return min(left, frames or left)
