"""The motion that an eye follows in each cycle: a pan's, which is known, and a video's own, from the reference flow."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import cache, partial
from itertools import chain, groupby, islice, pairwise, repeat
from typing import TYPE_CHECKING

import numpy as np

from fieldlight.arrays import Array
from fieldlight.media.cycles import read_cycles
from fieldlight.media.panning import PannedSource, scrolled
from fieldlight.media.picture import Picture
from fieldlight.media.source import Source

if TYPE_CHECKING:
    from fieldlight.motion.reference_flow import ReferenceFlow

# Gives (rows, columns, 2) pixels a cycle over the picture, right and down. The flow is found only if it is called.
Vectors = Callable[[], Array]
_LONGEST_HOLD = 3  # frames
_AT_REST = np.zeros((1, 1, 2), np.float32)


def cycles_with_motion(
    source: Source,
    start: float,
    cycles: int | None,
    cycle_rate: float | None,
    cycle_seconds: float,
    flow: Callable[[], "ReferenceFlow"],
    on_screen: bool = False,
) -> Generator[tuple[Picture, Vectors], None, None]:
    """The pictures of `read_cycles`. A cycle lasts `cycle_seconds` of the video, as `Engine.cycle_seconds` has it."""
    panned = source if isinstance(source, PannedSource) else None
    unpanned = panned.unpanned if panned else source
    if unpanned.is_still:
        pan = np.full((1, 1, 2), panned.pan if panned else 0, np.float32)
        yield from zip(read_cycles(source, start, cycles, cycle_rate, on_screen), repeat(lambda: pan))
        return
    # Up to the next picture, so that a frame's motion doesn't depend on where the reading stops.
    further = cycles and cycles + math.ceil(_LONGEST_HOLD * (cycle_rate or source.rate) / source.rate)
    with closing(read_cycles(unpanned, start, further, cycle_rate, on_screen)) as pictures:
        moving = islice(_with_flow(pictures, cycle_seconds, flow()), cycles)
        yield from _scrolled(moving, panned.pan, cycle_rate or source.rate) if panned else moving


def _with_flow(
    pictures: Iterable[Picture], cycle_seconds: float, flow: "ReferenceFlow"
) -> Iterator[tuple[Picture, Vectors]]:
    earlier = None
    for hold, later in pairwise(chain(_holds(pictures, flow), [[]])):
        vectors = cache(partial(_vectors, flow, earlier, hold[0], later[0] if later else None, cycle_seconds))
        yield from zip(hold, repeat(vectors))
        earlier = hold[0]


def _holds(pictures: Iterable[Picture], flow: "ReferenceFlow") -> Iterator[list[Picture]]:
    """The cycles that show each picture. Animation and converted film repeat frames, and the eye glides on."""
    hold: list[Picture] = []
    for picture, cycles in groupby(pictures):
        if hold and (len(set(hold)) == _LONGEST_HOLD or not flow.is_repeat(hold[0], picture)):
            yield hold
            hold = []
        hold += cycles
    yield hold


def _vectors(
    flow: "ReferenceFlow", earlier: Picture | None, picture: Picture, later: Picture | None, cycle_seconds: float
) -> Array:
    """Towards the next frame; before a cut or the end, from the last."""
    for other, sign in ((later, 1), (earlier, -1)):
        if other and (travel := flow.between(picture, other)) is not None:
            seconds = abs(other.time - picture.time) or cycle_seconds
            return travel * np.float32(sign * cycle_seconds / seconds)
    return _AT_REST


def _scrolled(
    moving: Iterable[tuple[Picture, Vectors]], pan: tuple[float, float], rate: float
) -> Iterator[tuple[Picture, Vectors]]:
    """As `PannedSource.scroll`."""
    cycle = None
    for picture, vectors in moving:
        cycle = round(picture.time * rate) if cycle is None else cycle + 1
        right, down = cycle * pan[0], cycle * pan[1]
        yield scrolled(picture, right, down), partial(_with_pan, vectors, pan, np.divide((right, down), picture.size))


def _with_pan(vectors: Vectors, pan: tuple[float, float], scrolled_shares: Array) -> Array:
    own = vectors()
    right, down = (scrolled_shares % 1 * own.shape[1::-1]).round().astype(int)
    return np.roll(own, (down, right), (0, 1)) + np.array(pan, np.float32)


def reference_flow(keeps: bool = True) -> "ReferenceFlow":
    from fieldlight.motion.reference_flow import ReferenceFlow  # OpenCV is slow to import.

    return ReferenceFlow(keeps)
