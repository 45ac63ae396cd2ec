"""The square that tells a photodiode when a cycle begins: full on in the first field, and black in the others."""

from dataclasses import dataclass

from fieldlight.arrays import Size

CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


@dataclass(frozen=True)
class Patch:
    side: int = 32
    corner: str = CORNERS[0]

    def box(self, area: Size) -> tuple[int, int, int, int]:
        """Left, top, right and bottom."""
        width, height = (min(self.side, side) for side in area)
        left = area.width - width if self.corner.endswith("right") else 0
        top = area.height - height if self.corner.startswith("bottom") else 0
        return left, top, left + width, top + height

    def middle_row(self, area: Size) -> float:
        """As a share of the height, from the top."""
        _, top, _, bottom = self.box(area)
        return (top + bottom) / 2 / area.height
