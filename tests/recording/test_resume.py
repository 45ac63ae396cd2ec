"""Recordings of earlier releases resume if, and only if, their method still gives the same fields.

Those in released/cut-* were made by the release that they name, with these commands and `--frames 3`. Their manifests
were then set back to two frames, as a kill between the files of a batch leaves them.
"""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
from support import ROOT, write

DEMO = "record", "pattern:demo", "--size", "32x18"
COMMANDS = {
    "cd8f3c5-cfa4": "-p cfa4 --metrics",
    "cd8f3c5-rgbdw-local": "-p rgbdw-local --set zones=4x2",
    "03434b8-rgbd": "-p rgbd --metrics --pan 2,0 --input-rate 25 --cycle-rate 60",
}


def released(name):
    shutil.copytree(ROOT / f"tests/recording/released/cut-{name}", "out")
    return *DEMO, *COMMANDS[name].split(), "--frames", 5


def contents():
    return {path: path.read_bytes() for path in Path("out").iterdir()}


def table(folder):
    return list(csv.reader(Path(folder, "frames.csv").read_text().splitlines()))


def amend(change):
    manifest = json.loads(Path("out/recording.json").read_text())
    change(manifest)
    write("out/recording.json", json.dumps(manifest))


@pytest.mark.parametrize("name", ["cd8f3c5-cfa4", "03434b8-rgbd"])
def test_a_release_s_recording_is_finished_and_its_table_extended(cli, name):
    command = released(name)
    old_header, old_row, *_ = table("out")
    cli(*command, "-o", "out", "--resume")
    cli(*command, "-o", "unbroken")
    for resumed, unbroken in zip(*map(fieldlight.open_recording, ("out", "unbroken")), strict=True):
        assert np.array_equal(resumed.light(), unbroken.light())
    (header, first, *_, last), (new_header, *_, new_last) = table("out"), table("unbroken")
    added = [column for column in new_header if column not in old_header]
    assert (header, first) == (old_header + added, old_row + [""] * len(added))
    assert dict(zip(header, last, strict=True)) == dict(zip(new_header, new_last, strict=True))


def test_a_failure_while_the_table_is_extended_loses_nothing(cli, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    command = *released("cd8f3c5-cfa4"), "-o", "out", "--resume"
    before = table("out")
    with monkeypatch.context() as patch:
        patch.setattr("fieldlight.files.replace_patiently", fail)
        cli(*command, fails=True)
    assert table("out") == before
    cli(*command)
    assert len(list(fieldlight.open_recording("out"))) == 5


def test_a_method_that_has_changed_is_named_and_nothing_is_touched(cli):
    command = released("cd8f3c5-rgbdw-local")
    before = contents()
    result = cli(*command, "-o", "out", "--resume", fails=True)
    result.refused("rgbdw-local has changed since fieldlight 0.1.0")
    assert "--resume" not in result.err
    assert contents() == before


def test_words_and_later_keys_do_not_matter(cli):
    def age(manifest):
        manifest["pipeline"] |= {"name": "other", "summary": "reworded", "dropped_since": 3}
        manifest["display"] |= {"summary": "reworded", "assumed": ["white"]}
        del manifest["pipeline"]["smoothing"], manifest["display"]["lc_bits"], manifest["metrics"]["exposure"]
        del manifest["metrics"]["in_degrees"]

    command = *DEMO, "-p", "stencil", "--metrics", "-o", "out"
    cli(*command, "--frames", 2)
    amend(age)
    cli(*command, "--frames", 3, "--resume", "--eye-speed", "24deg/s", fails=True).refused("in_degrees")
    cli(*command, "--frames", 3, "--resume")
    assert len(fieldlight.open_recording("out")) == 3


@pytest.mark.parametrize("frames", [1, 2])
def test_a_later_option_that_changes_the_fields_is_seen_though_the_last_frame_is_black(cli, frames):
    for number, colour in enumerate(["orange", "black", "black"]):
        Image.new("RGB", (16, 8), colour).save(f"{number}.png")
    command = "record", "%d.png", "-p", "rgb", "-o", "out"
    write("dim.yaml", "extends: rgb\nname: rgb\nsolve: dim.glsl")
    signature = "void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS])"
    write("dim.glsl", signature + "{ for (int i = 0; i < 3; i++) transmittance[i] = 0.5 * target[i]; }")
    cli(*command, "--frames", frames, "-p", "dim.yaml")
    amend(lambda manifest: [manifest["pipeline"].pop(key) for key in ("solve", "solve_source")])
    before = contents()
    cli(*command, "--resume", fails=True).refused("other fields for frame 0")
    assert contents() == before
