"""A decoded picture as it is stored, with all that a shader needs to turn it into light."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fieldlight import limits
from fieldlight.arrays import Array, Size, in_unit_range
from fieldlight.errors import FieldlightError
from fieldlight.media.colour.coding import Coding


class Orientation(NamedTuple):
    """How to stand a stored picture upright: transpose first, then flip."""

    transpose: bool = False
    flip_x: bool = False
    flip_y: bool = False

    def turn(self, size: Size) -> Size:
        return Size(size.height, size.width) if self.transpose else size


UPRIGHT = Orientation()
EXIF_ORIENTATIONS = {
    1: UPRIGHT,
    2: Orientation(False, True, False),
    3: Orientation(False, True, True),
    4: Orientation(False, False, True),
    5: Orientation(True, False, False),
    6: Orientation(True, True, False),
    7: Orientation(True, True, True),
    8: Orientation(True, False, True),
}


class Scroll(NamedTuple):
    """How a pan has made a picture."""

    frame: "Picture"  # before it was scrolled
    pan: tuple[float, float]  # pixels a step, right and down
    steps: int
    rate: float  # steps a second


@dataclass(frozen=True, eq=False)
class Picture:
    """Planes are contiguous (h, w, channels) arrays: `main` is luma, grey, RGB or RGBA; for `chroma` see `paired`."""

    main: Array
    coding: Coding
    chroma: Array | None = None
    alpha: Array | None = None
    orientation: Orientation = UPRIGHT
    time: float = 0.0
    scroll: Scroll | None = None

    @property
    def frame(self) -> "Picture":
        """As the source has it."""
        return self.scroll.frame if self.scroll else self

    @property
    def stored_size(self) -> Size:
        return Size(self.main.shape[1], self.main.shape[0])

    @property
    def size(self) -> Size:
        return self.orientation.turn(self.stored_size)

    def without_alpha(self) -> "Picture":
        """For premultiplied colour, which is over black already."""
        return replace(self, main=np.ascontiguousarray(self.main[..., :3]), alpha=None)


def paired_width(samples: int) -> int:
    return (samples + 1) // 2 + 2


def paired(blue: Array, red: Array) -> Array:
    """Cb and Cr planes as two CbCr pairs to a texel, edges repeated for a texel more: one read then serves four."""
    rows, samples = blue.shape
    pairs = np.empty((rows, 2 * paired_width(samples), 2), blue.dtype)
    pairs[:, 2 : samples + 2, 0], pairs[:, 2 : samples + 2, 1] = blue, red
    pairs[:, :2], pairs[:, samples + 2 :] = pairs[:, 2:3], pairs[:, samples + 1 : samples + 2]
    return pairs.reshape(rows, -1, 4)


def picture_from_array(array: Array) -> Picture:
    """An (h, w, 3) array of sRGB codes: uint8, uint16, or floats in 0..1."""
    array = np.asarray(array)
    if array.ndim != 3 or array.shape[2] != 3:
        raise FieldlightError(f"expected a frame or an array of shape (h, w, 3), not shape {array.shape}")
    limits.check_picture_size(array.shape[1], array.shape[0], "the array")
    if array.dtype.kind == "f":
        return Picture(in_unit_range(array, "a picture's sRGB values as floats"), Coding(bits=32))
    if array.dtype not in (np.uint8, np.uint16):
        raise FieldlightError(f"the array's type is {array.dtype}. Convert it to uint8, uint16 or float")
    return Picture(np.ascontiguousarray(array), Coding(bits=8 * array.itemsize))
