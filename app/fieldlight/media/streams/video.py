"""Video files, pipes and cameras as sources."""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import Any

import av

from fieldlight.errors import FieldlightError
from fieldlight.media.colour.stream_tags import read_stream_tags
from fieldlight.media.convert import Converter
from fieldlight.media.declarations import Declarations
from fieldlight.media.source import TIME_TOLERANCE, USUAL_RATE, InputOptions, Pictures, Source
from fieldlight.media.streams import interlace, rates
from fieldlight.media.streams.container import Device, main_video_stream, not_media, open_container
from fieldlight.media.streams.decode import Damage, decode_frames, read_packets
from fieldlight.media.streams.field_flags import overlooked_field_order
from fieldlight.media.streams.seeking import from_key_frame, has_no_stamps, last_moment, must_skim
from fieldlight.media.streams.splices import MOST_REORDERED, may_jump
from fieldlight.media.streams.stamps import Timed, seconds_shown, with_times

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
        self._declarations = Declarations(name)
        self._top_field_first: bool | None = None  # of separately coded fields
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
            damage = Damage(self.name)
            packets = read_packets(container, stream, damage)
            if seek is None:
                frames = self._first_pass(container, stream, packets, damage)
            else:
                packets = packets if stamp is None else from_key_frame(packets, stamp)
                frames = decode_frames(stream, packets, damage, self._declarations)
                if seek:
                    frames = dropwhile(lambda frame: not frame.key_frame or frame.pts is None, frames)
                frames = self._whole_frames(frames)
            if frames is None:
                return
            if self._options.rate:
                timed: Iterator[Timed] = ((frame, index / self.rate) for index, frame in enumerate(frames))
            else:
                timed = with_times(frames, time_base, self._origin, self.rate)
            timed = self._noting_the_end(timed, time_base if self._trusts_durations else 0)
            yield from interlace.deinterlaced(timed, self._field_order)

    def _whole_frames(self, pictures: Iterator[av.VideoFrame]) -> Iterator[av.VideoFrame]:
        return pictures if self._top_field_first is None else interlace.woven(pictures, self._top_field_first)

    def _first_pass(
        self, container: Any, stream: Any, packets: Iterator[Any], damage: Damage
    ) -> Iterator[av.VideoFrame] | None:
        """The frames from the top, having learnt about the stream from the first of them. None if there are none."""
        is_hasty = isinstance(self._target, Device) or self._options.as_first_release
        wanted = 1 if is_hasty else rates.packets_to_time(container, stream, self.is_seekable)
        held, are_all = rates.first_packets(packets, wanted)
        steps = [] if is_hasty else rates.steps_between(held, are_all, float(stream.time_base or 0))
        field_order = stream.codec_context.field_order  # before the decoder has its say
        frames = decode_frames(stream, chain(iter(held), packets), damage, self._declarations)
        if (first := next(frames, None)) is None:
            return None
        has_fields = first.interlaced_frame and stream.codec_context.name in interlace.FIELDS_AS_PICTURES
        if has_fields and not self._options.as_first_release:
            self._top_field_first = interlace.is_top_field(first)
        frames = self._whole_frames(chain(iter([first]), frames))
        ahead = list(islice(frames, 2))
        self._describe_rate(stream, steps, ahead)
        self._describe_fields(container, stream, field_order, first)
        self._describe_times(container, stream, [frame.pts for frame in ahead])
        aspect = stream.sample_aspect_ratio or stream.codec_context.sample_aspect_ratio or 1
        tags = read_stream_tags(container, stream, memoryview(held[0]))
        self._converter = Converter(self.name, self._options, float(aspect), tags, self._declarations)
        return chain(iter(ahead), frames)

    def _noting_the_end(self, frames: Iterator[Timed], time_base: float) -> Iterator[Timed]:
        """Headers may be wrong or silent about the length. The last frame isn't."""
        end = None
        for frame, time in frames:
            end = time + seconds_shown(frame, time_base, self.rate)
            yield frame, time
        if end:
            self.duration = end

    def _describe_rate(self, stream: Any, steps: list[float], first_frames: list[av.VideoFrame]) -> None:
        stated = rates.header_rate(stream)
        packet_rate = rates.rate_of(steps, stated, float(stream.codec_context.framerate or 0))
        pictures_per_frame = 1 if self._top_field_first is None else 2
        self._own_rate = packet_rate / pictures_per_frame
        if steps and rates.has_a_packet_a_field(stream, packet_rate, first_frames):
            self._own_rate = float(stream.codec_context.framerate)
        self.rate = self._options.rate or self._own_rate
        # A header whose rate is wrong has its counts and its frames' lengths wrong too.
        is_as_stated = packet_rate == (stated or USUAL_RATE)
        self._trusts_durations = (
            is_as_stated and (stream.average_rate or 0) < 2 * packet_rate and not self._options.rate
        )
        self.frame_count = (stream.frames // pictures_per_frame or None) if is_as_stated else None

    def _describe_fields(self, container: Any, stream: Any, field_order: int, first: av.VideoFrame) -> None:
        """The container's field order counts where the frames have none.

        FFmpeg also guesses one from the stream itself, and takes the repeated fields of soft telecine for interlacing.
        """
        is_guess = may_jump(container) or has_no_stamps(container)
        is_film = math.isclose(self._own_rate, rates.PULLDOWN * (stream.codec_context.framerate or 0), rel_tol=0.02)
        is_overruled = first.interlaced_frame or is_guess or is_film or self._options.as_first_release
        self._field_order = None if is_overruled else interlace.FIELD_ORDERS.get(field_order)
        if self.is_seekable and not (is_overruled or self._field_order):
            self._field_order = overlooked_field_order(self._target, container.format.name, stream.index)

    def _describe_times(self, container: Any, stream: Any, first_stamps: list[int | None]) -> None:
        stamps = [stamp for stamp in first_stamps if stamp is not None]
        self._origin = float(stamps[0] * stream.time_base) if stamps else 0.0
        self._has_timestamps = len(set(stamps)) == 2 and not self._options.rate
        self.is_still = len(first_stamps) == 1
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
