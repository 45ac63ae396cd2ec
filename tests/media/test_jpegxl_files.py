"""JPEG XL stills, written by libjxl."""

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageOps

import fieldlight
from fieldlight.media.readers import libjxl
from picture_files import DEEP, PICTURE, RED_FOR_BLUE, decoded, levels, run, seen, stored
from support import write


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("bits", [8, 10, 12, 16, 32])
def test_depths(channels, bits):
    wanted = levels(DEEP[..., :channels])
    codes = wanted.astype("f4") if bits == 32 else (wanted * (2**bits - 1)).round().astype("u1" if bits == 8 else "u2")
    data = imagecodecs.jpegxl_encode(codes, lossless=True, effort=1, bitspersample=bits, usecontainer=channels > 2)
    assert abs(stored(write("a", data)) - wanted).max() < 0.6 / 2**bits + 1e-5


@pytest.mark.parametrize("distance", [0, 0.3])
def test_a_profile_is_applied(distance):
    Image.fromarray(PICTURE).save("a.png", icc_profile=RED_FOR_BLUE)
    run("cjxl", "a.png", "a.jxl", "-d", distance)
    assert abs(seen("a.jxl") - PICTURE[..., ::-1]).mean() < 2


@pytest.mark.parametrize(
    ("space", "expected"),
    [
        ("RGB_D65_202_Rel_PeQ", {"primaries": 9, "transfer": 16}),
        ("RGB_D65_DCI_Rel_SRG", {"primaries": 12, "transfer": 13}),
        ("RGB_D65_SRG_Rel_g0.5", {"primaries": 1, "gamma": 2}),
    ],
)
def test_named_colour_spaces(space, expected):
    Image.fromarray(PICTURE).save("a.ppm")
    run("cjxl", "a.ppm", "a.jxl", "-x", f"color_space={space}", "-d", 0.3)
    samples, tags, _ = decoded("a.jxl")
    assert {key: getattr(tags, key) for key in expected} == pytest.approx(expected)
    assert abs(levels(samples) - levels(PICTURE)).mean() < 0.01


@pytest.mark.parametrize("turn", [2, 5, 6, 8])
def test_a_recompressed_jpeg_is_turned_once(turn):
    exif = Image.Exif()
    exif[274] = turn
    Image.fromarray(PICTURE).save("a.jpg", exif=exif, quality=95, subsampling=0)
    run("cjxl", "a.jpg", "a.jxl")
    with Image.open("a.jpg") as image:
        assert abs(seen("a.jxl") - ImageOps.exif_transpose(image)).mean() < 1


@pytest.mark.parametrize("is_reachable", [libjxl.IS_REACHABLE, False])
@pytest.mark.parametrize("is_boxed", [False, True])
def test_the_size_is_checked_before_decoding(is_reachable, is_boxed, monkeypatch):
    monkeypatch.setattr(libjxl, "IS_REACHABLE", is_reachable)
    data = imagecodecs.jpegxl_encode(np.zeros((9, 17_000), np.uint8), effort=1, usecontainer=is_boxed)
    with pytest.raises(fieldlight.FieldlightError, match="17000x9 is past the limit"):
        seen(write("a.jxl", data[:-20]))


def test_where_libjxl_is_out_of_reach_the_pixels_come_with_a_warning(monkeypatch, caplog):
    monkeypatch.setattr(libjxl, "IS_REACHABLE", False)
    assert np.array_equal(seen(write("a.jxl", imagecodecs.jpegxl_encode(PICTURE, lossless=True))), PICTURE)
    assert "without its colour tags" in caplog.text
