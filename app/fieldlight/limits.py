"""Bounds on input, set above real use so that a bad file is refused before it costs time or memory."""

import math
from collections.abc import Mapping

from fieldlight.errors import FieldlightError

PICTURE_SIDE = 16384
PICTURE_PIXELS = 72_000_000
ZONES_PER_SIDE = 96
FIELDS = 16
SETTINGS_BYTES = 512 * 1024
MEASUREMENT_BYTES = 8 * 1024 * 1024
PATCHES = 50_000
ANSWERS_BYTES = 64 * 1024 * 1024
SCALED_METHODS = 200
VIEWERS = 2000
COMBINATIONS = 1000
YAML_DEPTH = 16
YAML_VALUES = 50_000
YAML_ALIASES = 100


def check_picture_size(width: int, height: int, name: str) -> None:
    if min(width, height) < 1:
        raise FieldlightError(f"{name}: a {width}x{height} picture has no pixels")
    if max(width, height) > PICTURE_SIDE or width * height > PICTURE_PIXELS:
        raise too_large(f"{name}: {width}x{height}")


def check_combinations(counts: Mapping[str, int]) -> None:
    """`counts` has the number of values of each thing that is swept."""
    if (total := math.prod(counts.values())) > COMBINATIONS:
        factors = " × ".join(f"{count} of {name}" for name, count in counts.items() if count > 1)
        raise FieldlightError(
            f"{total} combinations of values ({factors}) are past the limit of {COMBINATIONS}. Sweep fewer at a time"
        )


def too_large(what: str) -> FieldlightError:
    return FieldlightError(
        f"{what} is past the limit of {PICTURE_SIDE} pixels a side and "
        f"{PICTURE_PIXELS // 10**6} megapixels. Use a smaller picture"
    )
