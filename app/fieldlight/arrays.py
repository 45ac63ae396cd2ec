"""Shapes and array types that all layers share."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fieldlight.errors import FieldlightError

Array = NDArray[Any]
# Far more than float32 arithmetic loses, and less than half a step of 12 bits.
ROUNDING_ERROR = 1e-4


def in_unit_range(values: Array, what: str) -> Array:
    """A user's numbers as contiguous float32 in 0..1. A rounding error past either end is clipped."""
    low, high = float(values.min()), float(values.max())
    if not (low >= -ROUNDING_ERROR and high <= 1 + ROUNDING_ERROR):
        found = "has NaN" if np.isnan(low) else f"runs from {low:g} to {high:g}. Scale or clip it"
        raise FieldlightError(f"{what} must be in 0..1, but the array {found}")
    return np.ascontiguousarray(values.clip(0, 1), np.float32)


class Size(NamedTuple):
    """Pixels of a picture, or zones of a backlight: across, then down."""

    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height}"

    @classmethod
    def of(cls, array: Array) -> "Size":
        """Of an array whose first two axes are rows and columns."""
        return cls(array.shape[1], array.shape[0])

    @property
    def area(self) -> int:
        return self.width * self.height

    def times(self, factor: int) -> "Size":
        return Size(self.width * factor, self.height * factor)
