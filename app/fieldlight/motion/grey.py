"""A picture's lightness, small and upright, for finding motion with no read-back from the GPU."""

import cv2
import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.media.picture import Picture


def small_grey(picture: Picture, size: Size) -> Array:
    """(h, w) uint8 at that upright size."""
    turn, plane = picture.orientation, picture.main
    if plane.shape[2] >= 3:
        plane = cv2.cvtColor(plane, cv2.COLOR_RGB2GRAY)
    stored = turn.turn(size)
    # OpenCV averages areas of 2×2 far faster than any others.
    while plane.shape[1] >= 2 * stored.width and plane.shape[0] >= 2 * stored.height:
        plane = cv2.resize(plane, (plane.shape[1] // 2, plane.shape[0] // 2), interpolation=cv2.INTER_AREA)
    grey = cv2.resize(plane, stored, interpolation=cv2.INTER_AREA)
    if grey.dtype != np.uint8:
        top = 1 if grey.dtype.kind == "f" else (1 << picture.coding.bits) - 1
        grey = cv2.convertScaleAbs(grey, alpha=255 / top)
    grey = grey.T if turn.transpose else grey
    return np.ascontiguousarray(grey[:: -1 if turn.flip_y else 1, :: -1 if turn.flip_x else 1])
