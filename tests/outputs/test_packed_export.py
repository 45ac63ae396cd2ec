"""Packed frames in exports, and what a projector is refused."""

from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight.arrays import Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.headless import headless_gpu
from fieldlight.media.source import FittedInput
from fieldlight.outputs.packed.frame import Packer
from fieldlight.outputs.packed.packings import PACKINGS
from support import save, shown, write
from unpacking import BITS, codes_in, linear

PICTURE = np.random.default_rng(1).integers(0, 256, (13, 23, 3), np.uint8)
METHODS = {"channels": "rgb", "dlp-3x7": "rgb", "dlp-4x6": "rgbw"}


@pytest.mark.parametrize(
    ("codes", "rgb"), [((1, 2, 3, 4), (48, 129, 16)), ((0, 63, 0, 0), (15, 192, 0)), ((0, 0, 63, 0), (240, 0, 3))]
)
def test_the_lightcrafter_s_known_words(codes, rgb):
    planes = np.broadcast_to(np.array(codes, np.uint8)[:, None, None], (4, 2, 5))
    fields = fieldlight.Fields.from_arrays(planes, np.eye(4, 3)[:, None, None], display=linear(6))
    with headless_gpu() as gpu:
        frame = Packer(PACKINGS["dlp-4x6"]).download(gpu, GpuFields.upload(gpu, fields), 0).result()
    assert (frame == rgb).all()


@pytest.mark.parametrize("packing", METHODS)
def test_a_picture_and_a_video_unpack_to_the_fields(cli, packing):
    expected = shown(METHODS[packing], PICTURE, linear(BITS[packing])).lc
    cli("export", save(PICTURE, "a.png"), "--pack", packing, "-o", "out.png")
    assert np.array_equal(codes_in(Image.open("out.png"), packing), expected)
    cli("export", "a.png", "--pack", packing, "--frames", 3, "-o", "out.mkv")
    with av.open("out.mkv") as movie:
        assert movie.streams.video[0].average_rate == 60
        frames = [codes_in(frame.to_ndarray(format="rgb24"), packing) for frame in movie.decode()]
    assert np.array_equal(frames, [expected] * 3)


def test_the_channel_order_and_the_patch(cli):
    flags = ["--pack", "channels", "--channel-order", "BRG", "--patch-size", "4", "--patch-corner", "bottom-right"]
    table = cli("export", save(PICTURE, "a.png"), *flags, "-o", "out.png").out
    expected = shown("rgb", PICTURE, "linear").lc.copy()
    expected[:, -4:, -4:] = np.array([255, 0, 0])[:, None, None]
    assert np.array_equal(np.moveaxis(np.asarray(Image.open("out.png")), 2, 0)[[2, 0, 1]], expected)
    assert "1 R B0-B7 8 red 5500 4046 vsync" in " ".join(table.split())


def test_the_pattern_table(cli):
    export = "export", save(PICTURE, "a.png"), "--force", "-o", "out.png", "--pack"
    table = " ".join(cli(*export, "dlp-4x6").out.split())
    assert "2 G G6-R3 6 green 4125 2500 none 3 B R4-B1 6 blue 4125 2500 none 4 W B2-B7 6 red+green+blue" in table
    assert "diamond" in table and "912x1140" in table and "too short" not in table
    table = " ".join(cli(*export, "dlp-3x7", "--cycle-rate", 120).out.split())
    assert "1 R G1-G7 7 red 2750 4500 vsync" in table and "73 Hz or less" in table


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--pack dlp-4x6 -p rgb", "3 fields, and a frame holds 4"),
        ("--pack dlp-4x6 -p rgbd", "rgbw"),
        ("--pack dlp-4x6 -p rgbd", "colours follow the picture"),
        ("--pack dlp-3x7 -p rgb --set order=turning", "order changes"),
        ("--pack channels -p rgb --set zones=2x2", "has zones"),
        ("--pack channels -p rgb --set dimming=peak", "dims"),
        ("--pack channels -p dim-blue.yaml", "different levels"),
        ("--pack channels -o out.mp4", "bit for bit"),
        ("--pack channels -o out.jpg", "bit for bit"),
        ("--pack channels --view eye", "--view"),
        ("--pack dlp-3x7 --channel-order RGB", "--pack channels"),
        ("--pack channels --slots 2", "--pack quad"),
        ("--patch", "--pack"),
        ("--pack quad -p rgb --slots 2", "takes 2 frames"),
        ("--pack quad -p rgb --size 961x4", "a quadrant holds 960x540"),
    ],
)
def test_refusals(cli, flags, words):
    write("dim-blue.yaml", "fields: R G B\nlevels: 1 1 1/2")
    outcome = cli("export", save(PICTURE, "a.png"), "-o", "out.png", *flags.split(), fails=True)
    assert outcome.status == 2 and words in outcome.err
    assert not list(Path().glob("*out*"))


def test_a_recording_is_packed_where_its_depth_fits(cli):
    write("seven.yaml", "tone_curve: linear\nlc_bits: 7")
    flags = ["--display", "seven.yaml", "-p", "rgb", "--pan", "1,0", "--cycle-rate", "30", "--frames", "2"]
    cli("record", save(PICTURE, "a.png"), *flags, "-o", "seven")
    recorded = np.array([fields.lc for fields in fieldlight.open_recording("seven")])
    cli("export", "seven", "--pack", "dlp-3x7", "-o", "out.mkv")
    with av.open("out.mkv") as movie:
        frames = [codes_in(frame.to_ndarray(format="rgb24"), "dlp-3x7") for frame in movie.decode()]
    assert np.array_equal(frames, recorded[[0, 0, 1, 1]])
    cli("export", "seven", "--pack", "channels", "-o", "out.png")
    assert np.array_equal(codes_in(Image.open("out.png"), "channels"), np.round(recorded[0] / 127 * 255))
    cli("record", "a.png", "-p", "rgb", "-o", "eight")
    assert "8-bit codes" in cli("export", "eight", "--pack", "dlp-3x7", "-o", "no.png", fails=True).err


def test_a_large_picture_shrinks_into_a_quadrant():
    fitted = FittedInput(Size(960, 540))
    sizes = [fitted.size_for(Size(*size)) for size in ((3840, 2160), (1080, 1080), (2000, 500), (64, 48))]
    assert sizes == [(960, 540), (540, 540), (960, 240), (64, 48)]
