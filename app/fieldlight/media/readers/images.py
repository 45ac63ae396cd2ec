"""Sources made of still pictures: one file, a numbered sequence, or an animated picture."""

import re
from pathlib import Path

from fieldlight.errors import FieldlightError
from fieldlight.media.colour.headers import HEADER_BYTES, read_header
from fieldlight.media.convert import Converter
from fieldlight.media.picture import Picture
from fieldlight.media.readers.animation import AnimationSource
from fieldlight.media.readers.decoded import Animation, Decoded
from fieldlight.media.readers.dispatch import Undecodable, decoding, read_file
from fieldlight.media.readers.stills import open_image, read_still
from fieldlight.media.source import TIME_TOLERANCE, USUAL_RATE, InputOptions, Pictures, Source
from fieldlight.media.streams.container import first_frame

_COUNTER = re.compile(r"(.*)%(0\d+)?d(.*)")


def image_source(path: Path, options: InputOptions, name: str | None = None) -> Source | None:
    """None if the file is for FFmpeg: a video, an animated GIF or PNG, or a format with no other reader."""
    name = name or str(path)
    content = _read_file(path, name)
    if isinstance(content, Animation) and len(content.delays) > 1:
        return AnimationSource(name, content, options)
    if content is None:
        image = open_image(path)
        if image is None:
            return None
        with image:
            if image.format in ("GIF", "PNG") and getattr(image, "is_animated", False):
                return None
    return ImageFiles(name, [path], options, content)


def _read_file(path: Path, name: str) -> Decoded | Animation | None:
    try:
        return read_file(path, name)
    except Undecodable as error:
        # Pillow can still read the top of a plain TIFF that is cut short.
        image = open_image(path) if error.kind == "TIFF" else None
        if image is None:
            raise
        with image:
            if image.mode not in ("1", "L", "P", "RGB", "RGBA", "CMYK"):
                raise
        return None


def sequence_paths(pattern: Path) -> list[Path] | None:
    """The files that match a name such as `shot%04d.png`, in the order of their numbers."""
    counter = _COUNTER.fullmatch(pattern.name)
    if not counter or not pattern.parent.is_dir():
        return None
    before, after = (re.escape(part.replace("%%", "%")) for part in (counter[1], counter[3]))
    wanted = re.compile(rf"{before}(\d{{{int(counter[2] or 1)},}}){after}")
    found = ((wanted.fullmatch(path.name), path) for path in pattern.parent.iterdir())
    return [path for _, path in sorted((int(match[1]), path) for match, path in found if match)]


def sequence_source(pattern: Path, options: InputOptions) -> Source | None:
    paths = sequence_paths(pattern)
    if paths is None:
        return None
    if not paths:
        raise FieldlightError(f"{pattern}: no such file, and no numbered pictures match it. Check the name")
    return ImageFiles(str(pattern), paths, options)


class ImageFiles(Source):
    def __init__(
        self, name: str, paths: list[Path], options: InputOptions, first: Decoded | Animation | None = None
    ) -> None:
        """`first` is the first file's content, if it has been read already."""
        self.name = name
        self.rate = options.rate or USUAL_RATE
        self.frame_count = len(paths)
        self.is_still = len(paths) == 1
        self.duration = None if self.is_still else len(paths) / self.rate
        self._paths = paths
        self._converter = Converter(name, options)
        self._first = self._convert(first, name, 0.0) if first else next(self._read(0))

    def pictures(self, start: float = 0.0) -> Pictures:
        first = min(int((start + TIME_TOLERANCE) * self.rate), len(self._paths) - 1)
        if first == 0:
            yield self._first
        yield from self._read(max(first, 1))

    def _read(self, first: int) -> Pictures:
        for index, path in enumerate(self._paths[first:], first):
            content, time = _read_file(path, str(path)), index / self.rate
            yield self._convert(content, str(path), time) if content else self._read_common(path, time)

    def _convert(self, content: Decoded | Animation, name: str, time: float) -> Picture:
        with decoding(name, "picture"):
            samples, tags, orientation = content if isinstance(content, Decoded) else next(content.frames_from(0))
        return self._converter.convert_samples(samples, tags, time, orientation)

    def _read_common(self, path: Path, time: float) -> Picture:
        image = open_image(path)
        if image is None:
            frame = first_frame(path)
            with path.open("rb") as file:
                return self._converter.convert(frame, time, read_header(file.read(HEADER_BYTES)))
        with image:
            samples, tags, orientation = read_still(image, path)
        return self._converter.convert_samples(samples, tags, time, orientation)
