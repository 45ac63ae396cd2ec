import json
import os
import subprocess
import sys
import zipfile

import pytest

import fieldlight
from support import FIELDLIGHT, ROOT


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("record nothing.mp4 -o out", ["nothing.mp4", "no such file"]),
        ("record notes.txt -o out", ["notes.txt", "not a video"]),
        ("record pattern:bar -o out", ["pattern:bars"]),
        ("record pattern:bars -o out -p rgbdd", ["rgbdd", "Did you mean 'rgbd'"]),
        ("record pattern:bars -o out --set serch=exhaustive", ["serch", "Did you mean 'search'"]),
        ("record pattern:bars -o out --set search=all", ["search", "exhaustive"]),
        ("record pattern:bars -o out --set search", ["KEY=VALUE"]),
        ("record pattern:bars -o out --display idael", ["Did you mean 'ideal'"]),
        ("record pattern:bars -o out --size big", ["size", "big"]),
        ("record pattern:bars -o out --frames 0", ["--frames"]),
        ("record pattern:bars -o out --start 99", ["no frame", "99"]),
        ("record pattern:bars -o notes.txt", ["notes.txt", "is a file"]),
        ("record pattern:bars -o .", ["not empty"]),
        ("record pattern:bars", ["-o"]),
        ("recrod", ["Did you mean 'record'"]),
        ("play nothing.mp4", ["no such file"]),
        ("play pattern:bars", ["no screen", "record"]),
    ],
)
def test_a_mistake_gets_one_message_and_changes_nothing(cli, tmp_path, arguments, words):
    (tmp_path / "notes.txt").write_text("some words\n" * 500)
    cli(*arguments.split(), fails=True).refused(*words)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]
    assert (tmp_path / "notes.txt").read_text() == "some words\n" * 500


@pytest.mark.parametrize("arguments", ["record pattern:bars -o out", "doctor"])
def test_no_gl_names_the_fix(tmp_path, arguments):
    environment = os.environ | {"__EGL_VENDOR_LIBRARY_FILENAMES": str(tmp_path / "none.json")}
    result = subprocess.run([*FIELDLIGHT, *arguments.split()], env=environment, capture_output=True, text=True)
    assert result.returncode == 2
    assert "libegl1" in result.stdout + result.stderr
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "out").exists()


def test_list_names_every_pipeline_and_its_options(cli):
    listed = {line.split()[0] for line in cli("list").out.splitlines() if line}
    assert {*fieldlight.pipelines(), "ideal", "linear", "eye", "pattern:demo"} <= listed
    assert "margin" in cli("list", "dfsc").out


def test_doctor_reports_renderer_monitor_and_codecs(screen):
    report = subprocess.run([*FIELDLIGHT, "doctor"], capture_output=True, text=True, check=True).stdout
    for word in ("Core Profile", "800x600", "no vsync", "ffvhuff"):
        assert word in report


def test_bench_counts_frames_and_times_each_pass(cli):
    result = json.loads(cli("bench", "pattern:bars", "--size", "64x36", "--frames", 12, "--json").out)
    assert (result["pipeline"], result["frames"]) == ("rgbd", 12)
    assert {"fields", "search_scores"} <= result["ms_by_pass"].keys()
    assert result["host_ms_per_frame"] > 0


def test_the_user_s_defaults_apply(cli, own_home):
    folder = own_home / "config" / "fieldlight"
    folder.mkdir(parents=True)
    (folder / "defaults.yaml").write_text("pipeline: rgb\n")
    assert "3 fields" in cli("record", "pattern:bars", "--size", "32x18", "--frames", 1, "-o", "out").out


def test_the_wheel_runs_away_from_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    script = (
        "from fieldlight import resources; from fieldlight.cli.main import main; print(resources.SHADERS);"
        "main('record pattern:demo --size 64x36 --frames 2 -o out'.split())"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    result = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert result.stdout.startswith(str(tmp_path / "site")), result.stderr
    assert len(fieldlight.open_recording(tmp_path / "out")) == 2
