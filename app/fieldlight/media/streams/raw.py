"""Headerless video, as test sequences come: one frame's samples after another's."""

import logging
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

import av

from fieldlight.errors import FieldlightError
from fieldlight.media.convert import Converter
from fieldlight.media.source import TIME_TOLERANCE, InputOptions, Pictures, Source
from fieldlight.media.streams.raw_format import raw_format
from fieldlight.wording import counted, noun_for

_CHECK = "Check --input-size and --input-format"
_log = logging.getLogger(__name__)


class RawSource(Source):
    def __init__(self, name: str, target: Path | BinaryIO, options: InputOptions) -> None:
        self.name, self._target = name, target
        self._format = raw_format(name, options)
        self.rate, self.is_seekable = self._format.rate, isinstance(target, Path)
        self._converter = Converter(name, options)
        try:
            blank = av.VideoFrame(*self._format.size, self._format.pixels)
            self._frame_bytes: int = self._codec("w").encode(blank)[0].size
        except (av.FFmpegError, ValueError) as error:
            raise FieldlightError(f"{name}: raw {self._format} can't be read. {_CHECK}") from error
        if isinstance(target, Path):
            self.frame_count, left = divmod(target.stat().st_size, self._frame_bytes)
            self._check_end(self.frame_count, left)
            self.is_still = self.frame_count == 1
            self.duration = None if self.is_still else self.frame_count / self.rate

    def pictures(self, start: float = 0.0) -> Pictures:
        decoder, first = self._codec("r"), int((start + TIME_TOLERANCE) * self.rate)
        for number, samples in self._frames(first):
            (frame,) = decoder.decode(av.Packet(samples))
            yield self._converter.convert(frame, number / self.rate)

    def _frames(self, first: int) -> Iterator[tuple[int, bytes]]:
        if isinstance(self._target, Path):
            assert self.frame_count
            first = min(first, self.frame_count - 1)
            with self._target.open("rb") as file:
                file.seek(first * self._frame_bytes)
                yield from ((number, file.read(self._frame_bytes)) for number in range(first, self.frame_count))
            return
        for number in count():
            samples = self._target.read(self._frame_bytes)
            if len(samples) < self._frame_bytes:
                self._check_end(number, len(samples))
                return
            if number >= first:
                yield number, samples

    def _check_end(self, frames: int, left: int) -> None:
        sizes = f"{self._format}, which takes {self._frame_bytes:,} bytes"
        if not frames:
            verb = noun_for(left, "byte is", "bytes are")
            raise FieldlightError(f"{self.name}: {left:,} {verb} less than one frame of {sizes}. {_CHECK}")
        if left:
            spare = counted(left, "byte")
            _log.warning("%s has %s left after its last whole frame of %s. %s", self.name, spare, sizes, _CHECK)

    def _codec(self, mode: Any) -> Any:
        codec: Any = av.CodecContext.create("rawvideo", mode)
        codec.width, codec.height = self._format.size
        codec.pix_fmt = self._format.pixels
        return codec
