"""Each colour tag by each route, against colour-science and littleCMS."""

import io
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image, ImageCms

import oracle
from colour_files import (
    LIGHTNESS_CURVE,
    SRGB_CURVE,
    add_to_sample_entry,
    chrm,
    chunk,
    cicp,
    curve,
    gama,
    iccp,
    matrix_profile,
    png,
    profile,
    read,
    table_profile,
)
from oracle import colour
from support import FIELDLIGHT, encode, ffmpeg, flat, noise

CODES = np.random.default_rng(0).integers(10, 160, (8, 16, 3))
LIGHT = oracle.linear(CODES)
P3 = matrix_profile("Display P3", SRGB_CURVE)
CORNERS = np.array(list(product((0, 1), repeat=3)))


def light_in(space):
    return colour.RGB_to_RGB(LIGHT, "sRGB", space, "Bradford")


IN_P3 = colour.cctf_encoding(light_in("Display P3"))
IN_PQ = colour.models.eotf_inverse_ST2084(203 * light_in("ITU-R BT.2020"))
IN_ADOBE = light_in("Adobe RGB (1998)") ** (1 / 2.2)
TAGGED = {
    "P3 profile": (IN_P3, iccp(P3)),
    "Adobe profile": (IN_ADOBE, iccp(matrix_profile("Adobe RGB (1998)", [2.2]))),
    "linear profile": (LIGHT, iccp(matrix_profile("sRGB", [1]))),
    "L* profile": (colour.lightness(100 * LIGHT) / 100, iccp(matrix_profile("sRGB", LIGHTNESS_CURVE))),
    "table profile": (LIGHT[..., ::-1], iccp(table_profile(b"RGB ", CORNERS[:, ::-1], 1))),
    "PQ in a profile": (IN_PQ, iccp(matrix_profile("sRGB", [1], {b"cicp": b"cicp\0\0\0\0\x09\x10\0\1"}))),
    "PQ": (IN_PQ, cicp(9, 16)),
    "P3": (IN_P3, cicp(12, 13)),
    "limited": ((16 + 219 * CODES / 255) * 256 / 65535, cicp(1, 13, 0)),
    "gamma 1": (LIGHT, gama(1)),
    "gamma 1.8": (LIGHT ** (1 / 1.8), gama(1.8)),
    "gamma 2.8": (LIGHT ** (1 / 2.8), gama(2.8)),
    "chromaticities": (light_in("ITU-R BT.2020"), gama(1) + chrm("ITU-R BT.2020")),
    "ProPhoto chromaticities": (light_in("ProPhoto RGB") ** (1 / 1.8), gama(1.8) + chrm("ProPhoto RGB")),
    "cICP over a profile": (IN_PQ, cicp(9, 16) + iccp(P3)),
    "SDR cICP over a profile": (CODES / 255, cicp(1, 13) + iccp(P3)),
    "a profile over gamma": (IN_P3, iccp(P3) + gama(1) + chrm("ProPhoto RGB")),
    "sRGB over gamma": (CODES / 255, chunk(b"sRGB", b"\0") + gama(1)),
}


def in_container(picture, path):
    with av.open(picture) as source, av.open(path, "w") as output:
        stream = output.add_stream_from_template(source.streams.video[0])
        for index in range(2):
            packet = av.Packet(Path(picture).read_bytes())
            packet.stream, packet.time_base, packet.pts, packet.dts = stream, Fraction(1, 25), index, index
            packet.duration = 1
            output.mux(packet)
    return path


@pytest.fixture
def by_route(monkeypatch):
    def run(route, coded, chunks, bits=16, **options):
        path = png("a.png", coded, chunks, bits, animated="animation" in route)
        if "pipe" in route:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(Path(path).read_bytes()))))
            return read("-", **options)
        return read(in_container(path, "a.mov") if route == "mov" else path, **options)

    return run


@pytest.mark.parametrize("route", ["file", "pipe", "animation", "piped animation", "mov"])
@pytest.mark.parametrize("tag", TAGGED)
def test_every_tag_by_every_route(tag, route, by_route, caplog):
    if (tag, route) == ("ProPhoto chromaticities", "mov"):
        pytest.skip("FFmpeg drops chromaticities that have no code point")
    found = by_route(route, *TAGGED[tag])
    assert len(found) == (1 if route in ("file", "pipe") else 2)
    assert abs(found - CODES).max() <= 1
    assert not caplog.text


@pytest.mark.parametrize("route", ["file", "mov"])
@pytest.mark.parametrize(
    "chunks",
    [
        gama(2.2),
        gama(1 / 0.45) + chrm("sRGB"),
        gama(1.961) + chrm("SMPTE C"),
        cicp(1, 1),
        iccp(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()),
    ],
    ids=range(5),
)
def test_an_ordinary_tag_keeps_the_codes(chunks, route, by_route):
    assert (by_route(route, noise(0) / 255, chunks, 8) == noise(0)).all()


