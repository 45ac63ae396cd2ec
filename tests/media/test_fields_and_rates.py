"""Interlacing, however it is declared, and frame rates that only the stamps know."""

import json
import re
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import av
import numpy as np
import pytest

import fieldlight
from fieldlight.media.inputs import open_source
from fieldlight.media.source import InputOptions
from fieldlight.media.streams.rates import has_a_packet_a_field, rate_of
from numbered import assert_seeks_as_it_plays
from support import encode, ffmpeg, flat, scene, write

X265 = "-pix_fmt", "yuv420p", "-c:v", "libx265", "-preset", "ultrafast", "-x265-params"


def moment(number):
    """A bar that moves 4 pixels a field, beside a ramp that shows the order of the rows."""
    picture = flat(0, 128, 160)
    picture[:, 4 * number + 8 : 4 * number + 24] = 255
    picture[:, 144:] = 2 * np.arange(128)[:, None, None]
    return picture


def fields(order, count=12):
    return [moment(number)[(number + (order == "bff")) % 2 :: 2] for number in range(count)]


def combed(order):
    frames = np.array([moment(number) for number in range(0, 12, 2)])
    later = slice(order == "tff", None, 2)
    frames[:, later] = [moment(number)[later] for number in range(1, 12, 2)]
    return list(frames)


def assert_shows_the_first_fields(name):
    frames = list(fieldlight.read_frames(name))
    assert [frame.time for frame in frames] == pytest.approx(np.arange(6) / 25)
    for number, frame in enumerate(frames[1:-1], 1):
        grey = frame.rgb()[..., 1].astype(int)
        assert set((grey > 128).argmax(1)) == {8 * number + 8}
        assert abs(grey[4:-4, 152] - 2 * np.arange(4, 124)).max() <= 1


@pytest.mark.parametrize(
    ("name", "order", "arguments"),
    [
        ("a.mkv", "tff", "-c:v huffyuv -pix_fmt yuv422p -field_order tt"),
        ("a.mkv", "bff", "-c:v ffvhuff -pix_fmt rgb24 -field_order bb"),
        ("a.mov", "tff", "-c:v v210 -field_order tb"),
        ("a.mov", "bff", "-c:v qtrle -field_order bt"),
        ("a.avi", "bff", "-c:v huffyuv -pix_fmt yuv422p -field_order bb -aspect 5:4"),
        ("a.webm", "tff", "-c:v libvpx-vp9 -lossless 1 -speed 8 -field_order tt"),
    ],
)
def test_interlacing_that_only_the_container_flags(name, order, arguments):
    assert_shows_the_first_fields(encode(combed(order), name, *arguments.split()))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "order"), [("a.ts", "tff"), ("a.mp4", "bff"), ("a.hevc", "bff")])
def test_separately_coded_fields_are_woven(name, order):
    encode(fields(order), name, *X265, f"log-level=0:lossless=1:keyint=3:interlace={order}", rate=50)
    assert_shows_the_first_fields(name)
    source = open_source(name)
    assert source.rate == 25
    assert source.frame_count in (None, 6)
    assert_seeks_as_it_plays(source, list(source.pictures()))
    assert source.duration == pytest.approx(6 / 25)


def stamped(name, milliseconds, codec="libvpx", rate=1000):
    """A browser's header gives only its clock."""
    with av.open(name, "w") as container:
        stream = container.add_stream(codec, rate, width=32, height=24, time_base=Fraction(1, 1000))
        stream.codec_context.time_base = Fraction(1, 1000)
        for number, stamp in enumerate(milliseconds):
            frame = av.VideoFrame.from_ndarray(scene(number % 3, 24, 32), "rgb24")
            frame.pts, frame.time_base = int(stamp), Fraction(1, 1000)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return name


def jittered(rate, count=60):
    return np.arange(count) * 1000 / rate + np.random.default_rng(0).uniform(0, 4, count)


@pytest.mark.parametrize(("codec", "stated", "true"), [("libvpx", 1000, 60), ("libx264", 25, 30), ("ffv1", 60, 17)])
def test_the_stamps_outrank_the_header(codec, stated, true, monkeypatch):
    source = open_source(stamped("a.mkv", jittered(true), codec, stated))
    assert source.rate == pytest.approx(true, rel=0.005)
    assert len(list(source.pictures())) == 60
    assert source.duration == pytest.approx(60 / true, abs=0.006)
    with Path("a.mkv").open("rb") as stream:
        monkeypatch.setattr("sys.stdin", type("Pipe", (), {"buffer": stream}))
        assert open_source("-").rate == pytest.approx(true, rel=0.01)


