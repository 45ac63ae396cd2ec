"""Video files, pipes and cameras as sources."""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import Any

import av

from fieldlight.errors import FieldlightError
from fieldlight.media.colour.stream_tags import read_stream_tags
from fieldlight.media.convert import Converter
from fieldlight.media.source import TIME_TOLERANCE, USUAL_RATE, InputOptions, Pictures, Source
from fieldlight.media.streams.container import main_video_stream, not_media, open_container
from fieldlight.media.streams.decode import decode_frames, deinterlaced
from fieldlight.media.streams.seeking import last_moment, must_skim
from fieldlight.media.streams.splices import MOST_REORDERED, may_jump
from fieldlight.media.streams.stamps import Timed, seconds_shown, with_times

# Above this, a "rate" is only the container's clock.
_FASTEST_RATE = 500
# An index may land past the point or between key frames: then go further back.
_LEAD_SECONDS = (0.0, 2.0, 15.0, 120.0)
# Without an index, FFmpeg lands on any packet. The key frame before it is seldom further back than this.
_BROADCAST_KEY_SECONDS = 10.0
# A key frame's stamp and deinterlacing depend on the frames before it, so a seek must run in past it.
_RUN_IN_FRAMES = 2
# After a seek in these formats, FFmpeg gives the first few packets the wrong stamps.
_SLOW_TO_SETTLE = ("asf", "mpeg")
# Their frames are drawn over earlier ones, whatever the key frame flags say.
_ANIMATIONS = ("gif", "apng")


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
        for lead in _LEAD_SECONDS if self._can_jump else ():
            seek = start - lead - self._run_in / self.rate
            if seek > 0:
                with closing(self._decode(seek, lead)) as frames:
                    landed = list(islice(frames, self._run_in))
                    if len(landed) == self._run_in and landed[-1][1] <= start + TIME_TOLERANCE:
                        yield from chain(landed[-1:], frames)
                        return
        if opening and first:
            yield first
            yield from opening
        elif self.is_seekable:
            yield from self._decode(0.0)
        else:
            raise FieldlightError(f"{self.name} can be read only once. Save it to a file first")

    def _decode(self, seek: float | None, lead: float = 0.0) -> Generator[Timed, None, None]:
        """Decode from near `seek` seconds. With None, from the top, and learn about the stream on the way.

        The key frame to begin with is looked for from `lead` seconds earlier still.
        """
        with open_container(self.name, self._target) as container:
            stream = main_video_stream(container, self.name)
            time_base = float(stream.time_base or 0)
            stamp = int((seek + self._origin) / time_base) if seek else None
            if stamp is not None and not self._skims:
                lead += _BROADCAST_KEY_SECONDS if may_jump(container) else 0
                try:
                    container.seek(stamp - round(min(lead, seek or 0) / time_base), stream=stream)
                except (av.FFmpegError, OverflowError):
                    return
            frames = decode_frames(container, stream, self.name, stamp)
            if seek:
                frames = dropwhile(lambda frame: not frame.key_frame or frame.pts is None, frames)
            if seek is None:
                ahead = list(islice(frames, 2))
                self._describe(container, stream, [frame.pts for frame in ahead])
                frames = chain(ahead, frames)
                del ahead
            if self._options.rate:
                timed: Iterator[Timed] = ((frame, index / self.rate) for index, frame in enumerate(frames))
            else:
                timed = with_times(frames, time_base, self._origin, self.rate)
            yield from deinterlaced(self._noting_the_end(timed, 0 if self._options.rate else time_base))

    def _noting_the_end(self, frames: Iterator[Timed], time_base: float) -> Iterator[Timed]:
        """Headers may be wrong or silent about the length. The last frame isn't."""
        end = None
        for frame, time in frames:
            end = time + seconds_shown(frame, time_base, self.rate)
            yield frame, time
        if end:
            self.duration = end

    def _describe(self, container: Any, stream: Any, first_stamps: list[int | None]) -> None:
        rates = [float(rate or 0) for rate in (self._options.rate, stream.average_rate, stream.guessed_rate)]
        self.rate = next((rate for rate in rates if 0 < rate <= _FASTEST_RATE), USUAL_RATE)
        stamps = [stamp for stamp in first_stamps if stamp is not None]
        self._origin = float(stamps[0] * stream.time_base) if stamps else 0.0
        self._has_timestamps = len(set(stamps)) == 2 and not self._options.rate
        self.is_still = len(first_stamps) == 1
        self.frame_count = stream.frames or None
        self._can_jump = self.is_seekable and self._has_timestamps and container.format.name not in _ANIMATIONS
        self._skims = self._can_jump and must_skim(container, self._target)
        settles_slowly = container.format.name in _SLOW_TO_SETTLE and not self._skims
        self._run_in = _RUN_IN_FRAMES + (MOST_REORDERED if settles_slowly else 0)
        if self._skims and may_jump(container) and (end := last_moment(self.name, self._target)) is not None:
            self.duration = end - self._origin
        elif self._has_timestamps and stream.duration:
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
