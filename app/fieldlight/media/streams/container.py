"""Opening files, pipes and cameras with FFmpeg, and choosing the stream to show."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.stream import VideoStream

from fieldlight import limits
from fieldlight.errors import FieldlightError
from fieldlight.media.colour.png_tags import is_animated_png

# FFmpeg would draw any text file as terminal art.
_TEXT_ART = ("tty", "bin", "xbin", "adf", "idf")


@dataclass(frozen=True)
class Device:
    driver: str
    location: str
    options: dict[str, str] = field(default_factory=dict)
    advice: str = "Check that it is connected, and that no other program is using it"


class DeviceRefused(FieldlightError):
    """It may still open with other options."""


class NotMedia(FieldlightError):
    """There is no sign of a picture in it."""


def open_container(name: str, target: Any) -> InputContainer:
    """Open a path, a binary stream or a device. Names are never read as protocols or patterns."""
    options = {"protocol_whitelist": "file", "pattern_type": "none", "max_pixels": str(limits.PICTURE_PIXELS)}
    location = f"file:{target}" if isinstance(target, Path) else target
    driver = None
    if isinstance(target, Device):
        driver, location, options = target.driver, target.location, options | target.options
    try:
        if isinstance(target, Path) and target.is_file() and is_animated_png(target):
            driver = "apng"
        container = av.open(location, "r", format=driver, options=options, metadata_errors="replace")
    except (av.FFmpegError, OSError) as error:
        if isinstance(target, Device):
            raise DeviceRefused(f"{name}: can't be opened: {error.strerror}. {target.advice}") from error
        if isinstance(error, PermissionError):
            raise FieldlightError(f"{name}: can't be opened: {error.strerror}") from error
        raise not_media(name) from error
    if container.format.name in _TEXT_ART:
        container.close()
        raise not_media(name)
    return container


def not_media(name: str) -> FieldlightError:
    return NotMedia(f"{name}: not a video or a picture, or damaged beyond reading. Give a media file, or pattern:demo")


def main_video_stream(container: InputContainer, name: str) -> VideoStream:
    """The default stream, or else the largest. Cover art doesn't count."""
    streams = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
    if not streams and container.streams.audio:
        raise NotMedia(f"{name}: audio only, with no video stream. Give a video or a picture")
    streams = [stream for stream in streams if stream.codec_context is not None]
    if not streams:
        raise not_media(name)
    stream = max(streams, key=lambda s: (bool(s.disposition & Disposition.default), s.width * s.height))
    if stream.width and stream.height:
        limits.check_picture_size(stream.width, stream.height, name)
    return stream


def first_frame(path: Path) -> av.VideoFrame:
    with open_container(str(path), path) as container:
        stream = main_video_stream(container, str(path))
        try:
            return next(container.decode(stream))
        except (av.FFmpegError, StopIteration) as error:
            raise not_media(str(path)) from error
