"""Headerless video, standard input and named pipes."""

import io
import os
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
from support import encode, ffmpeg, save, scene, write

PICTURES = [scene(seed, 35, 50) for seed in range(3)]


def frames_of(source, **options):
    return [(frame.time, frame.rgb()) for frame in fieldlight.read_frames(source, **options)]


def assert_same(found, wanted):
    assert [time for time, _ in found] == pytest.approx([time for time, _ in wanted])
    np.testing.assert_array_equal([rgb for _, rgb in found], [rgb for _, rgb in wanted])


@pytest.fixture(params=["standard input", "named pipe"])
def piped(request, monkeypatch):
    def pipe(data, name="pipe"):
        if request.param == "standard input":
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
            return "-"
        os.mkfifo(name)
        threading.Thread(target=Path(name).write_bytes, args=(data,), daemon=True).start()
        return name

    return pipe


@pytest.mark.parametrize(
    ("name", "pixels", "rate"),
    [
        ("a_50x35.yuv", "yuv420p", 25),
        ("BasketballDrive_50x35_50.yuv", "yuv420p", 50),
        ("Tango2_50x35_60fps_10bit_420.yuv", "yuv420p10le", 60),
        ("a_50x35_444.YUV", "yuv444p", 25),
        ("gray_day_50x35_P422_12b_300.yuv", "yuv422p12le", 25),
        ("a-50x35-yuv444p16le-30Hz.yuv", "yuv444p16le", 30),
        ("a_50x35_yuv422p_10bit.yuv", "yuv422p10le", 25),
        ("a_50x35.nv12", "nv12", 25),
        ("a_50x35_uyvy.yuv", "uyvy422", 25),
        ("a_50x35.rgb", "rgb24", 25),
    ],
)
def test_raw_video_reads_as_the_same_samples_do_in_a_container(name, pixels, rate):
    encode(PICTURES, "a.nut", "-c:v", "rawvideo", "-pix_fmt", pixels, rate=rate)
    ffmpeg("-i", "a.nut", "-c", "copy", "-f", "rawvideo", name)
    assert_same(frames_of(name), frames_of("a.nut"))
    assert_same(frames_of(name, start=2 / rate), frames_of("a.nut")[2:])


@pytest.mark.parametrize(("name", "size"), [("foreman_qcif.yuv", (144, 176)), ("park_720p50.yuv", (720, 1280))])
def test_a_size_may_be_given_by_its_name(name, size):
    write(name, bytes([128]) * (size[0] * size[1] * 3 // 2))
    assert frames_of(name)[0][1].shape == (*size, 3)


def test_flags_describe_raw_video_in_a_pipe(cli, piped):
    name = piped(np.array(PICTURES).tobytes())
    cli("record", name, "-o", "out", "-p", "lcd", "--input-size", "50x35", "--input-format", "rgb24")
    np.testing.assert_array_equal([fields.lc[0] for fields in fieldlight.open_recording("out")], PICTURES)


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("a.yuv", [], "--input-size"),
        ("a_640x480.yuv", [], "less than one frame"),
        ("a_8x8.yuv", ["--input-format", "yuv42p"], "Did you mean"),
        ("a_8x8.yuv", ["--input-format", "cuda"], "can't be read"),
        ("a_99999x99999.yuv", [], "16384"),
    ],
)
def test_raw_video_that_is_described_wrongly_is_refused(cli, name, flags, words):
    cli("record", write(name, bytes(1000)), "-o", "out", *flags, fails=True).refused(name, words)


def test_bytes_left_over_suggest_a_wrong_size(caplog):
    assert len(frames_of(write("a_8x8.yuv", bytes(200)))) == 2
    assert "8 bytes left" in caplog.text


@pytest.mark.parametrize("name", ["a.mkv", "a.mp4", "a.ts", "a.y4m", "a.gif"])
def test_a_piped_video_is_its_file(piped, name):
    encode([picture[:34] for picture in PICTURES], name, *(["-an"] if name == "a.gif" else ["-pix_fmt", "yuv420p"]))
    assert_same(frames_of(piped(Path(name).read_bytes())), frames_of(name))


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.tif", "a.webp", "a.mpo"])
def test_a_piped_picture_is_turned_upright_as_its_file_is(piped, name):
    exif = Image.Exif()
    exif[0x112] = 6
    gain_map = {"save_all": True, "append_images": [Image.fromarray(PICTURES[1])]} if name == "a.mpo" else {}
    Image.fromarray(PICTURES[0]).save(name, exif=exif, **gain_map)
    found = frames_of(piped(Path(name).read_bytes()))
    assert [rgb.shape for _, rgb in found] == [(50, 35, 3)]
    assert_same(found, frames_of(name))


@pytest.mark.parametrize("suffix", ["png", "jpg", "bmp", "ppm"])
def test_pictures_one_after_another_in_a_pipe_are_a_video(piped, suffix):
    data = b"".join(Path(save(picture, f"a.{suffix}")).read_bytes() for picture in PICTURES)
    assert [time for time, _ in frames_of(piped(data))] == pytest.approx([0, 0.04, 0.08])
