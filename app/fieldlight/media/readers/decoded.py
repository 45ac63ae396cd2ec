"""What a reader returns: samples as they are stored, with the tags that say what they mean."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import UPRIGHT, Orientation

# What browsers give a frame that asks for no time at all.
USUAL_DELAY = 0.1


class Decoded(NamedTuple):
    samples: Array  # (h, w, channels): uint8, uint16 at full scale, or float32
    tags: ColourTags
    orientation: Orientation = UPRIGHT


Frames = Generator[Decoded, None, None]


@dataclass(frozen=True)
class Animation:
    delays: list[float]  # How long each frame shows, in seconds.
    frames_from: Callable[[int], Frames]


def full_scale(codes: Array, bits: int) -> Array:
    """Unsigned codes of any depth as uint8 or uint16, with white at the top of the type."""
    if bits > 16:
        return (codes >> (bits - 16)).astype(np.uint16)
    sample = np.uint8 if 8 % bits == 0 else np.uint16
    if bits in (8, 16):
        return codes.astype(sample, copy=False)
    levels = np.linspace(0, np.iinfo(sample).max, 2**bits).round().astype(sample)
    return levels[codes.astype(sample, copy=False)]


def unreadable(name: str, what: str, advice: str = "Convert it first, as with `magick FILE picture.png`") -> Exception:
    return FieldlightError(f"{name} is {what}, which fieldlight doesn't read. {advice}")
