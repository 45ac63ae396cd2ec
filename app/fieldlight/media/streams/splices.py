"""One clock for picture and sound, in a stream whose time stamps start again where recordings were joined."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from av.container import InputContainer
from av.video.stream import VideoStream

from fieldlight.media.source import USUAL_RATE

# The most frames that a codec may show out of their stored order.
MOST_REORDERED = 16
LONGEST_BROADCAST_GAP = 10.0
_MAY_JUMP = 0x200  # AVFMT_TS_DISCONT
# Stamps that FFmpeg has to guess may step back by less than this.
_VIDEO_JITTER, _SOUND_JITTER = 0.5, 0.1
# How far apart in a file the picture and sound of one moment may lie.
_INTERLEAVE_SECONDS = 2.0


def may_jump(container: InputContainer) -> bool:
    """Broadcast formats can be cut and joined as bytes. A long step forward in them is a splice, not a pause."""
    return bool(container.format.flags & _MAY_JUMP)


def spliced(container: InputContainer, video: VideoStream, packets: Iterator[Any], sound: Any = None) -> Iterator[Any]:
    """The packets of `video`, or else of `sound`, restamped so that each part's picture follows on from the last."""
    clock = _VideoClock(video, container)
    follower = _SoundClock(clock)
    packets = (packet for packet in packets if packet.size)
    ahead: deque[Any] = deque()
    while (packet := ahead.popleft() if ahead else next(packets, None)) is not None:
        if packet.stream_index == video.index:
            clock.drop_wild_guess(packet)
            if clock.is_splice(packet):
                clock.splice(_first_shown(packet, ahead, packets))
            clock.restamp(packet)
            if sound is None:
                yield packet
        elif sound is not None and packet.stream_index == sound.index:
            yield from follower.restamped(packet)
    yield from follower.release()


def _first_shown(first: Any, ahead: deque[Any], packets: Iterator[Any]) -> int:
    """The earliest stamp of a part. An open group of pictures shows some frames before its first."""
    stamps, looked = [first.pts], 0
    while len(stamps) <= MOST_REORDERED:
        if looked == len(ahead):
            if (packet := next(packets, None)) is None:
                break
            ahead.append(packet)
        packet, looked = ahead[looked], looked + 1
        if packet.stream_index == first.stream_index and packet.pts is not None:
            if packet.is_keyframe or packet.pts > first.pts:
                break
            stamps.append(packet.pts)
    return int(min(stamps))


def _shift(packet: Any, ticks: int) -> None:
    if ticks and packet.pts is not None:
        packet.pts += ticks
    if ticks and packet.dts is not None:
        packet.dts += ticks


class _VideoClock:
    """Counts in ticks of the stream's time base."""

    def __init__(self, stream: VideoStream, container: InputContainer) -> None:
        self.tick = float(stream.time_base or 1)
        self.offset = self.end = self.spliced_at = 0
        self._jumps = may_jump(container)
        self._has_guesses = container.format.name == "mpeg"
        self._unstamped = 0
        self._usual_step = round(1 / float(stream.guessed_rate or USUAL_RATE) / self.tick)
        self._latest: int | None = None
        self._decoded: int | None = None

    def drop_wild_guess(self, packet: Any) -> None:
        """A program stream leaves stamps out. FFmpeg takes one from a later packet, which may be the next part's."""
        is_stamped = packet.pts is not None and packet.dts is not None
        if self._has_guesses and is_stamped and (packet.pts - packet.dts) * self.tick > LONGEST_BROADCAST_GAP:
            packet.pts, self._unstamped = None, packet.duration or self._usual_step

    def is_splice(self, packet: Any) -> bool:
        if packet.pts is None or self._latest is None:
            return False
        shown = packet.pts + self.offset
        if packet.dts is None or self._decoded is None:
            back = (self._latest - shown) * self.tick if packet.is_keyframe else 0
        else:
            back = (self._decoded - packet.dts - self.offset) * self.tick
        if self._jumps and min(-back, (shown - self.end) * self.tick) > LONGEST_BROADCAST_GAP:
            return True
        if packet.is_keyframe:
            return bool(back > 0 and shown <= self._latest)
        return self._jumps and back > _VIDEO_JITTER

    def splice(self, first_shown: int) -> None:
        self.spliced_at, self._unstamped = self.end + self._unstamped, 0
        self.offset = self.spliced_at - first_shown

    def restamp(self, packet: Any) -> None:
        _shift(packet, self.offset)
        self._decoded = packet.dts
        if packet.pts is not None and (self._latest is None or packet.pts > self._latest):
            self._latest, self.end = packet.pts, packet.pts + (packet.duration or self._usual_step)


class _SoundClock:
    """Takes the picture's offset at the sound's own break, which may come before or after the picture's."""

    def __init__(self, video: _VideoClock) -> None:
        self._video = video
        self._offset = 0
        self._previous: float | None = None
        self._waiting: list[Any] = []
        self._waiting_since = 0

    def restamped(self, packet: Any) -> Iterator[Any]:
        video, step = self._video, 0.0
        if packet.pts is not None:
            time = float(packet.pts * packet.time_base)
            step, self._previous = (0 if self._previous is None else time - self._previous), time
        if not -_SOUND_JITTER < step < LONGEST_BROADCAST_GAP:
            yield from self.release()
            self._waiting_since = video.end
        elif not self._waiting:
            if (video.end - video.spliced_at) * video.tick > _INTERLEAVE_SECONDS:
                self._offset = video.offset
            yield self._shifted(packet)
            return
        self._waiting.append(packet)
        if video.offset != self._offset or (video.end - self._waiting_since) * video.tick > _INTERLEAVE_SECONDS:
            yield from self.release()

    def release(self) -> Iterator[Any]:
        waiting, self._waiting = self._waiting, []
        if waiting:
            self._offset = self._video.offset
        yield from map(self._shifted, waiting)

    def _shifted(self, packet: Any) -> Any:
        _shift(packet, round(self._offset * self._video.tick / packet.time_base))
        return packet
