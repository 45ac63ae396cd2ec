"""TIFF over its sample types, containers and colours. The rigs add what ImageMagick writes."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms, ImageOps

import fieldlight
import oracle
from picture_files import DEEP, PICTURE, RED_FOR_BLUE, decoded, levels, png, seen, stored
from support import flat, write


@pytest.mark.parametrize("sample", ["u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8"])
def test_sample_types_in_each_container(sample):
    kind = np.dtype(sample)
    wanted = levels(DEEP[..., :3])
    codes = (wanted * (1 if kind.kind == "f" else float(np.iinfo(kind).max))).astype(kind)
    packings = [{}, {"compression": "zstd", "tile": (16, 16)}, {"compression": "lzw", "predictor": sample[1] != "8"}]
    for order, is_big, is_planar, packing in product("<>", (False, True), (False, True), packings):
        layout = {"byteorder": order, "bigtiff": is_big, "planarconfig": "separate" if is_planar else "contig"}
        tifffile.imwrite("a", np.moveaxis(codes, 2, 0) if is_planar else codes, photometric="rgb", **layout, **packing)
        assert abs(stored("a") - wanted).max() < {"u1": 4e-3, "i1": 8e-3, "i2": 6e-5, "f2": 5e-4}.get(sample, 4e-5)


def test_negative_samples_are_black_and_pillows_wide_grey_is_not():
    Image.fromarray(np.array([[-5, 0, 30_000, 65_535]], np.int32)).save("a.tif")
    assert decoded("a.tif").samples.ravel().tolist() == [0, 0, 30_000, 65_535]


def test_lab_against_little_cms():
    profiles = ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB")
    ImageCms.profileToProfile(Image.fromarray(PICTURE), *profiles, outputMode="LAB").save("a.tif")
    assert oracle.delta_e(oracle.linear(seen("a.tif")), oracle.linear(PICTURE)).max() < 1.5  # Whole units of a* and b*.


@pytest.mark.parametrize(("kind", "code"), [("unassalpha", 255), ("assocalpha", 128), ("unspecified", 188)])
def test_alpha_counts_once(kind, code):
    tifffile.imwrite("a.tif", np.full((8, 8, 4), (code, code, code, 128), np.uint8), extrasamples=[kind])
    straight = seen(png(np.full((8, 8, 4), (255, 255, 255, 128), np.uint8)))
    assert abs(seen("a.tif") - (code if kind == "unspecified" else straight)).max() <= 1


@pytest.mark.parametrize("turn", range(1, 9))
@pytest.mark.parametrize("mode", ["RGB", "YCbCr"])
def test_orientations(turn, mode):
    image = Image.fromarray(PICTURE)
    tag = (274, "H", 1, turn)
    tifffile.imwrite("a.tif", np.asarray(image.convert(mode)), photometric=mode, subsampling=(1, 1), extratags=[tag])
    image.getexif()[274] = turn
    assert abs(seen("a.tif") - ImageOps.exif_transpose(image)).max() <= 3


def test_a_profile_is_applied():
    tifffile.imwrite("a.tif", DEEP[..., :3], iccprofile=RED_FOR_BLUE, tile=(16, 16))
    assert abs(seen("a.tif") - PICTURE[..., ::-1]).max() <= 2


def test_a_thumbnail_in_front_is_passed_over():
    with tifffile.TiffWriter("a.tif") as file:
        file.write(flat(9), subfiletype=1)
        file.write(PICTURE)
    assert np.array_equal(decoded("a.tif").samples, PICTURE)


def test_camera_raw_is_named_and_its_thumbnail_is_not_shown():
    with tifffile.TiffWriter("a.nef") as file:
        file.write(flat(9), subfiletype=1, subifds=1)
        file.write(DEEP[..., 0], photometric="cfa")
    with pytest.raises(fieldlight.FieldlightError, match=r"camera raw.*Develop"):
        seen("a.nef")


def test_the_size_is_checked_before_decoding():
    tifffile.imwrite("a.tif", PICTURE)
    with tifffile.TiffFile("a.tif", mode="r+") as file:
        file.pages.first.tags["ImageWidth"].overwrite(60_000)
    with pytest.raises(fieldlight.FieldlightError, match="limit"):
        seen("a.tif")


def test_a_truncated_file_gives_its_top(caplog):
    tifffile.imwrite("a.tif", PICTURE, rowsperstrip=2)
    assert np.array_equal(seen(write("a.tif", Path("a.tif").read_bytes()[:-600]))[:8], PICTURE[:8])
    assert "truncated" in caplog.text
