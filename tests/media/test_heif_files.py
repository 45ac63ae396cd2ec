"""HEIF and AVIF stills, written by libheif and libavif."""

from pathlib import Path

import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageOps

import fieldlight
from picture_files import DEEP, PICTURE, RED_FOR_BLUE, decoded, levels, png, run, seen, stored
from support import flat, scene, write

LOSSLESS = {"quality": -1, "chroma": 444, "matrix_coefficients": 0}


def heif(image, **options):
    pillow_heif.from_pillow(image).save("a.heic", **LOSSLESS | options)
    return "a.heic"


def avif(samples, *options):
    run("avifenc", "-s", 10, "--min", 0, "--max", 0, "--minalpha", 0, "--maxalpha", 0, *options, png(samples), "a.avif")
    return "a.avif"


@pytest.mark.parametrize("bits", [10, 12])
@pytest.mark.parametrize(("mode", "channels"), [("I;16", 1), ("RGB;16", 3), ("RGBA;16", 4)])
def test_deep_heif(bits, mode, channels, monkeypatch):
    monkeypatch.setattr(pillow_heif.options, "SAVE_HDR_TO_12_BIT", bits == 12)
    source = DEEP[..., :channels]
    pillow_heif.from_bytes(mode, (34, 22), source.tobytes()).save(
        "a", **(LOSSLESS if channels > 1 else {"quality": -1})
    )
    assert abs(stored("a") - levels(source)).max() < 1.1 / 2**bits


@pytest.mark.parametrize("turn", range(1, 9))
def test_a_phones_photo_is_whole_and_turned_once(turn):
    """A grid with a ragged edge, a thumbnail, and an orientation in both the boxes and EXIF."""
    image = Image.fromarray(scene(turn, 75, 101))
    image.getexif()[274] = turn
    file = pillow_heif.from_bytes("RGB", image.size, image.tobytes())
    file.save("a.heic", tile_size=64, thumbnails=[32], exif=image.getexif().tobytes(), **LOSSLESS)
    assert np.array_equal(seen("a.heic"), ImageOps.exif_transpose(image))


def test_the_primary_image_need_not_be_the_first():
    file = pillow_heif.from_pillow(Image.fromarray(flat(9, 64, 64)))
    file.add_from_pillow(Image.fromarray(PICTURE))
    file.save("a.heic", primary_index=1, **LOSSLESS)
    assert np.array_equal(seen("a.heic"), PICTURE)


@pytest.mark.parametrize("tile", [0, 64])
def test_heif_tags(tile):
    image = Image.fromarray(scene(0, 70, 130, (1, 0.7, 0.4)))
    tags = decoded(heif(image, color_primaries=9, transfer_characteristics=16, tile_size=tile)).tags
    assert (tags.primaries, tags.transfer) == (9, 16)
    assert abs(seen(heif(image, icc_profile=RED_FOR_BLUE, tile_size=tile)) - np.asarray(image)[..., ::-1]).max() <= 2


@pytest.mark.parametrize("bits", [8, 10, 12])
@pytest.mark.parametrize("span", ["full", "limited"])
@pytest.mark.parametrize("channels", [[0], [0, 3], [0, 1, 2], [0, 1, 2, 3]])
def test_avif_depths(bits, span, channels):
    source = DEEP[..., channels]
    path = avif(source, "-d", bits, "-r", span, "-y", 444 if len(channels) > 2 else 400)
    samples = stored(path)
    if samples.shape[2] > len(channels):
        samples = samples[..., channels]
    assert abs(samples - levels(source)).max() < 2.5 / 2**bits


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("mirror", [None, 0, 1])
def test_avif_is_cropped_then_turned_then_mirrored(turns, mirror):
    options = ["--crop", "4,2,20,14", "--irot", turns, *([] if mirror is None else ["--imir", mirror])]
    expected = np.rot90(PICTURE[2:16, 4:24], turns)
    assert abs(seen(avif(PICTURE, *options)) - (expected if mirror is None else np.flip(expected, mirror))).max() <= 2


def test_an_avif_grid_with_a_profile():
    picture = scene(0, 128, 192, (1, 0.7, 0.4))
    path = avif(picture, "--grid", "3x2", "-d", 10, "--icc", write("a.icc", RED_FOR_BLUE))
    assert abs(seen(path) - picture[..., ::-1]).max() <= 2


def test_avif_tags_and_premultiplied_alpha():
    samples, tags, _ = decoded(avif(DEEP, "--cicp", "12/18/1", "--premultiply", "-d", 12))
    assert (tags.primaries, tags.transfer, tags.is_premultiplied) == (12, 18, False)
    assert (abs(levels(samples) - levels(DEEP)) * levels(DEEP[..., 3:])).max() < 0.002


@pytest.mark.parametrize("make", [lambda: avif(PICTURE), lambda: heif(Image.fromarray(scene(0, 64, 64)))])
def test_the_size_is_checked_before_decoding(make):
    data = Path(make()).read_bytes()
    at = data.index(b"ispe") + 8
    with pytest.raises(fieldlight.FieldlightError, match="limit"):
        seen(write("large", data[:at] + (20_000).to_bytes(4) + data[at + 4 :]))


def test_a_matrix_that_cannot_be_read_is_named():
    data = Path(avif(PICTURE, "--cicp", "9/16/9")).read_bytes()
    with pytest.raises(fieldlight.FieldlightError, match="ICtCp"):
        seen(write("a.avif", data.replace(b"nclx\0\x09\0\x10\0\x09", b"nclx\0\x09\0\x10\0\x0e")))
