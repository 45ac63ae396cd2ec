"""Bounds on input, set above real use so that a bad file is refused before it costs time or memory."""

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
YAML_DEPTH = 16
YAML_VALUES = 50_000
YAML_ALIASES = 100


def check_picture_size(width: int, height: int, name: str) -> None:
    if min(width, height) < 1:
        raise FieldlightError(f"{name}: a {width}x{height} picture has no pixels")
    if max(width, height) > PICTURE_SIDE or width * height > PICTURE_PIXELS:
        raise too_large(f"{name}: {width}x{height}")


def too_large(what: str) -> FieldlightError:
    return FieldlightError(
        f"{what} is past the limit of {PICTURE_SIDE} pixels a side and "
        f"{PICTURE_PIXELS // 10**6} megapixels. Use a smaller picture"
    )
