"""Sources made of still pictures: one file, a numbered sequence, or an animation that only Pillow reads."""

import re
from pathlib import Path

from PIL import ImageSequence

from fieldlight.errors import FieldlightError
from fieldlight.media.container import first_frame, not_media
from fieldlight.media.convert import Converter
from fieldlight.media.source import TIME_TOLERANCE, USUAL_RATE, InputOptions, Pictures, Source
from fieldlight.media.stills import open_image, read_still

_COUNTER = re.compile(r"(.*)%(0\d+)?d(.*)")


def image_source(path: Path, options: InputOptions) -> Source | None:
    """None if the file is for FFmpeg: a video, an animated GIF or PNG, or a format that Pillow lacks."""
    image = open_image(path)
    if image is None:
        return None
    with image:
        is_animation = image.format not in ("TIFF", "MPO") and getattr(image, "is_animated", False)
        if is_animation:
            return AnimatedWebp(path, options) if image.format == "WEBP" else None
    return ImageFiles(str(path), [path], options)


def sequence_source(pattern: Path, options: InputOptions) -> Source | None:
    """The files that match a name such as `shot%04d.png`, in the order of their numbers."""
    counter = _COUNTER.fullmatch(pattern.name)
    if not counter or not pattern.parent.is_dir():
        return None
    before, after = (re.escape(part.replace("%%", "%")) for part in (counter[1], counter[3]))
    wanted = re.compile(rf"{before}(\d{{{int(counter[2] or 1)},}}){after}")
    found = ((wanted.fullmatch(path.name), path) for path in pattern.parent.iterdir())
    numbered = sorted((int(match[1]), path) for match, path in found if match)
    if not numbered:
        raise FieldlightError(f"{pattern}: no such file, and no numbered pictures match it. Check the name")
    return ImageFiles(str(pattern), [path for _, path in numbered], options)


class ImageFiles(Source):
    def __init__(self, name: str, paths: list[Path], options: InputOptions) -> None:
        self.name = name
        self.rate = options.rate or USUAL_RATE
        self.frame_count = len(paths)
        self.is_still = len(paths) == 1
        self.duration = None if self.is_still else len(paths) / self.rate
        self._paths = paths
        self._converter = Converter(name, options)
        self._first = next(self._read(0))

    def pictures(self, start: float = 0.0) -> Pictures:
        first = min(int((start + TIME_TOLERANCE) * self.rate), len(self._paths) - 1)
        if first == 0:
            yield self._first
        yield from self._read(max(first, 1))

    def _read(self, first: int) -> Pictures:
        for index, path in enumerate(self._paths[first:], first):
            image = open_image(path)
            if image is None:
                yield self._converter.convert(first_frame(path), index / self.rate)
                continue
            with image:
                samples, tags, orientation = read_still(image, path)
            yield self._converter.convert_samples(samples, tags, index / self.rate, orientation)


class AnimatedWebp(Source):
    def __init__(self, path: Path, options: InputOptions) -> None:
        self.name = str(path)
        self._path = path
        self._converter = Converter(self.name, options)

    def pictures(self, start: float = 0.0) -> Pictures:
        image = open_image(self._path)
        if image is None:
            raise not_media(self.name)
        with image:
            time = 0.0
            for page in ImageSequence.Iterator(image):
                samples, tags, orientation = read_still(page, self._path)
                end = time + (page.info.get("duration") or 100) / 1000
                if end > start + TIME_TOLERANCE:
                    yield self._converter.convert_samples(samples, tags, time, orientation)
                time = end
