"""The picture that is showing at a given time."""

import math
from itertools import islice

from fieldlight.media.source import TIME_TOLERANCE, Pictures, Source

# Matroska rounds stamps to the millisecond. A frame is still on screen at its own exact time.
_ROUNDING_SECONDS = 0.0004


def from_on_screen(source: Source, start: float) -> Pictures:
    """Pictures from the one that is showing at `start`, or none if the last has ended by then."""
    pictures = source.pictures(start + _ROUNDING_SECONDS)
    first = list(islice(pictures, 2))
    if len(first) == 2 or start < _end(source) - TIME_TOLERANCE:
        yield from first
        yield from pictures


def _end(source: Source) -> float:
    """A video knows it exactly once its last frame has been read."""
    source = source.unpanned
    return source.duration or (1 / source.rate if source.is_still else math.inf)
