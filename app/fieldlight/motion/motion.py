"""The motion that has been found between two pictures."""

from dataclasses import dataclass

from fieldlight.arrays import Array

# A picture that stays for this many of its intervals has stopped moving.
_LONGEST_STAY = 2


@dataclass(frozen=True, eq=False)
class Motion:
    """Both arrays are (rows, columns, 2) float32 on a grid over the picture, in its pixels, right and down."""

    travel: Array  # since the last picture
    step: Array  # the mean for one picture, where the video repeats some
    seconds: float  # since the last picture; 0 if the pictures have no times

    def per_cycle(self, cycle_seconds: float) -> Array:
        """Pictures without times are taken to be one cycle apart."""
        return self.step * (cycle_seconds / self.seconds) if self.seconds else self.step

    def has_stopped(self, seconds_shown: float) -> bool:
        return seconds_shown > _LONGEST_STAY * self.seconds


def farthest_shift(vectors: Array, fields: int) -> float:
    """The most pixels along an axis that compensation can move a field."""
    return float(max(vectors.max(), -vectors.min())) * (fields - 1) / fields
