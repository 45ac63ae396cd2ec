from pathlib import Path

import pytest

from fieldlight.display.description import described
from fieldlight.display.profile import load_display
from support import save, scene, write

OWN = "luminance: 300\nleakage: 0.001\ntiming: {frame_rate: 90}\ntone_curve: {gamma: 2}\nassumed: [leakage]"


def marks(display, set_keys=()):
    return {fact.words: fact.mark for fact in described(display, set_keys)}


@pytest.mark.parametrize("name", ["ideal", "linear"])
def test_a_theoretical_display_assumes_nothing(name):
    assert not any(marks(load_display(name, {"luminance": 5})).values())


def test_what_a_file_leaves_out_is_a_default_until_it_is_set():
    display = load_display(write("d.yaml", OWN))
    for each in (load_display("d.yaml", {"timing.flash_ms": 1}), load_display(display, {"Timing.flash-ms": 1})):
        found = marks(each)
        assert [words for words in found if not found[words]] == [
            "Luminance of white",
            "Tone curve",
            "Cycle rate",
            "Flash",
        ]
        assert (found["LC response"], found["Leakage when closed"]) == ("default", "assumed")
    assert (marks(display)["Flash"], marks(display, ["leakage"])["Leakage when closed"]) == ("default", "")
    assert display.profile["assumed"] == ["leakage"]


def test_so_is_what_a_dict_leaves_out():
    found = marks(load_display({"timing": {"response_ms": 1}, "lc_bits": 10}))
    assert [words for words in found if not found[words]] == ["LC depth", "LC response"]


@pytest.mark.slow
def test_the_budget_and_the_report_name_defaults(cli):
    still, display = save(scene(0, 8, 8), "a.png"), ["--display", write("d.yaml", OWN), "-p", "rgb"]
    printed = cli("display", "budget", still, *display, "--set", "timing.flash_ms=1").out
    assert "defaults: timing.addressing_ms, timing.settling_ms, driver\n" in printed
    cli("compare", still, *display, "--report", "r.html")
    assert "32 inches <mark>default</mark>" in Path("r.html").read_text(encoding="utf-8")


def test_show_has_zones_only_where_there_are_some(cli, monkeypatch):
    spreads = []
    monkeypatch.setattr("fieldlight.studies.display_charts.plot_display", lambda _, spread, __: spreads.append(spread))
    tried = [["ideal"], ["ccfl-6.4"], ["hdr-37"], ["ideal", "--set", "zones=10x10"], ["--set", "backlight.zones=4x4"]]
    has_zones = ["Uniformity" in cli("display", "show", *arguments).out for arguments in tried]
    assert has_zones == list(map(bool, spreads)) == [False, False, True, True, True]
