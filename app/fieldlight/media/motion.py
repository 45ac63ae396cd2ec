"""The motion that has been found between two pictures."""

from dataclasses import dataclass

from fieldlight.arrays import Array


@dataclass(frozen=True, eq=False)
class Motion:
    travel: Array  # (rows, columns, 2) float32 on a grid over the picture: its pixels right and down since the last
    seconds: float  # that this took; 0 if the pictures have no times

    def per_cycle(self, cycle_seconds: float) -> Array:
        """Pictures without times are taken to be one cycle apart."""
        return self.travel * (cycle_seconds / self.seconds) if self.seconds else self.travel


def farthest_shift(vectors: Array, fields: int) -> float:
    """The most pixels along an axis that compensation can move a field."""
    return float(max(vectors.max(), -vectors.min())) * (fields - 1) / fields
