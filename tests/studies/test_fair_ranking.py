"""Compensation is matched where it decides a ranking. Python's own figures are the reference."""

import json
from pathlib import Path

import pytest

from fieldlight.studies.comparison.lineups import lineups_of
from support import figures, save, scene, write

PICTURE = scene(3, 24, 32)
WIDE = "leds: {r: {xy: [0.68, 0.31]}, g: {xy: [0.2, 0.73]}, b: {xy: [0.15, 0.04]}, w: {}}"


@pytest.fixture(autouse=True)
def files(own_home):
    save(PICTURE, "a.png")
    write("wide.yaml", WIDE)
    write("modelled.yaml", "fields: R G B Y\ncompensation: colour")


def compared(cli, *arguments):
    err = cli("compare", "a.png", "--display", "wide.yaml", "--json", "r.json", "--force", *arguments).err
    document = json.loads(Path("r.json").read_text())
    return {row["label"]: row for row in document["results"]}, document["notes"], err


def uncompensated(pipelines, display="wide.yaml", **sweeps):
    (lineup,) = lineups_of(pipelines, [display], [], sweeps)
    return {v.label for v in lineup.variants if v.method.options["compensation"] == "intensity"}, lineup.note


def test_rivals_of_a_compensated_method_are_compensated_and_all_outputs_say_so(cli):
    rows, (note,), err = compared(cli, "-p", "rgbw,modelled.yaml", "--report", "r.html")
    rgbw, rgb = (figures(name, PICTURE, "wide.yaml", compensation="colour") for name in ("rgbw", "rgb"))
    assert rows["rgbw"]["color_error"] == rgbw["color_error"] < figures("rgbw", PICTURE, "wide.yaml")["color_error"] / 3
    assert rows["rgbw"]["cbu_ratio"] == pytest.approx(rgbw["cbu"] / rgb["cbu"])
    assert rows["rgbw"]["compensation"] == "colour"
    assert "compensation=colour is also given to rgbw" in note
    assert note in err
    assert note in Path("r.html").read_text()


def test_a_named_pair_keeps_its_difference(cli):
    rows, (note,), _ = compared(cli, "-p", "rgb,rgbw,rgbw-opt")
    for name, row in rows.items():
        expected = figures(name, PICTURE, "wide.yaml")
        assert (row["cbu"], row["cbu_ratio"]) == pytest.approx((expected["cbu"], expected["cbu_ratio"]))
    assert "off for rgb, rgbw and on for the rest" in note


@pytest.mark.parametrize("kind", ["intensity", "colour"])
def test_set_wins_and_rgb_stays_the_baseline(cli, kind):
    rows, _, _ = compared(cli, "-p", "rgb,modelled.yaml", "--set", f"compensation={kind}")
    assert [row["compensation"] for row in rows.values()] == [kind, kind]
    assert rows[f"rgb compensation={kind}"]["cbu_ratio"] == pytest.approx(1)


def test_who_is_left_without_compensation():
    write("mine.yaml", "fields: R G B C\ncompensation: intensity")
    assert uncompensated(None)[0] == uncompensated(["all"])[0] == set()
    assert uncompensated(["lcd", "hdr-max"], "hdr-37")[0] == set()
    left, note = uncompensated(["rgb", "stencil"])
    assert left == {"rgb", "stencil"}
    assert "--set compensation=colour" in note
    assert uncompensated(["rgbd", "rgbd-opt", "stencil", "optimal"])[0] == {"rgbd"}
    assert uncompensated(["mine.yaml", "stencil", "optimal"])[0] == {"mine"}
    assert uncompensated(["rgb"], compensation=["colour", "intensity"]) == ({"rgb compensation=intensity"}, "")


@pytest.mark.parametrize("flaw", [{"leakage": ["0.01"]}, {"timing.response_ms": ["3"]}, {"leds.g.xy": ["0.2 0.7"]}])
def test_any_flaw_of_the_panel_counts_and_a_perfect_one_changes_nothing(flaw):
    for display in ("ideal", "linear"):
        assert uncompensated(["rgb", "optimal"], display) == ({"rgb"}, "")
        assert uncompensated(["rgb", "optimal"], display, **flaw)[0] == set()
