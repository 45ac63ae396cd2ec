"""Which picture each cycle of a display shows."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import chain, islice, repeat
from typing import Protocol, TypeVar

from fieldlight.media.inputs import expected_frames, read_pictures
from fieldlight.media.panning import PannedSource, Scroller
from fieldlight.media.source import InputOptions, Pictures, Source

STILL_SECONDS = 1.0
# Matroska rounds time stamps to the millisecond. That must not make a frame miss its cycle.
_STAMP_SECONDS = 0.001


class _Timed(Protocol):
    @property
    def time(self) -> float: ...


T = TypeVar("T", bound=_Timed)


class Repeater:
    """Repeats or drops frames to a cycle rate: each cycle shows the frame that is on screen as it begins."""

    def __init__(self, cycle_rate: float, first_time: float) -> None:
        self._rate, self._first_time, self._cycles = cycle_rate, first_time, 0

    def cycles_until(self, time: float) -> int:
        """How many more begin before a frame that comes then."""
        due = math.ceil((time - self._first_time) * self._rate - min(_STAMP_SECONDS * self._rate, 0.5))
        earlier, self._cycles = self._cycles, max(1, due, self._cycles)
        return self._cycles - earlier


def at_cycle_rate(frames: Iterator[T], cycle_rate: float, last_seconds: float) -> Iterator[T]:
    """A frame for each cycle. A repeated one is the same object."""
    showing = next(frames)
    repeater = Repeater(cycle_rate, showing.time)
    for following in chain(frames, [None]):
        yield from repeat(showing, repeater.cycles_until(following.time if following else showing.time + last_seconds))
        showing = following or showing


@dataclass(frozen=True)
class Excerpt:
    """The part of an input that is to be processed, and how it is read."""

    input: InputOptions = field(default_factory=InputOptions)
    start: float = 0.0
    frames: int | None = None  # the most cycles
    every: int = 1  # all cycles are run, and one in this many is drawn
    cycle_rate: float | None = None  # without it, each frame is one cycle
    on_screen: bool = False  # whether it begins with the frame that is showing at `start`, or with the next

    def pictures(self, source: Source) -> Pictures:
        """One for each cycle."""
        rate, cycles = self.cycle_rate, self.frames
        if rate is None:
            yield from read_pictures(source, self.start, cycles, self.on_screen)
        elif isinstance(source, PannedSource) and source.unpanned.is_still:
            yield from replace(self, cycle_rate=None).pictures(source.at_cycle_rate(rate))
        elif isinstance(source, PannedSource):
            with closing(self.pictures(source.unpanned)) as pictures:
                yield from map(Scroller(source.pan, rate), pictures)
        elif source.is_still:
            (picture,) = read_pictures(source, self.start, 1, self.on_screen)
            yield from repeat(picture, cycles or math.ceil(STILL_SECONDS * rate))
        else:
            # An endless source stops at its nominal end unless it is asked for a number of frames.
            frames = math.ceil(cycles * source.rate / rate) + 1 if cycles and source.is_endless else None
            with closing(read_pictures(source, self.start, frames, self.on_screen)) as pictures:
                yield from islice(at_cycle_rate(pictures, rate, 1 / source.rate), cycles)

    def is_a_still(self, source: Source) -> bool:
        """Then its one cycle is the one on which the method has settled."""
        return source.is_still and not self.cycle_rate

    def expected_cycles(self, source: Source) -> int | None:
        """An estimate, for progress bars."""
        rate, cycles = self.cycle_rate, self.frames
        if rate is None or source.usual_frames:
            return expected_frames(source, self.start, cycles)
        if source.is_still:
            return cycles or math.ceil(STILL_SECONDS * rate)
        frames = expected_frames(source, self.start)
        if frames is None or (cycles and source.is_endless):
            return cycles
        total = Repeater(rate, 0).cycles_until(frames / source.rate)
        return min(total, cycles or total)
