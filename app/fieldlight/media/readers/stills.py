"""Single pictures, read with Pillow, which knows EXIF, ICC, CMYK and more TIFFs than FFmpeg does."""

import logging
import warnings
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image, ImageFile, UnidentifiedImageError

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.media.colour.png_tags import SIGNATURE, png_tags
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import EXIF_ORIENTATIONS, UPRIGHT, Orientation
from fieldlight.media.streams.container import first_frame, not_media

_log = logging.getLogger(__name__)

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "AVIF", "JPEG2000", "PPM", "QOI")


def open_image(path: Path) -> Image.Image | None:
    """The file with only its header read, or None if it is no picture that Pillow knows."""
    Image.init()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image = Image.open(path, formats=[name for name in _FORMATS if name in Image.OPEN])
    except Image.DecompressionBombError as error:
        raise limits.too_large(f"{path}: the picture") from error
    except (UnidentifiedImageError, OSError, ValueError):
        return None
    limits.check_picture_size(*image.size, str(path))
    return image


def read_still(image: Image.Image, path: Path) -> tuple[Array, ColourTags, Orientation]:
    """The image's current frame, as `Converter.convert_samples` takes it."""
    samples = _deep_colour(image, path)
    # Pillow turns a TIFF upright as it loads and then drops the tag, so ask before and after.
    orientation = _orientation(image) if samples is not None else None
    if samples is None:
        _load(image, path)
        samples = _samples(image)
    return samples, _tags(image, path), orientation or _orientation(image)


def _tags(image: Image.Image, path: Path) -> ColourTags:
    if image.format != "PNG":
        profile = image.info.get("icc_profile")
        return ColourTags(icc=profile if isinstance(profile, bytes) else None, is_cmyk=image.mode == "CMYK")
    with path.open("rb") as file:
        file.seek(len(SIGNATURE))
        return png_tags(file)


def _orientation(image: Image.Image) -> Orientation:
    try:
        return EXIF_ORIENTATIONS.get(image.getexif().get(ExifTags.Base.Orientation, 1), UPRIGHT)
    except (OSError, SyntaxError, ValueError):
        return UPRIGHT


def _load(image: Image.Image, path: Path) -> None:
    try:
        image.load()
    except (OSError, SyntaxError, ValueError):
        _log.warning("%s is damaged or truncated; using the part that can be read", path)
        ImageFile.LOAD_TRUNCATED_IMAGES = True
        try:
            with Image.open(path) as again:
                again.load()
                image.im, image.tile = again.im, []  # type: ignore[attr-defined]
        except (OSError, SyntaxError, ValueError) as error:
            raise not_media(str(path)) from error
        finally:
            ImageFile.LOAD_TRUNCATED_IMAGES = False


def _samples(image: Image.Image) -> Array:
    if image.mode == "F":
        return np.asarray(image)[..., None]
    if image.mode[0] == "I":
        return np.asarray(image).clip(0, 65535).astype(np.uint16)[..., None]
    if image.mode == "CMYK":
        return np.asarray(image)
    return np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))


def _deep_colour(image: Image.Image, path: Path) -> Array | None:
    """Pillow cuts 16-bit colour to 8 bits, so FFmpeg reads those pixels."""
    tiles = getattr(image, "tile", [])
    is_deep = any(";16" in str(tile[3]) or "65535" in str(tile[3]) for tile in tiles)
    if not is_deep or image.mode not in ("RGB", "RGBA", "LA") or image.format == "BMP":
        return None
    try:
        return first_frame(path).to_ndarray(format="rgb48le" if image.mode == "RGB" else "rgba64le")
    except FieldlightError:
        _log.warning("%s: this kind of 16-bit file is read at 8 bits", path)
        return None
