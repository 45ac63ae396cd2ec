"""Scripts may read our CSV files by position, so a new column goes at the very end."""

from pathlib import Path

import pytest
from PIL import Image

from fieldlight.measure import figures
from fieldlight.player.screen.present_log import PresentLog

FIGURES = (
    "color_error,color_error_tail,cbu,cbu_ratio,cbu_chroma,cbu_luv,cbu_rgb,{following}power,power_duty,{lamp}"
    "clipped,boundary,modulation,flicker,flicker_r_hz,flicker_g_hz,flicker_b_hz"
)
FOLLOWING = "cbu_following,cbu_following_ratio,cbu_following_rgb,"
HARDWARE = "fields_per_second,zones,is_reference"
APPENDED = "flicker_visibility,flicker_free_rate"


def assert_header(path, placed):
    """Add a new column to the end of `APPENDED`, so that it keeps its place too."""
    assert Path(path).read_text().splitlines()[0] == f"{placed},{APPENDED},newcomer"


@pytest.mark.parametrize(
    ("source", "display", "following", "lamp"),
    [("a.png", "ideal", "", ""), ("pattern:demo", "ideal", FOLLOWING, ""), ("a.png", "ccfl-6.4", "", "lamp_watts,")],
)
def test_a_figure_from_the_middle_of_the_meter_goes_last(cli, monkeypatch, source, display, following, lamp):
    usual = figures.power_figures
    monkeypatch.setattr(figures, "power_figures", lambda *given: usual(*given) | {"newcomer": 1.0})
    Image.new("RGB", (64, 36), "orange").save("a.png")
    given = source, "-p", "lcd" if lamp else "rgb", "--display", display, "--size", "64x36", "--frames", 2
    cli("record", *given, "--metrics", "-o", "out")
    assert_header("out/frames.csv", "frame,time,fields,missing_before," + FIGURES.format(following="", lamp=lamp))
    cli("compare", *given, "--csv", "a.csv")
    placed = FIGURES.format(following=following, lamp=lamp)
    about = "ranking,rank,compensation,display,shown_on,eye,fields_per_second,zones,is_reference"
    assert_header("a.csv", f"pipeline,label,input,{placed},{about}")


def test_the_present_log_s_columns(tmp_path):
    log = PresentLog(tmp_path / "log.csv")
    log.add(5.0, 1, 2, "rgb", "lc", "B")
    log.close()
    assert (tmp_path / "log.csv").read_text() == "time,frame,field,pipeline,view,name\n0.000000,1,2,rgb,lc,B\n"
