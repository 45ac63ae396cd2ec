"""TIFF of any depth, layout and sample type, decoded by tifffile. Pillow and FFmpeg each misread some."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import EXIF_ORIENTATIONS, UPRIGHT
from fieldlight.media.readers.decoded import Decoded, full_scale, unreadable
from fieldlight.media.readers.signatures import CAMERA_RAW

# Its remarks on odd tags are of no use to someone who wants the picture.
logging.getLogger("tifffile").setLevel(logging.CRITICAL)

_LAB = (PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
_COLOUR_CHANNELS = {
    **dict.fromkeys((PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.PALETTE, PHOTOMETRIC.MASK), 1),
    **dict.fromkeys((PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR, *_LAB), 3),
    PHOTOMETRIC.SEPARATED: 4,
}
_RAW_COMPRESSIONS = (32767, 32769, 32770, 34713, 65000, 65535)
_MOST_CHANNELS = 8
_D50 = np.array([0.96422, 1.0, 0.82521])
# With Bradford's adaptation, as in ICC profiles.
_SRGB_FROM_XYZ_D50 = np.array(
    [[3.1338561, -1.6168667, -0.4906146], [-0.9787684, 1.9161415, 0.0334540], [0.0719453, -0.2289914, 1.4052427]]
)


def read(path: Path, name: str) -> Decoded:
    with tifffile.TiffFile(path) as file:
        page = _main_page(file, name)
        _check(page, name)
        turn = page.tags.valueof("Orientation", 1)
        is_own_ycbcr = page.compression != COMPRESSION.JPEG or page.planarconfig != 1
        if page.photometric == PHOTOMETRIC.YCBCR and is_own_ycbcr and page.bitspersample == 8:
            samples, tags = _through_libtiff(path, page, turn), _tags(page)
        else:
            samples, tags = _samples(page)
    return Decoded(samples, tags, EXIF_ORIENTATIONS.get(turn, UPRIGHT))


def _main_page(file: tifffile.TiffFile, name: str) -> Any:
    """The first that is not a thumbnail. A camera's raw file is a TIFF too, with a thumbnail in front."""
    first = file.pages.first
    pages: list[Any] = [first, *(first.pages or [])]
    if first.is_dng or any(_is_raw(page) for page in pages):
        raise unreadable(name, *CAMERA_RAW)
    if first.is_reduced:
        pages += file.pages[1:]
    return next((page for page in pages if not page.is_reduced), first)


def _is_raw(page: Any) -> bool:
    return page.photometric in (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW) or page.compression in _RAW_COMPRESSIONS


def _check(page: Any, name: str) -> None:
    limits.check_picture_size(page.imagewidth, page.imagelength, name)
    if page.is_tiled:
        limits.check_picture_size(page.tilewidth, page.tilelength, f"{name}: a tile")
    if (
        page.imagedepth * page.samplesperpixel * page.imagewidth * page.imagelength
        > _MOST_CHANNELS * limits.PICTURE_PIXELS
    ):
        raise limits.too_large(f"{name}: with all its channels and slices, the picture")
    if page.photometric not in _COLOUR_CHANNELS:
        raise unreadable(name, f"a TIFF with {getattr(page.photometric, 'name', 'unknown')} colour")
    if page.dtype is not None and page.dtype.kind == "c":
        raise unreadable(name, "a TIFF of complex numbers", "Save their magnitudes as a picture")
    if page.photometric == PHOTOMETRIC.SEPARATED and page.samplesperpixel - len(page.extrasamples) != 4:
        raise unreadable(name, "a TIFF with inks other than CMYK")


def _tags(page: Any) -> ColourTags:
    tags = ColourTags(icc=page.iccprofile, is_cmyk=page.photometric == PHOTOMETRIC.SEPARATED)
    fractions = (*page.tags.valueof("PrimaryChromaticities", ()), *page.tags.valueof("WhitePoint", ()))
    if len(fractions) != 16 or not all(fractions):
        return tags
    red, green, blue, white = ((a / b, c / d) for a, b, c, d in np.reshape(fractions, (4, 4)).tolist())
    return replace(tags, chromaticities=(red, green, blue, white))


def _through_libtiff(path: Path, page: Any, turn: int) -> Array:
    """tifffile leaves out subsampled YCbCr. libtiff mirrors as it reads but never transposes, so undo that."""
    samples = imagecodecs.tiff_decode(path.read_bytes(), index=page.index, asrgb=True)[..., :3]
    return samples[:: -1 if turn in (3, 4, 7, 8) else 1, :: -1 if turn in (2, 3, 6, 7) else 1]


