"""Where chroma lies, tagged or not: a ramp of chroma must come out where the file's standard puts it."""

import av
import numpy as np
import pytest

import fieldlight
from fieldlight.media.colour.hidden_tags import untagged_siting
from fieldlight.media.convert import Converter
from fieldlight.media.filters import filter_chain, filtered
from fieldlight.media.source import InputOptions
from support import ffmpeg, write

SIDE, SLOPE = 32, 4
STEPS = {"420": (2, 2), "422": (2, 1), "411": (4, 1), "410": (4, 4), "440": (1, 2)}


def ramps(layout):
    """Grey, with Cb that rises to the right and Cr that rises downwards, by SLOPE a pixel."""
    across, down = STEPS[layout]
    y, x = np.mgrid[0:SIDE:down, 0:SIDE:across]
    return bytes([128] * SIDE**2) + np.uint8([64 + SLOPE * x, 64 + SLOPE * y]).tobytes()


def site_of(path, is_full=False, **options):
    """Of the first chroma sample, in stored pixels from the first luma sample."""
    rgb = next(fieldlight.read_frames(path, matrix="bt601", **options)).rgb().astype(float)
    side = len(rgb)
    red, green, blue = rgb[side * 3 // 8 : side * 5 // 8, side * 3 // 8 : side * 5 // 8].mean((0, 1))
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    chroma = 128 + np.array([(blue - luma) / 1.772, (red - luma) / 1.402]) * (1 if is_full else 224 / 255)
    return (SIDE - 1) / 2 - (chroma - 64) / SLOPE


def coded(name, layout, arguments, pixels="yuv"):
    raw = "-f", "rawvideo", "-pix_fmt", f"{pixels}{layout}p", "-s", f"{SIDE}x{SIDE}", "-i", "-"
    ffmpeg(*raw, *arguments.split(), name, stdin=ramps(layout))
    return name


@pytest.mark.parametrize(
    ("name", "layout", "arguments", "site"),
    [
        ("a.mov", "422", "-c:v prores_ks", (0, 0)),
        ("a.avi", "422", "-c:v rawvideo -pix_fmt uyvy422", (0, 0)),
        ("a.mkv", "422", "-c:v ffv1 -chroma_sample_location center", (0.5, 0)),
        ("a.webm", "420", "-c:v libvpx-vp9 -lossless 1", (0, 0.5)),
        ("a.webm", "420", "-c:v libvpx -qmin 0 -qmax 0 -crf 0 -b:v 1M", (0.5, 0.5)),
        ("a.avi", "411", "-c:v ffv1", (0, 0)),
        ("a.avi", "410", "-c:v ffv1", (1.5, 1.5)),
        ("a.avi", "440", "-c:v ffv1", (0, 0.5)),
    ],
)
def test_untagged_chroma_lies_where_its_codec_puts_it_at_any_size(name, layout, arguments, site):
    coded(name, layout, arguments)
    for size in (None, (24, 24), (64, 64)):
        assert site_of(name, size=size) == pytest.approx(site, abs=0.2), size


def test_jpeg_is_centred():
    assert site_of(coded("a.avi", "422", "-c:v mjpeg -q 1", "yuvj"), True) == pytest.approx((0.5, 0), abs=0.2)
    assert untagged_siting("jpeg2000", "yuv422p10le") == untagged_siting("h264", "yuv420p") == "left"


def test_raw_video_is_sited_as_mpeg_2_is():
    assert site_of(write("a_32x32.yuv", ramps("420"))) == pytest.approx((0, 0.5), abs=0.2)


def test_a_frame_that_says_its_alpha_is_premultiplied_is_not_multiplied_again():
    frame = av.VideoFrame.from_ndarray(np.full((8, 8, 4), 100, np.uint8), "rgba")
    for mode, channels in (("straight", 4), ("premultiplied", 3)):
        tagged = filtered(filter_chain(frame, f"setparams=alpha_mode={mode}"), frame)
        assert Converter("a", InputOptions()).convert(tagged, 0).main.shape == (8, 8, channels)
