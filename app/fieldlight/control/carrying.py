"""Moving zone values along with the picture."""

import numpy as np

from fieldlight.arrays import Array


def carried(values: Array, travel: Array) -> Array:
    """(n, rows, columns, channels) values, each taken from where its zone's picture was. Edges are repeated.

    `travel` is (rows, columns, 2), in zones right and down.
    """
    rows, columns = travel.shape[:2]
    y = (np.arange(rows)[:, None] - travel[..., 1]).clip(0, rows - 1)
    x = (np.arange(columns) - travel[..., 0]).clip(0, columns - 1)
    top, left = y.astype(int), x.astype(int)
    bottom, right = np.minimum(top + 1, rows - 1), np.minimum(left + 1, columns - 1)
    down, across = (share[..., None].astype(np.float32) for share in (y - top, x - left))
    upper, lower = (values[:, row, left] * (1 - across) + values[:, row, right] * across for row in (top, bottom))
    return upper + down * (lower - upper)
