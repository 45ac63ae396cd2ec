import errno
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import cv2
import numpy as np
import pytest

import fieldlight
from fieldlight.cli.progress import TrialProgress, with_progress
from support import noise, save, scene, write


def test_one_is_singular(cli):
    still = save(scene(0, 8, 8), "a.png")
    assert "1 frame of 1 field in" in cli("record", still, "-p", "lcd", "-o", "rec").out
    assert "1 frame of 3 fields in" in cli("vectors", still, "-p", "rgb", "-o", "vec").out


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_progress_bars(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with TrialProgress() as trials:
        trials.start(2, 0)
        for _ in with_progress(range(2), 2):
            time.sleep(0.17)
            trials.frame_done()
    assert bool(capsys.readouterr().err) == is_terminal


@pytest.mark.parametrize(
    "greed",
    [lambda: np.empty(1 << 60, np.uint8), lambda: cv2.resize(np.zeros((2, 2, 4)), (2**27, 2**27))],
    ids=["NumPy", "OpenCV"],
)
def test_running_out_of_memory(cli, monkeypatch, greed):
    monkeypatch.setattr("fieldlight.cli.export.open_source", lambda *_: greed())
    cli("export", "pattern:demo", "-o", "a.png", fails=True).refused("out of memory", "--size")


def test_a_fault_of_ours_is_not_called_lack_of_memory(cli, monkeypatch):
    monkeypatch.setattr("fieldlight.cli.export.open_source", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cli("export", "pattern:demo", "-o", "a.png")


@pytest.mark.parametrize("command", ["vectors out", "export out.png", "export out.gif", "export out.mp4"])
def test_a_write_that_finds_no_room_names_its_output(cli, command):
    resource = pytest.importorskip("resource")
    (name, output), still = command.split(), save(noise(0, 64, 64), "a.png")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        outcome = cli(name, still, "-p", "rgb", "-o", output, fails=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    outcome.refused(f" {output}: {os.strerror(errno.EFBIG)}", "try again")
    assert list(Path().iterdir()) == [Path("a.png")]


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_standard_output_is_named():
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "fieldlight", "list"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, env=environment)
    assert result.returncode == 2 and result.stderr.startswith("fieldlight: standard output: No space")


def test_a_list_of_cycle_rates_is_told_what_to_sweep(cli):
    cli("compare", "a.png", "--cycle-rate", "60,120", fails=True).refused("--set timing.frame_rate=60,120")


def test_commands_take_a_display_s_keys(cli):
    still, keys = save(scene(0, 8, 8), "a.png"), ["--set", "lc_bits=10", "--set", "threshold=0.5", "-p", "rgbw"]
    for command, manifest in (("record", "recording.json"), ("vectors", "manifest.json")):
        cli(command, still, *keys, "-o", command)
        stored = json.loads(Path(command, manifest).read_text())
        assert (stored["display"]["lc_bits"], stored["pipeline"]["threshold"]) == (10, 0.5)
    cli("bench", still, "--set", "timing.respons_ms=1", fails=True).refused("response_ms")
    cli("play", still, "--set", "lc_bits=99", fails=True).refused("lc_bits", "12")


def test_a_solve_s_own_uniform_comes_before_a_display_s_key(cli):
    signature = "void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS])"
    write(
        "s.glsl", f"uniform float leakage;\n{signature} {{ for (int f = 0; f < 3; f++) transmittance[f] = leakage; }}"
    )
    own = write("own.yaml", "extends: rgb\nsolve: s.glsl\nuniforms: {leakage: 0}")
    cli("record", save(scene(0, 8, 8), "a.png"), "-p", own, "--set", "leakage=0.25", "-o", "rec")
    stored = json.loads(Path("rec/recording.json").read_text())
    assert (stored["pipeline"]["uniforms"], stored["display"]["leakage"]) == ({"leakage": 0.25}, 0)


def test_a_pan_equals_an_eye_s_speed_on_the_same_frames():
    (row,) = fieldlight.compare(scene(0, 16, 64), ["rgb"], pan=(24, 0), eye_speed=24, direction="left", frames=2)
    assert row["cbu_following"] == pytest.approx(row["cbu"], rel=1e-4)
