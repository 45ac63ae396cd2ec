"""The flow that methods are judged by. It is finer and slower than theirs, and is never faded out where unsure."""

import hashlib
import math

import cv2
import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.media.picture import Picture
from fieldlight.motion.grey import small_grey

_MOST_PIXELS = 240_000
_SHORTEST_SIDE, _LONGEST_SIDE = 32, 1024
_DETAIL_WINDOW = (15, 15)
# Two pictures are of one shot if their detail correlates this well once the flow has aligned it.
_LEAST_LIKENESS = 0.6
# A repeated frame differs by coding noise alone: by no more than these codes, over any patch of this size.
_REPEAT_MISMATCH, _REPEAT_PATCH = 2, (8, 8)
_KEPT_BYTES = 256 * 1024 * 1024


class ReferenceFlow:
    """It keeps what it finds, for the next method that is run on the same pictures."""

    def __init__(self, keeps: bool = True) -> None:
        self._kept: dict[bytes, Array | None] = {}
        self._room = _KEPT_BYTES if keeps else 0

    def is_repeat(self, picture: Picture, other: Picture) -> bool:
        size = _reduced(picture.size)
        change = cv2.absdiff(small_grey(picture, size), small_grey(other, size))
        return bool(cv2.blur(change, _REPEAT_PATCH).max() <= _REPEAT_MISMATCH)

    def between(self, picture: Picture, other: Picture) -> Array | None:
        """(rows, columns, 2) over `picture`: the pixels right and down to each place in `other`. None at a cut."""
        size = _reduced(picture.size)
        greys = small_grey(picture, size), small_grey(other, size)
        key = hashlib.sha256(b"".join([str(size).encode(), *(grey.tobytes() for grey in greys)])).digest()
        flow = self._kept[key] if key in self._kept else _flow(*greys)
        # The first are kept, not the latest: each method starts again from the beginning.
        if key not in self._kept and self._room > 0:
            self._kept[key] = flow
            self._room -= 0 if flow is None else flow.nbytes
        return None if flow is None else flow * np.divide(picture.size, size, dtype=np.float32)


def _reduced(picture: Size) -> Size:
    scale = min(1.0, math.sqrt(_MOST_PIXELS / picture.area))
    return Size(*(max(_SHORTEST_SIDE, min(round(side * scale), _LONGEST_SIDE)) for side in picture))


def _flow(grey: Array, other: Array) -> Array | None:
    if np.array_equal(grey, other):
        return np.zeros((1, 1, 2), np.float16)
    search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    search.setFinestScale(0)
    flow = search.calc(grey, other, None)
    return flow.astype(np.float16) if _likeness(grey, other, flow) >= _LEAST_LIKENESS else None


def _likeness(grey: Array, other: Array, flow: Array) -> float:
    """Of the detail, so that a fade is no cut. What leaves the picture doesn't count."""
    rows, columns = np.indices(grey.shape, np.float32)
    places = columns + flow[..., 0], rows + flow[..., 1]
    stays = cv2.remap(np.ones_like(grey), *places, cv2.INTER_NEAREST)
    ours, theirs = _detail(grey) * stays, cv2.remap(_detail(other), *places, cv2.INTER_LINEAR)
    return float((ours * theirs).sum() / max(math.sqrt((ours**2).sum() * (theirs**2).sum()), 1e-6))


def _detail(grey: Array) -> Array:
    return cv2.subtract(grey, cv2.blur(grey, _DETAIL_WINDOW), dtype=cv2.CV_32F)
