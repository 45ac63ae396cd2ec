"""Format 1, as we and other tools read it."""

import csv
import json

import numpy as np
import pytest
from PIL import Image

import fieldlight
from support import ROOT, decode, encode, scene, write


@pytest.fixture
def video(tmp_path):
    return encode([scene(seed // 3, 37, 51) for seed in range(7)], tmp_path / "in.mkv")


def processed(video, *arguments, start=0):
    with fieldlight.Processor(*arguments) as processor:
        return [processor.process(frame) for frame in fieldlight.read_frames(video, start=start)]


def assert_same(recording, expected):
    for found, wanted in zip(fieldlight.open_recording(recording), expected, strict=True):
        assert (found.names, found.time, found.lc.dtype) == (wanted.names, wanted.time, wanted.lc.dtype)
        assert np.array_equal(found.lc, wanted.lc)
        assert np.array_equal(found.backlight, wanted.backlight)
        assert np.array_equal(found.light(), wanted.light())


@pytest.mark.parametrize("stored_as", ["mkv", "png"])
@pytest.mark.parametrize("pipeline", ["rgb", "dfsc", "dfsc-4x4", "rgbd"])
def test_a_recording_reads_back_bit_for_bit(cli, video, pipeline, stored_as):
    cli("record", video, "-o", "out", "-p", pipeline, "--format", stored_as)
    assert_same("out", processed(video, pipeline))


def test_ffmpeg_numpy_and_a_spreadsheet_read_it(cli, video, tmp_path):
    cli("record", video, "-o", "out", "--metrics", "--start", 0.08, "--frames", 4)
    expected, out = processed(video, start=0.08)[:4], tmp_path / "out"
    assert np.array_equal(decode(out / "fields.mkv", "gray", (4, 37, 51)), [fields.lc for fields in expected])
    backlight = np.load(out / "backlight.npy")
    assert backlight.dtype == np.float32
    assert np.array_equal(backlight, [fields.backlight for fields in expected])
    rows = list(csv.DictReader((out / "frames.csv").read_text().splitlines()))
    assert [float(row["time"]) for row in rows] == pytest.approx([0.08, 0.12, 0.16, 0.2])
    assert rows[0]["fields"] == "D R G B"
    assert [float(row["power"]) for row in rows] == pytest.approx(backlight.sum(axis=(1, 2, 3, 4)) / 3)
    manifest = json.loads((out / "recording.json").read_text())
    assert [manifest[key] for key in ("format_version", "complete", "frames", "fields_per_frame")] == [1, True, 4, 4]
    assert (manifest["pipeline"]["search"], manifest["display"]["lc_bits"]) == ("feedback", 8)


def test_png_fields_have_the_documented_names(cli, video, tmp_path):
    cli("record", video, "-o", "out", "--format", "png", "--frames", 1)
    paths = sorted((tmp_path / "out" / "fields").iterdir())
    assert [path.name for path in paths] == [f"000000_{index}_{name}.png" for index, name in enumerate("DRGB")]
    assert np.array_equal([np.asarray(Image.open(path)) for path in paths], processed(video)[0].lc)


@pytest.mark.slow
def test_a_real_video_gives_all_its_frames(cli, data, tmp_path):
    cli("record", data / "video" / "bigbuckbunny.mp4", "-o", "out")
    assert len(decode(tmp_path / "out" / "fields.mkv", "gray", (9, 16), "-s", "16x9")) == 132 * 4
    assert len(fieldlight.open_recording("out")) == 132
    (tmp_path / "out" / "fields.mkv").unlink()


@pytest.mark.parametrize("stored_as", ["mkv", "png"])
@pytest.mark.parametrize(("pipeline", "bits"), [("rgbd", 6), ("stencil", 12), ("hdr-dca", 8), ("lcd", 10)])
def test_lc_depth_and_filters_are_carried_through(cli, video, pipeline, bits, stored_as):
    panel = write("d.yaml", f"lc_bits: {bits}\ntone_curve: [0, 0.1, 0.5, 1]\nleakage: 0.001")
    expected = processed(video, pipeline, panel)
    cli("record", video, "-o", "out", "-p", pipeline, "--display", panel, "--format", stored_as)
    panel.unlink()
    assert_same("out", expected)
    assert 2 ** (bits - 1) <= max(fields.lc.max() for fields in expected) < 2**bits


@pytest.mark.parametrize(("name", "names", "top"), [("format-1-mkv", "RGBD", 255), ("format-1-png", ["RGB"], 1023)])
def test_the_recordings_of_format_1_open_for_ever(name, names, top):
    expected = np.zeros((16, 24, 3))
    expected[1:5, 4:7], expected[6:10, 4:7], expected[11:15, 4:7] = (1, 1, 1), (1, 1, 0), (0, 1, 1)
    first, second = fieldlight.open_recording(ROOT / "tests/recording/released" / name)
    assert (first.names, first.lc.max(), second.time) == (tuple(names), top, pytest.approx(1 / 60))
    assert first.light().sum(axis=0) == pytest.approx(expected, abs=1e-6)
