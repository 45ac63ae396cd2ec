"""How the inputs of a comparison are read."""

from dataclasses import dataclass, field

from fieldlight.media.source import InputOptions


@dataclass(frozen=True)
class Excerpt:
    """Which frames all the trials of a comparison see."""

    input: InputOptions = field(default_factory=InputOptions)
    start: float = 0.0
    frames: int | None = None
    every: int = 1  # all frames are processed, and one in this many is measured
    cycle_rate: float | None = None
