"""Values that were worked out apart from this code, and the targets on the Kodak pictures."""

import numpy as np
import pytest

from fieldlight import colorimetry
from support import bar, figures, flat, noise, ratio, shown


@pytest.mark.parametrize(
    ("pipeline", "kodim01", "kodim23", "overall"), [("rgb", 11.77, 6.99, 1), ("rgbw", 7.41, 6.61, 0.697)]
)
def test_break_up_of_the_kodak_pictures(stills, pipeline, kodim01, kodim23, overall):
    measured = figures(pipeline, stills.values())
    assert measured["cbu"][[0, -1]] == pytest.approx([kodim01, kodim23], abs=0.05)
    assert ratio(measured) == pytest.approx(overall, abs=0.002)
    assert measured["color_error"].max() <= 0.4


@pytest.mark.slow
@pytest.mark.parametrize("pipeline", ["rgbcy", "dfsc", "dfsc-4x4", "rgbd"])
def test_adaptive_methods_on_the_kodak_pictures(stills, pipeline):
    measured = figures(pipeline, stills.values())
    assert measured["color_error"].max() <= 0.4
    assert ratio(measured) <= (0.55 if pipeline == "rgbd" else 1)


def test_a_bar_of_the_mixed_field_s_colour_does_not_break_up():
    assert figures("rgb", bar(255))["cbu"] > 5
    assert figures("rgbw", bar(255))["cbu"] == pytest.approx(0, abs=1e-3)
    assert figures("dfsc", bar((255, 255, 0)), pattern="Y")["cbu"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("pipeline", "power"), [("rgb", 1), ("rgbw", 2), ("rgbww", 1.4), ("lcd", 3)])
def test_power_at_equal_white(pipeline, power):
    assert figures(pipeline, bar(np.uint8(200)))["power"] == pytest.approx(power)


@pytest.mark.slow
def test_peel_with_each_zone_s_peak(stills):
    measured = figures("stencil", stills.values(), headroom=1, every_pixel=True, dimming="none")
    assert ratio(measured) == pytest.approx(0.528, abs=0.003)


def test_a_turning_order_blurs_without_fringes():
    measured = figures("cfa4", bar(255))
    assert measured["cbu_chroma"] < 0.02
    assert measured["cbu"] > 1


def test_pseudo_dimming_saves_an_eighth_on_any_picture():
    assert figures("pseudo-0d", [noise(0), flat(255), flat(0)])["power_duty"] == pytest.approx(0.875, abs=1e-4)


def test_redimming_a_white_picture():
    fields = shown("redim", flat(255), "linear", pattern="Y")
    assert fields.backlight.max(axis=(1, 2, 3)) == pytest.approx([2 / 3, 2 / 3, 1, 1 / 3], abs=1e-3)
    assert figures("redim", flat(255), "linear", pattern="Y")["power_duty"] == pytest.approx(0.667, abs=1e-3)


@pytest.mark.parametrize(("pipeline", "green", "flickers"), [("cfa3", 36, 1), ("rgb", 60, 0), ("rgbrgb", 120, 0)])
def test_green_s_longest_gap(pipeline, green, flickers):
    measured = figures(pipeline, flat(200))
    assert (measured["flicker_g_hz"], measured["flicker"]) == (pytest.approx(green), flickers)


def test_sharma_s_ciede2000_pairs(data):
    rows = np.genfromtxt(data / "ciede2000_sharma.csv", delimiter=",", skip_header=1)[:, -7:]
    assert len(rows) == 34
    assert colorimetry.ciede2000(rows[:, :3], rows[:, 3:6]) == pytest.approx(rows[:, 6], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "pipeline", ["rgbrgb", "rgbkkk", "rgbcy5", "cfa3", "cfa4", "mixed", "dfsc-0d", "dfsc-2d", "pseudo-0d"]
)
def test_orders_and_dimming_keep_the_colours(small_stills, pipeline):
    assert figures(pipeline, small_stills)["color_error"].mean() <= 0.5


def test_rgbw_max_desaturates(small_stills):
    assert figures("rgbw-max", small_stills)["color_error"].mean() > 3


@pytest.mark.slow
def test_redimming_by_blocks_saves_most(stills):
    whole, blocks = (figures(name, stills.values()) for name in ("redim", "redim-4x4"))
    assert blocks["power_duty"].mean() < whole["power_duty"].mean() < 0.875
    assert max(whole["color_error"].mean(), blocks["color_error"].mean()) <= 0.5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pipeline", "frames", "most_ratio", "most_power", "most_error"),
    [
        ("stencil", 1, 0.53, 0.9, 0.5),
        ("stencil-180", 1, 0.59, 1, 1),
        ("lpd", 1, 0.7, 1, 1),
        ("two-field", 1, 1, 1, 3),
    ],
)
def test_local_colour_on_the_kodak_pictures(stills, pipeline, frames, most_ratio, most_power, most_error):
    measured = figures(pipeline, stills.values(), frames=frames)
    assert ratio(measured) <= most_ratio
    assert measured["power"].mean() <= most_power
    assert measured["color_error"].mean() <= most_error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pipeline", "most_ratio", "most_power", "longest_tail"), [("optimal", 0.33, 0.6, 3), ("optimal-180", 0.4, 0.65, 5)]
)
def test_the_optimiser_on_the_kodak_pictures(stills, pipeline, most_ratio, most_power, longest_tail):
    measured = figures(pipeline, list(stills.values())[1::3], frames=30)
    assert ratio(measured) <= most_ratio
    assert measured["power"].mean() <= most_power
    assert measured["color_error_tail"].mean() <= longest_tail


@pytest.mark.slow
def test_the_colour_model_removes_the_error_of_a_real_filterless_panel(small_stills):
    for pipeline in ("rgbw-opt", "rgbd-opt", "rgbww", "rgbdw"):
        assert figures(pipeline, small_stills, "rgbw-15.4")["color_error"].mean() <= 0.6
    assert figures("rgbw", small_stills, "rgbw-15.4")["color_error"].mean() > 2


@pytest.mark.slow
def test_dimming_brings_rgbdw_to_the_thesis_s_power(small_stills):
    # Y.-L. Chen has 77% of RGB's power. A field of four lasts three quarters as long as a field of three.
    assert 0.75 * figures("rgbdw", small_stills, "rgbw-15.4")["power"].mean() == pytest.approx(0.77, abs=0.1)


@pytest.mark.slow
def test_colour_compensation_on_a_real_filter_panel(small_stills):
    colour, intensity = (
        figures("hdr-dca", small_stills, "hdr-37", compensation=kind)["color_error"].mean()
        for kind in ("colour", "intensity")
    )
    assert colour < min(2.5, intensity / 3)
