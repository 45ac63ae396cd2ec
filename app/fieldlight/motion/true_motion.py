"""The motion that an eye follows in each cycle: a pan's, which is known, and a video's own, from the reference flow."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import chain, groupby, pairwise
from typing import TYPE_CHECKING

import numpy as np

from fieldlight.arrays import Array
from fieldlight.media.picture import Picture

if TYPE_CHECKING:
    from fieldlight.motion.reference_flow import ReferenceFlow

# For a cycle of so many seconds: (rows, columns, 2) pixels over the picture, right and down. Only a call finds them.
Vectors = Callable[[float], Array]

LONGEST_HOLD = 3  # frames
_AT_REST = np.zeros((1, 1, 2), np.float32)


def with_true_motion(pictures: Iterable[Picture], flow: "ReferenceFlow | None") -> Iterator[tuple[Picture, Vectors]]:
    """There is a picture for each cycle. Without a flow, only a pan counts."""
    if flow is None:
        yield from ((picture, partial(_with_pan, lambda _: _AT_REST, picture)) for picture in pictures)
        return
    earlier = None
    for hold, later in pairwise(chain(_holds(pictures, flow), [[]])):
        own = cache(partial(_vectors, flow, earlier, hold[0].frame, later[0].frame if later else None))
        yield from ((picture, partial(_with_pan, own, picture)) for picture in hold)
        earlier = hold[0].frame


def _holds(pictures: Iterable[Picture], flow: "ReferenceFlow") -> Iterator[list[Picture]]:
    """The cycles that show each picture. Animation and converted film repeat frames, and the eye glides on."""
    hold: list[Picture] = []
    for frame, cycles in groupby(pictures, lambda picture: picture.frame):
        if hold and (len({each.frame for each in hold}) == LONGEST_HOLD or not flow.is_repeat(hold[0].frame, frame)):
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


def _with_pan(vectors: Vectors, picture: Picture, cycle_seconds: float) -> Array:
    own, scroll = vectors(cycle_seconds), picture.scroll
    if scroll is None:
        return own
    shares = np.multiply(scroll.pan, scroll.steps) / picture.size % 1
    right, down = (shares * own.shape[1::-1]).round().astype(int)
    return np.roll(own, (down, right), (0, 1)) + np.array(scroll.pan, np.float32)


def reference_flow(keeps: bool = True) -> "ReferenceFlow":
    from fieldlight.motion.reference_flow import ReferenceFlow  # OpenCV is slow to import.

    return ReferenceFlow(keeps)
