"""TIFF over its depths, layouts, colours and compressions, as ImageMagick writes them."""

import numpy as np
import pytest

from picture_files import DEEP, MAGICK, PICTURE, levels, png, run, seen, stored

LAYOUTS = [
    "-define tiff:rows-per-strip=5 -compress none",
    "-define tiff:tile-geometry=16x16 -compress zip",
    "-interlace plane -compress lzw -define tiff:predictor=1",
    "-interlace plane -define tiff:tile-geometry=16x16 -define tiff:endian=msb -compress rle",
    "-define tiff:endian=msb -compress zip",
    "-define tiff:fill-order=lsb -compress lzw",
]


def magick(options, samples=DEEP[..., :3]):
    run(MAGICK, png(samples), *options.split(), "a.tif")
    return "a.tif"


def as_magick_reads(path, channels="rgb"):
    raw = run(MAGICK, path, "-depth", 16, "-endian", "lsb", f"{channels}:-")
    return np.frombuffer(raw, "<u2").reshape(*DEEP.shape[:2], -1) / 65535


@pytest.mark.parametrize("depth", [1, 2, 4, 8, 10, 12, 14, 16, 32])
@pytest.mark.parametrize("colour", ["Grayscale", "TrueColor"])
def test_depths_in_each_layout(depth, colour):
    source = DEEP[..., 0] if colour == "Grayscale" else DEEP[..., :3]
    for layout in LAYOUTS:
        samples = stored(magick(f"-type {colour} -depth {depth} {layout}", source))
        # ImageMagick rounds its own way, and writes ragged tiles of odd depths wrongly.
        expected = np.atleast_3d(levels(source)) if depth >= 16 else as_magick_reads("a.tif")
        assert abs(samples - expected).max() < 4e-5, layout


@pytest.mark.parametrize(
    "options",
    [
        "-colors 16 -type Palette -depth 4",
        "-colors 200 -type Palette -depth 8",
        "-monochrome -compress group4",
        "-monochrome -compress fax",
        "-colorspace Gray -depth 8 -define quantum:polarity=min-is-white",
        "-depth 8 -compress jpeg",
        "-depth 8 -colorspace YCbCr -compress jpeg",
        "-depth 16 -define quantum:format=floating-point -compress zip",
        "-depth 32 -define quantum:format=floating-point -compress zip -define tiff:predictor=3",
    ],
)
def test_colours_and_compressions(options):
    magick(options)
    expected = levels(DEEP[..., :3]) if "YCbCr" in options else as_magick_reads("a.tif")
    assert abs(stored("a.tif") - expected).mean() < (0.02 if "YCbCr" in options else 0.002)


@pytest.mark.parametrize("options", ["-depth 8", "-depth 8 -sampling-factor 2x2", "-depth 16"])
def test_ycbcr(options):
    assert abs(seen(magick(f"-colorspace YCbCr {options}")) - PICTURE).mean() < 2


@pytest.mark.parametrize("depth", [8, 16])
def test_cmyk(depth):
    assert abs(seen(magick(f"-colorspace CMYK -depth {depth}")) - PICTURE).max() <= 2