@pytest.mark.parametrize("tag", ["P3 profile", "table profile", "PQ", "ProPhoto chromaticities"])
def test_flags_outrank_every_tag(tag, by_route):
    assert (by_route("file", CODES / 255, TAGGED[tag][1], 8, transfer="srgb", primaries="bt709") == CODES).all()


def test_one_flag_leaves_the_rest_of_a_profile(by_route):
    assert abs(by_route("file", light_in("Display P3"), iccp(P3), transfer="linear") - CODES).max() <= 1


@pytest.mark.parametrize(
    ("mode", "data"),
    [
        ("RGB", P3),
        ("RGB", matrix_profile("ProPhoto RGB", LIGHTNESS_CURVE)),
        ("L", profile(b"GRAY", {b"kTRC": curve([1.8])})),
        ("L", profile(b"GRAY", {b"kTRC": curve(LIGHTNESS_CURVE)})),
        ("CMYK", table_profile(b"CMYK", np.random.default_rng(1).random((16, 3)), 1.5)),
    ],
    ids=range(5),
)
def test_a_jpeg_is_read_as_littlecms_reads_it(mode, data):
    Image.fromarray(noise(1)).convert(mode).save("a.jpg", icc_profile=data)
    with Image.open("a.jpg") as saved:
        expected = ImageCms.profileToProfile(saved, io.BytesIO(data), ImageCms.createProfile("sRGB"), outputMode="RGB")
    assert abs(read("a.jpg") - np.asarray(expected)).max() <= 1


@pytest.mark.parametrize("route", ["file", "mov"])
def test_a_deep_grey_profile(route, by_route):
    chunks = iccp(profile(b"GRAY", {b"kTRC": curve(LIGHTNESS_CURVE)}))
    assert abs(by_route(route, colour.lightness(100 * LIGHT[..., :1]) / 100, chunks) - CODES[..., :1]).max() <= 1


@pytest.mark.parametrize("route", ["file", "mov"])
@pytest.mark.parametrize("data", [b"junk", P3[:200], profile(b"GRAY", {b"kTRC": curve([1])})], ids=range(3))
def test_a_broken_or_misplaced_profile_is_set_aside_with_one_warning(data, route, by_route, caplog):
    assert (by_route(route, CODES / 255, iccp(data), 8) == CODES).all()
    assert caplog.text.count("ICC profile") == 1


@pytest.mark.parametrize(
    ("name", "codec", "data"),
    [
        ("a.mp4", "libx264", matrix_profile("sRGB", [1])),
        ("a.mp4", "libx264", table_profile(b"RGB ", CORNERS, 1)),
        ("a.mov", "prores_ks", table_profile(b"RGB ", CORNERS, 1)),
    ],
    ids=range(3),
)
def test_a_containers_profile_outranks_the_streams_code_points(name, codec, data):
    pixels = "yuv420p" if codec == "libx264" else "yuv422p10le"
    encode([flat((180, 90, 120))] * 2, name, "-c:v", codec, "-pix_fmt", pixels, "-color_trc", "bt709")
    untagged = read(name)
    add_to_sample_entry(name, b"colr", b"prof" + data)
    assert abs(read(name) - oracle.codes(untagged / 255)).max() <= 2


def test_a_profile_with_a_name_does_not_crash_the_command():
    ffmpeg("-i", png("a.png", *TAGGED["P3 profile"]), "-c", "copy", "a.mkv")
    command = *FIELDLIGHT, "export", "-", "-p", "rgb", "-o", "out.png"
    result = subprocess.run(command, input=Path("a.mkv").read_bytes(), capture_output=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("options", [{}, {"size": "2x2"}])
@pytest.mark.parametrize("half", [False, True])
def test_exr_is_linear_and_premultiplied(half, options):
    planes = np.array([0.05, -1, 0.25, 0.5], "<f4").repeat(16)
    raw = "-f", "rawvideo", "-pix_fmt", "gbrapf32le", "-s", "4x4", "-i", "-"
    ffmpeg(*raw, "-format", "half" if half else "float", "a.exr", stdin=planes.tobytes())
    assert abs(read("a.exr", **options) - oracle.codes(np.array([0.25, 0.05, 0]))).max() <= 0.5


@pytest.mark.parametrize(("magic", "channels"), [(b"PF", 3), (b"Pf", 1)])
def test_pfm_is_linear_and_clipped(magic, channels):
    light = np.array([0.002, 0.18, 7, np.inf, np.nan, -1], "<f4")
    Path("a.pfm").write_bytes(magic + b"\n6 1\n-1.0\n" + light.repeat(channels).tobytes())
    assert read("a.pfm")[0, 0, :, 1].tolist() == [7, 118, 255, 255, 0, 0]


def test_radiance_is_linear():
    Path("a.hdr").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 2\n" + bytes([128, 64, 32, 128]) * 4)
    assert abs(read("a.hdr") - oracle.codes(np.array([0.5, 0.25, 0.125]))).max() <= 1
