"""Two methods' pictures as one. Pictures are (h, w, 3) uint8."""

import numpy as np

from fieldlight.arrays import Array


def wiped(left: Array, right: Array, divider: int) -> Array:
    """Of two pictures of one size, the first up to that column and the second from it on."""
    return np.hstack([left[:, :divider], right[:, divider:]])


def side_by_side(left: Array, right: Array) -> Array:
    """Both whole, for views that are grids of fields."""
    height = max(len(left), len(right))
    return np.hstack([np.pad(side, ((0, height - len(side)), (0, 0), (0, 0))) for side in (left, right)])


def with_divider(picture: Array, divider: int) -> Array:
    lined = picture.copy()
    lined[:, max(0, divider - 1) : divider + 1] = 255
    return lined
