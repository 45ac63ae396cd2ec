"""Sweeps of displays, their keys and the eye, against runs that are made one at a time."""

import csv
import html
import json
import re
import shlex
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from fieldlight import FieldlightError
from fieldlight.studies.comparison import runner, tables
from fieldlight.studies.comparison.lineups import lineups_of
from fieldlight.studies.comparison.study import Study, compare
from support import encode, figures, save, scene, write

PICTURE = scene(3, 24, 32)


@pytest.fixture(autouse=True)
def picture(own_home):
    save(PICTURE, "a.png")


def document():
    return json.loads(Path("r.json").read_text())


@pytest.mark.slow
def test_each_panel_and_eye_is_ranked_on_its_own(cli):
    write("gamma.yaml", "tone_curve: {gamma: 2.6}")
    sweeps = "--display", "linear,gamma.yaml", "--set", "lc_bits=6,8", "--eye-speed", "4,12"
    out = cli("compare", "a.png", "-p", "rgb,rgbw", *sweeps, "--json", "r.json", "--csv", "r.csv").out
    rows = document()["results"]
    assert [(row["pipeline"], row["rank"]) for row in rows] == [("rgbw", 1), ("rgb", 2)] * 8
    assert rows[0]["label"] == "rgbw display=linear lc_bits=6 eye_speed=4"
    assert [line for line in out.splitlines() if "=" in line] == [row["ranking"] for row in rows[::2]]
    assert (document()["display"], document()["eye"]) == (None, None)
    for row in rows:
        curve = {"linear": "linear", "gamma": "{gamma: 2.6}"}[row["display"]]
        write("one.yaml", f"tone_curve: {curve}\nlc_bits: {row['options']['lc_bits']}")
        expected = figures(row["pipeline"], PICTURE, "one.yaml", eye={"eye_speed": row["eye"]["speed"]})
        assert (row["cbu"], row["color_error"]) == (expected["cbu"], expected["color_error"])
    lines = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert [(line["label"], line["display"]) for line in lines] == [(row["label"], row["display"]) for row in rows]


def test_eyes_share_a_run_and_the_cache_knows_each(cli, monkeypatch):
    ran, run_trial = [], runner.run_trial
    monkeypatch.setattr(runner, "run_trial", lambda trial, tick: ran.append(trial) or run_trial(trial, tick))

    def speeds_run(*more):
        ran.clear()
        cli("compare", "a.png", "-p", "rgb", *more)
        return [[eye.speed for eye in trial.eyes] for trial in ran]

    assert speeds_run("--eye-speed", "12,24") == [[12, 24]]
    assert speeds_run("--eye-speed", "6,12") == [[6]]
    assert speeds_run() == []
    assert speeds_run("--set", "lc_bits=6,8") == [[24]]
    assert speeds_run("--shown-on", "linear") == [[24]]


def test_display_keys_change_what_is_solved_for_and_not_what_is_shown_on():
    write("true.yaml", "tone_curve: {gamma: 2.4}")
    study = Study(["a.png"], ["rgb"], ["true.yaml"], ["true.yaml"], {"tone_curve.gamma": ["2.4", "1.8"]})
    right, wrong = tables.results(compare(study))
    assert right["color_error"] < 0.5 < 3 < wrong["color_error"]
    assert wrong["shown_on"] == "true"


def test_a_sweep_may_go_past_the_rate_at_which_any_method_runs(caplog):
    sweeps = {"timing.addressing_ms": ["1"], "timing.frame_rate": ["60", "300", "1000"]}
    assert [len(lineup.variants) for lineup in lineups_of(["rgb", "rgbw"], ["ideal"], [], sweeps)] == [2, 1]
    assert "rgb is left out at timing.addressing_ms=1 timing.frame_rate=1000" in caplog.text
    with pytest.raises(FieldlightError, match="no time is left"):
        lineups_of(["rgb"], ["ideal"], [], sweeps | {"timing.frame_rate": ["500", "1000"]})


def test_a_method_is_left_out_only_where_it_can_t_run(cli, caplog):
    lineups = lineups_of(["rgb", "lcd"], ["ideal", "hdr-37"], [], {})
    assert [[variant.label for variant in lineup.variants] for lineup in lineups] == [["rgb", "lcd"], ["lcd"]]
    assert "rgb is left out at display=hdr-37" in caplog.text
    for arguments, words in (
        ("-p rgb,lcd --display ocb-32,ocb-5.6", "can't run lcd"),
        ("-p rgb --display ideal,hdr-37", "can't run rgb"),
        ("-p rgb --shown-on hdr-37", "can't be shown on hdr-37"),
        ("--display ,", "names no display"),
        ("--set lc_bits=8,40", "40"),
        ("--set timing.respons=1", "response_ms"),
        ("--eye-speed 12,fast", "fast"),
    ):
        cli("compare", "a.png", *arguments.split(), fails=True).refused(words)


def test_own_zones_on_a_panel_s_backlight_are_noted_once(cli, caplog):
    write("zoned.yaml", "backlight: {zones: 4x3}")
    sweeps = "--set", "zones=2x2", "--set", "led_bits=8,10"
    cli("compare", "a.png", "-p", "dfsc-4x4", "--display", "zoned.yaml", *sweeps, "--json", "r.json")
    assert caplog.text.count("its own 2x2 zones") == 1
    assert ["its own 2x2 zones" in note for note in document()["notes"]] == [True]


def test_a_solve_s_uniform_may_have_the_name_of_a_display_key():
    solve = "void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {}"
    write("own.glsl", f"uniform float leakage;\n{solve}")
    write("own.yaml", "fields: R G B\nsolve: own.glsl\nuniforms: {leakage: 0}")
    (lineup,) = lineups_of(["own.yaml"], ["ideal"], [], {"leakage": ["0.1", "0.2"]})
    assert [variant.method.options["uniforms"]["leakage"] for variant in lineup.variants] == [0.1, 0.2]


def test_outputs_state_the_version_the_command_and_the_sizes(cli, monkeypatch):
    clip = encode([scene(n, 16, 48) for n in range(2)], "it's <b>$(a); b.mkv")
    arguments = ["compare", "a.png", clip, "-p", "rgb", "--eye-speed", "4,8", "--json", "r.json", "--report", "r.html"]
    monkeypatch.setattr(sys, "argv", ["__main__.py", *arguments])
    header = cli(*arguments).out.splitlines()[0].split()
    page, inputs = Path("r.html").read_text(), document()["results"][0]["inputs"]
    assert shlex.split(document()["command"]) == ["fieldlight", *arguments]
    assert html.unescape(re.search("<pre>([^<]*)</pre>", page)[1]) == document()["command"]
    assert document()["version"] == version("fieldlight")
    assert [each["size"] for each in inputs] == ["32x24", "48x16"]
    assert len(inputs[1]["series"]["color_error_tail"]) == 2
    assert {"color_error_tail", "modulation"} <= set(header)
    for text in (f"fieldlight {version('fieldlight')}", "<td>48x16", ">Modulation<", "Over time: eye_speed=8"):
        assert text in page
