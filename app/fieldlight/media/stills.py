"""Single pictures, read with Pillow, which knows EXIF, ICC, CMYK and more TIFFs than FFmpeg does."""

import io
import logging
import warnings
from pathlib import Path

import av
import numpy as np
from PIL import ExifTags, Image, ImageCms, ImageFile, UnidentifiedImageError

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.media.container import first_frame, not_media
from fieldlight.media.picture import EXIF_ORIENTATIONS, UPRIGHT, Orientation

_log = logging.getLogger(__name__)

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "AVIF", "JPEG2000", "PPM", "QOI")
_PIXEL_FORMATS = {(3, 1): "rgb24", (4, 1): "rgba", (3, 2): "rgb48le", (4, 2): "rgba64le"}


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


def read_still(image: Image.Image, path: Path) -> tuple[av.VideoFrame, Orientation]:
    """The image's current frame as sRGB or sRGB with alpha, at 8 or 16 bits."""
    samples = _deep_colour(image, path)
    # Pillow turns a TIFF upright as it loads and then drops the tag, so ask before and after.
    orientation = _orientation(image) if samples is not None else None
    if samples is None:
        _load(image, path)
        samples = _samples(image)
    if profile := image.info.get("icc_profile"):
        samples = _through_profile(samples, image, profile, path)
    pixel_format = _PIXEL_FORMATS[samples.shape[2], samples.itemsize]
    return av.VideoFrame.from_ndarray(samples, pixel_format), orientation or _orientation(image)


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
    if image.mode[0] in "IF":
        grey = np.asarray(image) * (65535.0 if image.mode == "F" else 1.0)
        return np.repeat(np.nan_to_num(grey).round().clip(0, 65535).astype(np.uint16)[..., None], 3, axis=2)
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


def _through_profile(samples: Array, image: Image.Image, profile: bytes, path: Path) -> Array:
    """Convert to sRGB. The engine works at 8 bits, so deeper samples get their low bits back after it."""
    scale = 257 if samples.itemsize == 2 else 1
    colour = samples[..., :3]
    coarse = colour if scale == 1 else ((colour.astype(np.int32) + 128) // 257).astype(np.uint8)
    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        space = source.profile.xcolor_space.strip()
        coded = image if space == "CMYK" else Image.fromarray(coarse[..., 0] if space == "GRAY" else coarse)
        converted = np.asarray(
            ImageCms.profileToProfile(coded, source, ImageCms.createProfile("sRGB"), outputMode="RGB")
        )
    except (ImageCms.PyCMSError, OSError) as error:
        _log.warning("%s: its ICC profile can't be used (%s); reading it as sRGB", path, error)
        return samples
    if scale > 1:
        converted = (colour + (converted.astype(np.int32) - coarse) * scale).clip(0, 65535)
    return np.concatenate([converted.astype(samples.dtype), samples[..., 3:]], axis=2)
