"""Which picture each cycle of a display shows."""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice, repeat

from fieldlight.media.inputs import expected_frames, read_pictures
from fieldlight.media.panning import PannedSource
from fieldlight.media.picture import Picture
from fieldlight.media.source import Pictures, Source

STILL_SECONDS = 1.0
# Matroska rounds time stamps to the millisecond. That must not make a frame miss its cycle.
_STAMP_SECONDS = 0.001


def cycles_before(seconds: float, cycle_rate: float) -> int:
    """How many cycles have begun before a frame that comes `seconds` after the first."""
    return math.ceil(seconds * cycle_rate - min(_STAMP_SECONDS * cycle_rate, 0.5))


def at_cycle_rate(pictures: Iterator[Picture], cycle_rate: float, last_seconds: float) -> Pictures:
    """For each cycle, the picture that is on screen as it begins. A repeated picture is the same object."""
    showing, done = next(pictures), 0
    origin = showing.time
    for following in chain(pictures, [None]):
        end = following.time if following else showing.time + last_seconds
        due = max(1, cycles_before(end - origin, cycle_rate))
        yield from repeat(showing, due - done)
        showing, done = following or showing, max(due, done)


def given_cycle_rate(source: Source, cycle_rate: float | None) -> float | None:
    """Cycles to a second of the input, unless that is left to the display. A pan is given in pixels a cycle."""
    return cycle_rate or (source.rate if isinstance(source, PannedSource) else None)


def is_one_cycle(source: Source, cycles: int | None, cycle_rate: float | None) -> bool:
    """Such a cycle is given time to settle."""
    return cycles == 1 or (source.is_still and not cycle_rate)


def read_cycles(
    source: Source,
    start: float = 0.0,
    cycles: int | None = None,
    cycle_rate: float | None = None,
    on_screen: bool = False,
) -> Generator[Picture, None, None]:
    """A picture for each of at most `cycles` cycles. Without a rate, each frame is one cycle."""
    if cycle_rate is None:
        yield from read_pictures(source, start, cycles, on_screen)
    elif isinstance(source, PannedSource) and source.unpanned.is_still:
        yield from read_pictures(source.at_cycle_rate(cycle_rate), start, cycles, on_screen)
    elif isinstance(source, PannedSource):
        with closing(read_cycles(source.unpanned, start, cycles, cycle_rate, on_screen)) as pictures:
            yield from source.scroll(pictures, cycle_rate)
    elif source.is_still:
        (picture,) = read_pictures(source, start, 1, on_screen)
        yield from repeat(picture, cycles or math.ceil(STILL_SECONDS * cycle_rate))
    else:
        # An endless source stops at its nominal end unless it is asked for a number of frames.
        frames = math.ceil(cycles * source.rate / cycle_rate) + 1 if cycles and source.is_endless else None
        with closing(read_pictures(source, start, frames, on_screen)) as pictures:
            yield from islice(at_cycle_rate(pictures, cycle_rate, 1 / source.rate), cycles)


def expected_cycles(
    source: Source, start: float = 0.0, cycles: int | None = None, cycle_rate: float | None = None
) -> int | None:
    """An estimate of how many pictures `read_cycles` will give, for progress bars."""
    if cycle_rate is None or source.usual_frames:
        return expected_frames(source, start, cycles)
    if source.is_still:
        return cycles or math.ceil(STILL_SECONDS * cycle_rate)
    frames = expected_frames(source, start)
    if frames is None or (cycles and source.is_endless):
        return cycles
    total = cycles_before(frames / source.rate, cycle_rate)
    return min(total, cycles or total)
