"""How far each part of a picture has come since the picture before.

Dense inverse search (Kroeger and others, 2016) finds the flow. Its blur at the edges of moving things is then cut
back, and it fades to none wherever it explains the change little better than standing still does.
"""

import math

import cv2
import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.media.picture import Picture
from fieldlight.motion.grey import small_grey
from fieldlight.motion.motion import Motion

# Distances are in pixels of the reduced picture, and mismatches in its 8-bit codes.
_REDUCED_PIXELS = 32_000
_SHORTEST_SIDE, _LONGEST_SIDE = 16, 512
_NEIGHBOUR_REACHES = (9, 4)
_WINDOW, _SURROUNDINGS = (5, 5), (25, 25)
_SURROUNDINGS_WEIGHT = 0.5
_ROUNDING_MISMATCH = 0.4
# Where trust is whole and where it is gone, for the mismatch that is left: as a share of that without motion, and
# over the whole picture as a share of its detail.
_OF_UNMOVED, _OF_ALL_DETAIL = (0.7, 0.95), (0.5, 0.72)
_SLOWEST = 0.05
_MOST_FRAMES_A_PICTURE, _REPEAT_MISMATCH = 3, 0.5


class FlowTracker:
    """Animation and converted film hold each picture for a few frames. Their motion goes on through the repeats."""

    def __init__(self) -> None:
        self._search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_ULTRAFAST)
        self._search.setFinestScale(0)
        self._earlier: tuple[Array, float, Size] | None = None
        self._step: Array | None = None  # if the video is known to repeat pictures
        self._has_moved = False
        self._frames = 0  # that have shown the earlier picture

    def follow(self, picture: Picture) -> Motion | None:
        """Give each picture in turn. None where nothing is found to move."""
        grey = small_grey(picture, _reduced(picture.size))
        earlier, self._earlier = self._earlier, (grey, picture.time, picture.size)
        if earlier is None or earlier[2] != picture.size:
            self._step, self._has_moved = None, False
            return None
        seconds, travel = max(0.0, picture.time - earlier[1]), self._travel(earlier[0], grey, picture.size)
        if travel is not None:
            frames = self._frames if self._has_moved else 1
            step = travel / np.float32(frames)
            self._step, self._has_moved, self._frames = step if frames > 1 else None, True, 1
            return Motion(travel, step, seconds)
        self._frames += 1
        if self._frames > _MOST_FRAMES_A_PICTURE or cv2.absdiff(earlier[0], grey).mean() > _REPEAT_MISMATCH:
            self._step, self._has_moved = None, False
        return None if self._step is None else Motion(np.zeros_like(self._step), self._step, seconds)

    def _travel(self, earlier: Array, later: Array, picture: Size) -> Array | None:
        if np.array_equal(earlier, later):
            return None
        match, size = _Match(earlier, later), Size.of(later)
        # From the new picture back to the old, so that each vector lies where its thing is now.
        back = match.trusted(match.sharpened(self._search.calc(later, earlier, None)))
        if not back.any():
            return None
        return cv2.multiply(back, (-picture.width / size.width, -picture.height / size.height, 0, 0))


def _reduced(picture: Size) -> Size:
    scale = min(1.0, math.sqrt(_REDUCED_PIXELS / picture.area))
    return Size(*(max(_SHORTEST_SIDE, min(round(side * scale), _LONGEST_SIDE)) for side in picture))


def _falling(value: Array | float, whole: float, none: float) -> Array:
    return np.clip((none - value) / (none - whole), 0, 1, dtype=np.float32)


class _Match:
    """Judges flows that lead from `later` back to `earlier`."""

    def __init__(self, earlier: Array, later: Array) -> None:
        self._earlier, self._later = earlier, later
        self._places = cv2.merge(list(np.indices(later.shape, np.float32)[::-1]))

    def sharpened(self, flow: Array) -> Array:
        """Each vector gives way to one from a little way off, if that fits better."""
        best, (rows, columns) = self._mismatch(flow), self._later.shape
        for reach in _NEIGHBOUR_REACHES:
            padded = cv2.copyMakeBorder(flow, reach, reach, reach, reach, cv2.BORDER_REPLICATE)
            for top, left in ((0, reach), (2 * reach, reach), (reach, 0), (reach, 2 * reach)):
                rival = padded[top : top + rows, left : left + columns]
                mismatch = self._mismatch(rival)
                cv2.copyTo(rival, cv2.compare(cv2.add(mismatch, 1), best, cv2.CMP_LT), flow)
                best = cv2.min(best, mismatch)
        return cv2.medianBlur(flow, 3)

    def trusted(self, flow: Array) -> Array:
        """Cuts, noise and newly uncovered ground match nothing, and a fade matches as well without motion."""
        moved, unmoved = (self._unexplained(earlier) for earlier in (self._moved(flow), self._earlier))
        detail = self._unexplained(np.zeros_like(self._later))
        # A search finds chance matches in any picture, but not all over it.
        trust = _falling(float(moved.mean() / detail.mean()), *_OF_ALL_DETAIL) * _falling(moved / unmoved, *_OF_UNMOVED)
        trust *= _falling(cv2.magnitude(*cv2.split(flow)), 2 * _SLOWEST, _SLOWEST)
        return flow * cv2.merge([trust, trust])

    def _moved(self, flow: Array) -> Array:
        places = cv2.add(self._places, flow)
        return cv2.remap(self._earlier, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    def _mismatch(self, flow: Array) -> Array:
        return cv2.blur(cv2.absdiff(self._moved(flow), self._later), _WINDOW)

    def _unexplained(self, earlier: Array) -> Array:
        change = cv2.subtract(self._later, earlier, dtype=cv2.CV_32F)
        mismatch = abs(change - cv2.blur(change, _SURROUNDINGS))  # A change of brightness is no mismatch.
        # A flat patch can't tell, and follows its surroundings.
        surroundings = _SURROUNDINGS_WEIGHT * cv2.blur(mismatch, _SURROUNDINGS)
        return cv2.blur(mismatch, _WINDOW) + surroundings + _ROUNDING_MISMATCH


def fastest_nearby(vectors: Array, reach: int) -> Array:
    """For each axis, the largest movement within `reach` cells, with its sign."""
    square = np.ones((2 * reach + 1,) * 2, np.uint8)
    most, least = cv2.dilate(vectors, square), cv2.erode(vectors, square)
    return np.where(most > -least, most, least)


def cell_means(vectors: Array, grid: Size) -> Array:
    return cv2.resize(vectors, grid, interpolation=cv2.INTER_AREA)