def _samples(page: Any) -> tuple[Array, ColourTags]:
    planes = page.asarray(squeeze=False)[:, 0]  # The first slice, as (planes, h, w, interleaved channels).
    stored = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
    # tifffile widens channels of unequal depth, such as 5-6-5, to their type.
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8 * stored.itemsize
    count = min(_COLOUR_CHANNELS[page.photometric], stored.shape[2])
    colour, tags = _colour(page, stored[..., :count], bits)
    # Without the tag, one channel more is alpha.
    extras = page.extrasamples or (EXTRASAMPLE.UNASSALPHA,) * (stored.shape[2] == count + 1)
    for channel, kind in zip(range(count, stored.shape[2]), extras, strict=False):
        if kind != EXTRASAMPLE.UNSPECIFIED:
            alpha = _levels(stored[..., channel : channel + 1], bits)
            return _with_alpha(colour, alpha, replace(tags, is_premultiplied=kind == EXTRASAMPLE.ASSOCALPHA))
    return colour, tags


def _colour(page: Any, stored: Array, bits: int) -> tuple[Array, ColourTags]:
    if page.photometric == PHOTOMETRIC.PALETTE:
        # Some writers fill the 16-bit table with 8-bit colours.
        palette = page.colormap.T.astype(np.uint8) if page.colormap.max() < 256 else page.colormap.T
        return palette[stored[..., 0].astype(np.uint16)], _tags(page)
    if page.photometric in _LAB:
        return _light_from_lab(stored, bits, page.photometric == PHOTOMETRIC.CIELAB), ColourTags()
    levels = _levels(stored, bits)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        return _white(levels) - levels, _tags(page)
    if page.photometric == PHOTOMETRIC.YCBCR and page.compression != COMPRESSION.JPEG:
        return _rgb_from_ycbcr(levels, page), _tags(page)
    return levels, _tags(page)


def _levels(stored: Array, bits: int) -> Array:
    """Zero is black, and an integer's largest value is white."""
    if stored.dtype.kind == "f":
        with np.errstate(over="ignore", invalid="ignore"):
            return stored.astype(np.float32)
    if stored.dtype.kind != "i":
        return full_scale(stored, bits)
    # Pillow saves 16-bit grey in signed 32-bit samples, which would all be black.
    is_widened = bits == 32 and stored.max() < 2**16
    return full_scale(stored.clip(min=0), 16 if is_widened else bits - 1)


def _white(levels: Array) -> int:
    return 1 if levels.dtype.kind == "f" else np.iinfo(levels.dtype).max


def _with_alpha(colour: Array, alpha: Array, tags: ColourTags) -> tuple[Array, ColourTags]:
    white = _white(colour)
    if tags.is_cmyk:
        # There is no fifth channel, so let the black behind show as ink.
        colour[..., 3:] = white - (white - colour[..., 3:]) * (alpha / np.float32(_white(alpha)))
        return colour, replace(tags, is_premultiplied=False)
    if alpha.dtype != colour.dtype:
        alpha = (alpha * (white / _white(alpha))).astype(colour.dtype)
    return np.concatenate([colour, alpha], axis=2), tags


def _rgb_from_ycbcr(levels: Array, page: Any) -> Array:
    """Deep YCbCr, which libtiff leaves out."""
    fractions = page.tags.valueof("YCbCrCoefficients", (299, 1000, 587, 1000, 114, 1000))
    kr, kg, kb = (fractions[i] / fractions[i + 1] for i in (0, 2, 4))
    luma, cb, cr = np.moveaxis(levels / np.float32(_white(levels)), 2, 0)
    red, blue = luma + (cr - 0.5) * (2 - 2 * kr), luma + (cb - 0.5) * (2 - 2 * kb)
    rgb = np.dstack([red, (luma - kr * red - kb * blue) / kg, blue])
    return (rgb.clip(0, 1) * 65535).round().astype(np.uint16)


def _light_from_lab(stored: Array, bits: int, is_signed: bool) -> Array:
    """Linear sRGB, since no colour tag can say Lab."""
    lab = np.zeros((*stored.shape[:2], 3), np.float32)
    if stored.dtype.kind == "f":
        lab[..., : stored.shape[2]] = stored
    else:
        codes = stored.astype(f"u{stored.itemsize}")
        lab[..., 0] = codes[..., 0] * np.float32(100 / (2**bits - 1))
        opponents = codes[..., 1:].astype(f"i{stored.itemsize}") if is_signed else codes[..., 1:] - 2.0 ** (bits - 1)
        lab[..., 1 : stored.shape[2]] = opponents / 2 ** (bits - 8)
    roots = (lab[..., :1] + 16) / 116 + lab[..., [1, 0, 2]] * np.array([1 / 500, 0, -1 / 200], np.float32)
    relative = np.where(roots > 6 / 29, roots**3, (roots - 4 / 29) * (108 / 841))
    return relative @ (_SRGB_FROM_XYZ_D50 * _D50).T.astype(np.float32)
