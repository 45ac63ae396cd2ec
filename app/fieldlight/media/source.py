"""What every kind of input offers."""

from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

from fieldlight.arrays import Size
from fieldlight.media.picture import Picture

USUAL_RATE = 25.0
# Containers round time stamps, Matroska to the millisecond.
TIME_TOLERANCE = 1e-4

Pictures = Generator[Picture, None, None]


@dataclass(frozen=True)
class InputOptions:
    """The size to scale to, overrides for tags that are wrong or missing, and a scroll."""

    size: Size | None = None  # a side of 0 follows from the other
    transfer: str | None = None
    primaries: str | None = None
    matrix: str | None = None
    range: str | None = None
    rate: float | None = None
    pan: tuple[float, float] | None = None  # pixels a cycle, to the right and down
    raw_size: Size | None = None  # of headerless video
    raw_format: str | None = None
    # For the recordings of release 0.1.0, which must go on as they began. It centred untagged chroma, believed every
    # header's rate, and overlooked pictures' own headers, containers' field orders and separately coded fields.
    as_first_release: bool | None = None

    def size_for(self, natural: Size) -> Size:
        width, height = self.size or natural
        aspect = natural.width / natural.height
        return Size(width or max(1, round(height * aspect)), height or max(1, round(width / aspect)))


class FittedInput(InputOptions):
    """`size` is the most that fits. A larger picture shrinks, and keeps its aspect."""

    def size_for(self, natural: Size) -> Size:
        room = self.size or natural
        scale = min(1, room.width / natural.width, room.height / natural.height)
        return Size(*(max(1, round(side * scale)) for side in natural))


class Source:
    """All of a source's pictures have one size, with square pixels."""

    name: str
    rate: float = USUAL_RATE
    duration: float | None = None
    frame_count: int | None = None
    is_still: bool = False
    is_seekable: bool = True
    # A pattern goes on past its duration for as long as it is asked to.
    is_endless: bool = False
    # How many pictures an endless source without a duration gives, unless it is asked for a number.
    usual_frames: int | None = None
    # The file that holds the sound, and the time stamp in it of the first picture.
    sound: tuple[Path, float] | None = None

    @property
    def unpanned(self) -> "Source":
        return self

    def pictures(self, start: float = 0.0) -> Pictures:
        """Pictures in order, from the one that is on screen at `start` seconds."""
        raise NotImplementedError