@pytest.mark.parametrize(
    ("steps", "stated", "expected"),
    [
        ([0.042, 0.041, 0.042] * 9, 24000 / 1001, 24000 / 1001),
        ([0.04] * 20 + [30] + [0.04] * 20, 25, 25),  # a pause
        ([0.04] * 9 + [0.001, 0.039] + [0.04] * 9, None, 25),  # a packet that shows nothing
        ([0] * 9, None, 25),
        ([0.001] * 9, None, 1000),
        ([2] * 3, 30, 0.5),
    ],
)
def test_odd_stamps(steps, stated, expected):
    assert rate_of(steps, stated) == expected


def test_two_packets_that_make_one_frame_count_once():
    """No free encoder writes H.264's field pictures, as broadcasters' do."""
    codec = SimpleNamespace(name="h264", framerate=Fraction(25))
    stream = SimpleNamespace(codec_context=codec, time_base=Fraction(1, 1000))
    for step, expected in ((40, True), (20, False)):
        frames = [SimpleNamespace(interlaced_frame=True, pts=stamp) for stamp in (0, step)]
        assert has_a_packet_a_field(stream, 50, frames) == expected


def telecined(name, pictures):
    """As on a DVD of film: the header says 29.97, and flags make every other frame last three fields."""
    data = bytearray(Path(encode(pictures, "film.m2v", "-q", 2, "-bf", 0, rate="30000/1001")).read_bytes())
    for found in re.finditer(rb"\0\0\x01\xb5[\x10-\x1f]", data):
        data[found.start() + 5] &= ~0x08
    for number, found in enumerate(re.finditer(rb"\0\0\x01\xb5[\x80-\x8f]", data)):
        data[found.start() + 7] = data[found.start() + 7] & ~0x82 | (0x82, 0x00, 0x02, 0x80)[number % 4]
    write("a.m2v", bytes(data))
    if name != "a.m2v":
        ffmpeg("-fflags", "+genpts", "-i", "a.m2v", "-c", "copy", "-field_order", "tt", name)
    return name


@pytest.mark.parametrize("name", ["a.m2v", "a.vob", "a.mkv"])
def test_soft_telecine_is_film(name):
    source = open_source(telecined(name, [scene(number % 4, 48, 64) for number in range(48)]))
    assert source.rate == pytest.approx(24000 / 1001, rel=1e-4)
    for found, film in zip(source.pictures(), open_source("film.m2v").pictures(), strict=True):
        assert np.array_equal(found.main, film.main)


def recorded_seconds(folder):
    with av.open(f"{folder}/fields.mkv") as container:
        return container.duration / av.time_base


def test_a_recording_goes_by_the_stamps(cli):
    cli("record", stamped("a.webm", jittered(60, 30)), "-o", "out", "-p", "rgb")
    assert recorded_seconds("out") == pytest.approx(0.5, abs=0.005)


@pytest.mark.slow
def test_a_recording_of_the_first_release_goes_on_as_it_began(cli, monkeypatch):
    """That release gave this input 25 frames a second, and centred its chroma."""
    command = "record", stamped("a.webm", jittered(60, 8), "libvpx-vp9"), "-p", "rgb"
    with monkeypatch.context() as patch:
        patch.setattr(
            "fieldlight.cli.record.open_source", lambda name, _: open_source(name, InputOptions(as_first_release=True))
        )
        cli(*command, "-o", "whole")
        cli(*command, "-o", "out", "--frames", 3)
    write("out/recording.json", json.dumps(json.loads(Path("out/recording.json").read_text()) | {"version": "0.1.0"}))
    cli(*command, "-o", "out", "--resume", "--frames", 5)
    cli(*command, "-o", "out", "--resume")
    assert recorded_seconds("out") == pytest.approx(8 / 25)
    assert Path("out/fields.mkv").read_bytes() == Path("whole/fields.mkv").read_bytes()
    cli(*command, "-o", "new")
    old, new = (next(iter(fieldlight.open_recording(name))).lc for name in ("out", "new"))
    assert not np.array_equal(old, new)
