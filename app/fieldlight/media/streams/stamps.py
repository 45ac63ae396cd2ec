"""From the stamps of decoded frames to times that rise."""

import heapq
from collections import deque
from collections.abc import Iterator

import av

from fieldlight.media.streams.splices import MOST_REORDERED

Timed = tuple[av.VideoFrame, float]

# Frames that a decoder's threads may hold, beside those that it reorders.
_MOST_AWAITED = 128


class StampSorter:
    """Deals stamps out to frames in rising order.

    AVI, and whatever was copied from it or from a raw stream, stamps frames in the order in which they are stored.
    A frame is held back only while an earlier stamp is still in the decoder, so a sound file meets no delay.
    """

    def __init__(self) -> None:
        self._awaited: deque[int] = deque(maxlen=_MOST_AWAITED)
        self._frames: deque[av.VideoFrame] = deque()
        self._stamps: list[int] = []

    def expect(self, stamp: int) -> None:
        self._awaited.append(stamp)

    def sorted(self, frames: list[av.VideoFrame]) -> Iterator[av.VideoFrame]:
        for frame in frames:
            self._frames.append(frame)
            if frame.pts is not None:
                heapq.heappush(self._stamps, frame.pts)
                if frame.pts in self._awaited:
                    self._awaited.remove(frame.pts)
            while self._frames and (len(self._frames) > MOST_REORDERED + 1 or not self._must_wait()):
                yield self._deal()

    def rest(self) -> Iterator[av.VideoFrame]:
        while self._frames:
            yield self._deal()

    def _must_wait(self) -> bool:
        return bool(self._stamps and self._awaited) and min(self._awaited) < self._stamps[0]

    def _deal(self) -> av.VideoFrame:
        frame = self._frames.popleft()
        if frame.pts is not None:
            frame.pts = dealt = heapq.heappop(self._stamps)
            # What is earlier still belongs to a packet that gave no frame.
            self._awaited = deque((stamp for stamp in self._awaited if stamp > dealt), _MOST_AWAITED)
        return frame


def seconds_shown(frame: av.VideoFrame, time_base: float, rate: float) -> float:
    return (frame.duration or 0) * time_base or 1 / rate


def with_times(frames: Iterator[av.VideoFrame], time_base: float, origin: float, rate: float) -> Iterator[Timed]:
    """Seconds from `origin`, always rising. A stamp that is missing or doesn't rise is replaced.

    The stamps after it are left alone, so that a frame's time doesn't depend on where the reading began.
    """

    def stamped(frame: av.VideoFrame | None) -> float | None:
        return None if frame is None or frame.pts is None else frame.pts * time_base - origin

    previous: float | None = None
    expected = 0.0
    following = None
    while (frame := following or next(frames, None)) is not None:
        time, following = stamped(frame), None
        if time is None:
            time = expected
        elif previous is not None and time <= previous + 1e-9:
            following = next(frames, None)
            later = stamped(following)
            time = min(expected, (previous + later) / 2) if later and later > previous + 1e-9 else expected
        previous, expected = time, time + seconds_shown(frame, time_base, rate)
        yield frame, time
