"""Every matrix of ITU-T H.273 against zimg's coding of it, and crops against the uncropped picture."""

import struct
import subprocess

import numpy as np
import pytest

import fieldlight
import oracle
from colour_files import add_to_sample_entry, read
from oracle import colour
from support import encode, ffmpeg, flat, scene

CODES = np.array([170, 60, 90])
IN_2020 = colour.RGB_to_RGB(oracle.linear(CODES), "sRGB", "ITU-R BT.2020")
IN_P3 = colour.RGB_to_RGB(oracle.linear(CODES), "sRGB", "Display P3")


def retagged(name, matrix):
    ffmpeg("-i", name, "-c", "copy", "-bsf:v", f"h264_metadata=matrix_coefficients={matrix}", "tagged.h264")
    return "tagged.h264"


def zimg(coded, matrix, transfer, primaries):
    planes = (np.array(coded)[[1, 2, 0]] * 65535).round().astype("<u2").repeat(256)
    same = f"tin={transfer}:t={transfer}:pin={primaries}:p={primaries}"
    raw = "-f", "rawvideo", "-pix_fmt", "gbrp16le", "-s", "16x16", "-i", "-"
    scale = f"zscale={same}:min=gbr:rin=full:m={matrix}:r=limited,format=yuv420p10le"
    ffmpeg(*raw, "-vf", scale, "-c:v", "ffv1", "a.mkv", stdin=planes.tobytes())
    return "a.mkv"


@pytest.mark.parametrize(
    ("matrix", "transfer", "primaries", "coded"),
    [
        ("ycgco", "bt709", "bt709", CODES / 255),
        ("fcc", "bt709", "bt709", CODES / 255),
        ("chroma-derived-nc", "bt709", "smpte432", colour.cctf_encoding(IN_P3)),
        ("ictcp", "smpte2084", "bt2020", colour.models.eotf_inverse_ST2084(203 * IN_2020)),
    ],
)
def test_matrices_at_their_own_size_and_scaled(matrix, transfer, primaries, coded):
    path = zimg(coded, matrix, transfer, primaries)
    assert abs(read(path) - CODES).max() <= 2
    assert abs(read(path, size="10x6") - CODES).max() <= 2


def ten_bit(ycc, *tags):
    planes = (ycc * (876, 896, 896) + (64, 512, 512)).round().astype("<u2").repeat(16)
    raw = "-f", "rawvideo", "-pix_fmt", "yuv444p10le", "-s", "4x4", "-i", "-"
    ffmpeg(*raw, "-c:v", "ffv1", "-color_primaries", "bt2020", *tags, "a.mkv", stdin=planes.tobytes())
    return read("a.mkv")


@pytest.mark.parametrize(("matrix", "codes"), [("bt2020c", CODES), ("chroma-derived-c", CODES[[1, 0, 2]])])
def test_constant_luminance(matrix, codes):
    coded = colour.cctf_encoding(colour.RGB_to_RGB(oracle.linear(codes), "sRGB", "ITU-R BT.2020"))
    ycc = colour.RGB_to_YcCbcCrc(colour.models.oetf_inverse_BT2020(coded), out_legal=False)
    assert abs(ten_bit(ycc, "-colorspace", matrix) - codes).max() <= 1


def test_ictcp_with_hlg():
    scene_light = colour.models.ootf_inverse_BT2100_HLG(203 * IN_2020)
    ycc = colour.RGB_to_ICtCp(scene_light, "ITU-R BT.2100-2 HLG")
    assert abs(ten_bit(ycc, "-colorspace", "ictcp", "-color_trc", "arib-std-b67") - CODES).max() <= 1


def test_a_matrix_that_cannot_be_read_is_named():
    encode([flat(CODES)], "a.h264", "-pix_fmt", "yuv420p")
    for code, name in ((11, "2085"), (14, "ICtCp"), (15, "IPT-C2"), (16, "YCgCo-Re"), (17, "YCgCo-Ro")):
        with pytest.raises(fieldlight.FieldlightError, match=f"{name}.*Convert.*--input-matrix"):
            read(retagged("a.h264", code))
        assert abs(read("tagged.h264", matrix="bt601", size="8x8") - CODES).max() <= 2


@pytest.mark.parametrize(("pixels", "unit"), [("bgr0", 1), ("gbrp10le", 4)])
def test_limited_range_rgb(pixels, unit):
    levels = (unit * (16 + CODES * 219 / 255)).round()
    data = np.tile([*levels[::-1], 0], 16).astype("u1") if unit == 1 else levels[[1, 2, 0]].repeat(16).astype("<u2")
    raw = "-f", "rawvideo", "-pix_fmt", pixels, "-s", "4x4", "-i", "-"
    ffmpeg(*raw, "-c:v", "ffv1", "-color_range", "tv", "a.mkv", stdin=data.tobytes())
    assert abs(read("a.mkv") - CODES).max() <= 1


@pytest.mark.parametrize("crop", [(0, 0, 8, 8), (6, 2, 4, 10), (3, 4, 5, 2)])
@pytest.mark.parametrize(("name", "degrees"), [("a.mkv", 0), ("a.mp4", 0), ("a.mp4", 90)])
def test_a_containers_crop_comes_before_its_rotation(name, degrees, crop):
    left, right, top, bottom = crop
    encode([scene(0, 48, 64)] * 2, "whole.mp4", "-pix_fmt", "yuv420p")
    ffmpeg("-i", "whole.mp4", "-c", "copy", "-metadata:s:v", f"rotate={degrees}", name)
    if name == "a.mkv":
        sides = f"{left},{top},{right},{bottom}"
        # The display size should be that of what is kept, but mkvmerge leaves it whole unless told.
        shown = ("--display-dimensions", f"0:{64 - left - right}x{48 - top - bottom}") if left == 6 else ()
        command = "mkvmerge", "-q", "-o", name, "--cropping", f"0:{sides}", *shown, "whole.mp4"
        subprocess.run(command, check=True)
    else:
        aperture = 64 - left - right, 1, 48 - top - bottom, 1, left - right, 2, top - bottom, 2
        add_to_sample_entry(name, b"clap", struct.pack(">8i", *aperture))
    expected = np.rot90(read("whole.mp4")[:, top : 48 - bottom, left : 64 - right], degrees // 90, (1, 2))
    found = read(name)
    assert found.shape == expected.shape
    assert abs(found - expected).mean() < 0.5
    assert abs(read(name, size="8x8").mean() - expected.mean()) < 1
