"""--cycle-rate in record, export and compare, against FFmpeg's own change of frame rate."""

import json
from itertools import pairwise
from pathlib import Path

import av
import numpy as np
import pytest

import fieldlight
from fieldlight.recording.reader import RecordingReader
from support import decode, encode, flat, save, scene


def numbered(frames, rate, name="a.mkv"):
    return encode([flat(4 * n + 8) for n in range(frames)], name, rate=rate)


@pytest.mark.parametrize(("rate", "cycle_rate"), [(25, 60), (24, 60), (60, 60), (120, 50), (30, 59.94)])
def test_each_cycle_shows_the_frame_that_ffmpeg_picks(cli, rate, cycle_rate):
    cli("record", numbered(30, rate), "-p", "rgb", "--cycle-rate", cycle_rate, "-o", "out")
    exact = numbered(30, rate, "exact.nut")
    theirs = decode(exact, "rgb24", (16, 16, 3), "-vf", f"fps={cycle_rate}:round=up")[:, 0, 0, 0].tolist()
    assert [fields.lc[0, 0, 0] for fields in fieldlight.open_recording("out")] == theirs


def test_the_real_clip_gives_the_true_stream(cli, data):
    cli("record", data / "video/bigbuckbunny.mp4", "--size", "64x36", "-p", "cfa4", "--cycle-rate", 60, "-o", "out")
    names = [fields.names for fields in fieldlight.open_recording("out")]
    assert len(names) == 317
    assert all(first != second for first, second in pairwise(names))
    with av.open("out/fields.mkv") as video:
        assert float(video.streams.video[0].average_rate) == pytest.approx(240)


def test_rows_keep_the_source_s_times_and_play_evenly(cli):
    cli("record", numbered(2, 20), "--cycle-rate", 60, "-o", "out")
    assert [fields.time for fields in fieldlight.open_recording("out")] == [0] * 3 + [0.05] * 3
    assert RecordingReader(Path("out")).steady_times() == pytest.approx(np.arange(6) / 60)


@pytest.mark.parametrize("pipeline", ["mixed", "optimal", "rgbd"])
def test_a_resume_inside_a_repeated_frame_gives_the_same_bytes(cli, pipeline):
    command = ("record", encode([scene(n, 24, 32) for n in range(4)], "a.mkv"), "-p", pipeline, "--cycle-rate", 60)
    cli(*command, "-o", "whole")
    cli(*command, "-o", "parts", "--frames", 5)
    cli(*command[:-2], "-o", "parts", "--resume", fails=True).refused("can't be resumed")
    cli(*command, "-o", "parts", "--resume")
    for path in Path("whole").iterdir():
        assert path.read_bytes() == Path("parts", path.name).read_bytes(), path.name


@pytest.mark.parametrize(("more", "cycles"), [((), 60), (("--frames", 7), 7)])
def test_a_still_runs_for_a_second_or_as_asked(cli, more, cycles):
    cli("record", save(scene(0, 24, 32), "a.png"), "-p", "cfa3", "--cycle-rate", 60, "-o", "out", *more)
    assert [fields.names[0] for fields in fieldlight.open_recording("out")] == list("RGB" * 20)[:cycles]


def test_export_and_compare_run_at_the_rate(cli):
    cli("export", numbered(5, 25), "--view", "perceived", "--cycle-rate", 60, "-o", "a.mp4")
    assert [frame.time for frame in fieldlight.read_frames("a.mp4")] == pytest.approx(np.arange(12) / 60, abs=1e-4)
    for more, frames in (((), 5), (("--cycle-rate", 60), 12)):
        cli("compare", "a.mkv", "-p", "cfa4", "--json", "a.json", "--force", *more)
        assert json.loads(Path("a.json").read_text())["results"][0]["inputs"][0]["frames"] == frames
