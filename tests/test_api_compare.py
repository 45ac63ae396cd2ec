"""`fieldlight.compare`, and recordings as rivals of the methods."""

import json
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight import FieldlightError, compare
from support import ROOT, encode, figures, rgb_by_hand, save, scene

PICTURE = scene(0, 30, 42)
CLIP = [np.roll(PICTURE, 3 * step, axis=1) for step in range(4)]


def by_name(rows):
    return {row.pop("pipeline"): row for row in rows}


def ranked(cli, *arguments):
    results = json.loads(cli("compare", *arguments, "--json", "-").out)["results"]
    return {row["pipeline"]: row["inputs"] for row in results}


def test_rows_are_flat_and_best_first():
    rows = compare([save(PICTURE, Path("a.png"))], ["rgb", "rgbw"], eye_speed=12)
    assert [row["pipeline"] for row in rows] == ["rgbw", "rgb"]
    assert {type(value) for row in rows for value in row.values()} == {str, float}
    assert by_name(rows)["rgbw"] == pytest.approx(figures("rgbw", PICTURE, eye={"eye_speed": 12}))


def test_arrays_options_and_a_display_as_a_dict():
    levels, display = np.array([1, 1, 1, 0.5]), {"led_bits": 4}
    expected = figures("rgbw", PICTURE, display, levels=levels)
    for given in (PICTURE, [PICTURE / 255]):
        rows = compare(given, "rgbw", display=display, options={"levels": levels, "zones": (1, 1)})
        assert by_name(rows)["rgbw"] == pytest.approx(expected, abs=1e-3)


def test_functions_rank_as_the_methods_that_they_copy():
    def rgb(_):
        return np.eye(3)[:, None, None]

    def white(_):
        return np.vstack([np.eye(3), np.ones(3)])[:, None, None]

    rows = by_name(compare(PICTURE, [rgb, "rgb", white, ("rgbw", white), "rgbw"]))
    assert rows["rgb 1"] == pytest.approx(rows["rgb"])
    assert rows["white"] == rows["white 4"] == pytest.approx(rows["rgbw"])


def test_problems_raise_or_warn():
    with pytest.warns(UserWarning, match="left out missing.png"):
        assert len(compare([PICTURE, "missing.png"], ["rgb"])) == 1
    for inputs, pipelines, cause in (
        ("missing.png", "rgb", "missing.png: no such file"),
        ([], "rgb", "inputs is empty"),
        (PICTURE, "rbg", "rgb"),
        (PICTURE, [rgb_by_hand(PICTURE)], "write_recording"),
        (PICTURE, lambda _: 1 / 0, r"test_api_compare.py:\d+: <lambda> raised ZeroDivisionError"),
        (PICTURE, lambda _: np.eye(3), "shape"),
    ):
        with pytest.raises(FieldlightError, match=cause):
            compare(inputs, pipelines)


def test_written_fields_rank_as_input_or_as_pipeline(cli):
    recording = fieldlight.write_recording("mine", rgb_by_hand(PICTURE, display={"led_bits": 4}))
    rows = by_name(compare(PICTURE, [recording, "rgb"]))
    assert rows["mine"] == rows["rgb"]
    save(PICTURE, "a.png")
    first = ranked(cli, "a.png", "mine/", "-p", "rgb")
    assert first["mine"] == first["rgb"]
    assert ranked(cli, "a.png", "-p", "rgb,mine/") == first
    cli("compare", "a.png", "-p", "mine", "--display", "ideal", fails=True).refused("mine was made for", "led_bits")
    shutil.rmtree("mine")
    fieldlight.write_recording("mine", rgb_by_hand(PICTURE // 2, display={"led_bits": 4}))
    assert ranked(cli, "a.png", "-p", "mine")["mine"][0]["color_error"] > 5


def test_a_recorded_method_ranks_as_the_method_does(cli):
    encode([np.repeat(picture, 2, axis=1) for picture in CLIP], "a.mkv")
    cli("record", "a.mkv", "-p", "rgbw", "-o", "rgbw", "--start", 0.04, "--size", "42x30", "--cycle-rate", 50)
    rows = ranked(cli, "a.mkv", "rgbw", "-p", "rgbw", "--every", 4)
    assert rows["rgbw/"] == rows["rgbw"]
    assert (rows["rgbw"][0]["size"], rows["rgbw"][0]["frames"]) == ("42x30", 2)
    cli("compare", "a.mkv", "rgbw", "--cycle-rate", 60, fails=True).refused("recorded with the cycle rate 50")


def test_a_recording_that_does_not_fit_its_original_is_refused():
    video = encode(CLIP[:2], "a.mkv")
    for count in (1, 3):
        fieldlight.write_recording(f"of{count}", map(rgb_by_hand, CLIP[:count]))
    for inputs, recording, cause in (
        (video, "of1", "of1 ends after 1 frame,.*--frames 1"),
        (video, "of3", "of3 has 3 frames, but the original has 2"),
        (PICTURE[:20], "of1", "of1 is 42x30, but the original is 42x20"),
        ([PICTURE, PICTURE], "of1", "not 2 inputs"),
        ("of1", "rgb", "Give its one original"),
    ):
        with pytest.raises(FieldlightError, match=cause):
            compare(inputs, recording)
    assert compare(video, "of3", frames=2)[0]["cbu_ratio"] == 1


def test_the_example_ranks_its_method_and_plots(monkeypatch, capsys):
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr(sys, "argv", ["own_method.py", save(scene(0, 24, 480, tint=(1, 0.7, 0.5)), "a.png")])
    runpy.run_path(str(ROOT / "examples" / "own_method.py"))
    order = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert order.index("mean_colour") < order.index("rgbw") < order.index("rgb")
    assert np.asarray(Image.open("own_method.png")).std() > 10
