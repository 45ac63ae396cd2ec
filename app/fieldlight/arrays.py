"""Shapes and array types that all layers share."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]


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
