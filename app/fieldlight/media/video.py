"""Video files, pipes and cameras as sources."""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

import av

from fieldlight.errors import FieldlightError
from fieldlight.media.container import main_video_stream, not_media, open_container
from fieldlight.media.convert import Converter
from fieldlight.media.decode import Timed, decode_frames, deinterlaced, with_times
from fieldlight.media.source import TIME_TOLERANCE, USUAL_RATE, InputOptions, Pictures, Source
from fieldlight.media.stream_tags import read_stream_tags

# Above this, a "rate" is only the container's clock.
_FASTEST_RATE = 500
_MAY_JUMP = 0x200  # AVFMT_TS_DISCONT


class VideoSource(Source):
    def __init__(self, name: str, target: Any, options: InputOptions) -> None:
        self.name = name
        self.is_seekable = isinstance(target, Path)
        self._target, self._options = target, options
        self._opening: Generator[Timed, None, None] | None = self._decode(None)
        self._first = next(self._opening, None)
        if self._first is None:
            raise not_media(name)
        # Convert now, so that the first frame fixes the size even after a seek.
        self._converter.convert(*self._first)

    def pictures(self, start: float = 0.0) -> Pictures:
        for frame, time in _from(self._frames_before(start), start):
            yield self._converter.convert(frame, time)

    def _frames_before(self, start: float) -> Iterator[Timed]:
        """Frames from some point at or before `start`."""
        opening, first, self._opening, self._first = self._opening, self._first, None, None
        # An index may land past the point or between key frames: then go further back.
        for lead in (0.0, 2.0, 15.0):
            if self.is_seekable and self._has_timestamps and start > lead:
                with closing(self._decode(start - lead)) as frames:
                    landed = next(frames, None)
                    if landed and landed[0].key_frame and landed[1] <= start + TIME_TOLERANCE:
                        yield from chain([landed], frames)
                        return
        if opening and first:
            yield first
            yield from opening
        elif self.is_seekable:
            yield from self._decode(0.0)
        else:
            raise FieldlightError(f"{self.name} can be read only once. Save it to a file first")

    def _decode(self, seek: float | None) -> Generator[Timed, None, None]:
        """Decode from near `seek` seconds. With None, from the top, and learn about the stream on the way."""
        with open_container(self.name, self._target) as container:
            stream = main_video_stream(container, self.name)
            time_base = float(stream.time_base or 0)
            if seek:
                try:
                    container.seek(int((seek + self._origin) / time_base), stream=stream)
                except (av.FFmpegError, OverflowError):
                    return
            frames = decode_frames(container, stream, self.name)
            if seek is None:
                ahead = list(islice(frames, 2))
                self._describe(container, stream, [frame.pts for frame in ahead])
                frames = chain(ahead, frames)
                del ahead
            if self._options.rate:
                timed: Iterator[Timed] = ((frame, index / self.rate) for index, frame in enumerate(frames))
            else:
                may_jump = bool(container.format.flags & _MAY_JUMP)
                timed = with_times(frames, time_base, self._origin, self.rate, may_jump)
            yield from deinterlaced(timed)

    def _describe(self, container: Any, stream: Any, first_stamps: list[int | None]) -> None:
        rates = [float(rate or 0) for rate in (self._options.rate, stream.average_rate, stream.guessed_rate)]
        self.rate = next((rate for rate in rates if 0 < rate <= _FASTEST_RATE), USUAL_RATE)
        stamps = [stamp for stamp in first_stamps if stamp is not None]
        self._origin = float(stamps[0] * stream.time_base) if stamps else 0.0
        self._has_timestamps = len(set(stamps)) == 2 and not self._options.rate
        self.is_still = len(first_stamps) == 1
        self.frame_count = stream.frames or None
        if self._has_timestamps and stream.duration:
            self.duration = float(stream.duration * stream.time_base)
        elif self._has_timestamps and container.duration:
            self.duration = container.duration / av.time_base
        if container.streams.audio and self.is_seekable and not self._options.rate:
            self.sound = self._target, self._origin
        aspect = stream.sample_aspect_ratio or stream.codec_context.sample_aspect_ratio or 1
        self._converter = Converter(self.name, self._options, float(aspect), read_stream_tags(container, stream))


def _from(frames: Iterator[Timed], start: float) -> Iterator[Timed]:
    """Drop all frames before the last one that begins by `start`."""
    if start > 0:
        showing: list[Timed] = []
        for timed in frames:
            if timed[1] > start + TIME_TOLERANCE:
                showing.append(timed)
                break
            showing = [timed]
        yield from showing
    yield from frames
