"""The outside judges' columns are their packages' own results, and any figure can rank."""

import json
import math
import sys
from pathlib import Path

import flip_evaluator
import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight.studies.comparison.columns import COLUMNS
from support import figures, flat, save, scene, write

# 96 pixels across a screen 1.6 m wide, seen from 20 m.
SCREEN = "resolution: 96x72\ndiagonal_inches: 78.74016\nviewing_distance_m: 20\nluminance: 300\n"
PIXELS_PER_DEGREE = 20 * math.radians(1) / (1.6 / 96)


@pytest.fixture
def picture():
    write("screen.yaml", SCREEN)
    return save(scene(3, 72, 96), "a.png")


def exported(cli, view):
    cli("export", "a.png", "-p", "rgbw", "--display", "screen.yaml", "--view", view, "-o", f"{view}.png")
    return np.array(Image.open(f"{view}.png"))


def test_flip_is_the_package_s_own_at_the_display_s_geometry(cli, picture):
    (row,) = fieldlight.compare(picture, "rgbw", display="screen.yaml", judges=["flip"])
    pair = [(exported(cli, view) / 255).astype(np.float32) for view in ("original", "eye")]
    own, usual = (flip_evaluator.evaluate(*pair, "LDR", parameters=at)[1] for at in ({"ppd": PIXELS_PER_DEGREE}, {}))
    assert row["flip"] == pytest.approx(own, rel=1e-4) != usual
    assert "jod" not in row


def test_any_figure_ranks_and_disagreement_is_told(cli, picture):
    flags = ["-p", "cfa3,rgb,rgbrgb", "--judge", "flip", "--json", "r.json", "--force"]
    outcome = cli("compare", picture, *flags, "--rank-by", "flicker_g_hz")
    rows = json.loads(Path("r.json").read_text())["results"]
    assert (rows[0]["pipeline"], rows[-1]["pipeline"]) == ("rgbrgb", "cfa3")
    assert "flicker_g_hz" in outcome.out
    by_cbu, by_flip = ([row["label"] for row in sorted(rows, key=lambda row: row[key])] for key in ("cbu", "flip"))
    assert ("disagree" in outcome.err) == (by_cbu != by_flip)
    assert [row["pipeline"] for row in fieldlight.compare(picture, ["rgbw", "rgb"], rank_by="power")] == ["rgb", "rgbw"]


def test_every_figure_has_a_column():
    assert set(figures("lcd", flat(128), "ccfl-6.4")) <= set(COLUMNS)


def test_the_cache_tells_judged_from_unjudged(cli, picture):
    assert "flip" not in cli("compare", picture, "-p", "rgb").out
    assert "flip" in cli("compare", picture, "-p", "rgb", "--judge", "flip").out


def test_mistakes_name_the_fix(cli, picture, monkeypatch):
    cli("compare", picture, "--judge", "flop", fails=True).refused("'flip'")
    cli("compare", picture, "--rank-by", "powr", fails=True).refused("'power'")
    cli("compare", picture, "--rank-by", "jod", fails=True).refused("--judge cvvdp")
    assert "--pan" in cli("compare", picture, "-p", "rgb", "--rank-by", "cbu_following", fails=True).err
    monkeypatch.setitem(sys.modules, "pycvvdp", None)
    cli("compare", picture, "--judge", "flip,cvvdp", fails=True).refused("pip install cvvdp")
