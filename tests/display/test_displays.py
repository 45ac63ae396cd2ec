"""Profiles, and the colour model that they feed."""

import numpy as np
import pytest
from PIL import Image

import fieldlight
import oracle
from fieldlight.display.spread import Spread
from fieldlight.display.zone_advice import uniformity
from support import figures, flat, noise, scene, shown, write

WIDE = [[0.69, 0.30], [0.19, 0.71], [0.14, 0.05]]
LEDS = "leds:\n" + "".join(f"  {led}: {{xy: {xy}}}\n" for led, xy in zip("rgb", WIDE, strict=True))
NATIVE_TO_SRGB = np.linalg.solve(oracle.TO_XYZ, oracle.colour.normalised_primary_matrix(WIDE, oracle.SRGB.whitepoint))


def test_a_filterless_panel_s_light_is_the_thesis_s_sum():
    panel = write("d.yaml", LEDS + "leakage: 0.002\ntone_curve: 2.4\nlc_bits: 10\n")
    picture = scene(0)
    fields = shown("rgbw-opt", picture, panel)
    passed = 0.002 + 0.998 * (fields.lc[..., None] / 1023) ** 2.4
    light = (passed * fields.backlight[..., :3]) @ NATIVE_TO_SRGB.T
    assert fields.lc.dtype == np.uint16
    assert abs(fields.light() - light).max() < 1e-5
    assert oracle.delta_e(light.sum(axis=0), oracle.linear(picture)).mean() < 0.1


def test_a_filter_panel_s_light_includes_crosstalk():
    crosstalk = np.array([[0.9, 0.1, 0], [0.05, 0.85, 0.1], [0, 0.2, 0.8]])
    panel = write("d.yaml", LEDS + f"filters: fitted\ncrosstalk: {crosstalk.tolist()}\n")
    picture = scene(1, tint=(0.9, 0.8, 0.7))
    light = oracle.linear(shown("lcd", picture, panel, compensation="colour").lc[0]) @ crosstalk.T @ NATIVE_TO_SRGB.T
    assert oracle.delta_e(light, oracle.linear(picture)).mean() < 0.4


def test_a_measured_curve_is_inverted():
    table = [0, 0.02, 0.1, 0.55, 0.9, 1]
    fields = shown("rgb", noise(2), write("d.yaml", f"tone_curve: {table}\nlc_bits: 12"))
    expected = np.interp(np.moveaxis(oracle.linear(noise(2)), 2, 0), table, np.linspace(0, 4095, 6))
    assert abs(fields.lc - expected).max() <= 1


def test_a_slow_lc_carries_each_field_into_the_next():
    timing = "timing: {frame_rate: 60, addressing_ms: 0, settling_ms: 2, flash_ms: 2, response_ms: 5}"
    panel = write("d.yaml", timing)
    state, step, shares = 0.0, 1000 / 180 / 1000, []
    for target in [1, 0, 0] * 6:  # Simulated in small steps, for a red picture.
        course = [state := state + (target - state) * (1 - 9 ** (-step / 5)) for _ in range(1000)]
        shares.append(np.mean(course[-round(2 / step) :]))
    assert shown("rgb", flat((255, 0, 0)), panel).light().sum(axis=0)[0, 0] == pytest.approx(shares[-3:], abs=0.002)
    picture = scene(3, tint=(1, 0.8, 0.7))
    plain, modelled = (figures(name, picture, panel)["color_error"] for name in ("rgbw", "rgbw-opt"))
    assert modelled < plain / 4


def test_led_levels_keep_to_the_pwm_depth():
    levels = shown("stencil", scene(4), write("d.yaml", "led_bits: 4")).backlight * 15
    assert abs(levels - levels.round()).max() < 1e-5
    assert len(np.unique(levels)) > 4


def test_the_white_led_takes_the_grey_part():
    picture = scene(5, tint=(1, 0.8, 0.5))
    colour = shown("rgbd-opt", picture, fields="R G B D", dimming="none").backlight[3, 0, 0, :3]
    assert shown("rgbdw", picture, dimming="none").backlight[3, 0, 0] == pytest.approx(
        [*(colour - colour.min()), colour.min()], abs=1e-6
    )


def test_colours_outside_the_gamut_keep_their_hue_and_are_counted():
    panel = write("d.yaml", "leds: {r: {xy: [0.55, 0.33]}, g: {xy: [0.31, 0.5]}, b: {xy: [0.18, 0.13]}}")
    picture = flat(128, 20, 20)
    picture[:5] = 0, 200, 0
    assert figures("rgbw-opt", picture, panel)["clipped"] == pytest.approx(0.25)
    _, a, b = oracle.lab(np.array([shown("rgbw-opt", picture, panel).light().sum(axis=0)[0, 0], (0, 1, 0)])).T
    assert abs(np.diff(np.degrees(np.arctan2(b, a)))) < 8


@pytest.mark.parametrize(
    ("pipeline", "display", "cause"),
    [
        ("rgbww", "ocb-32", "no white LED"),
        ("rgbrgb", "rgbw-15.4", "no time"),
        ("lcd", "ocb-5.6", "no colour filters"),
        ("rgb", "hdr-37", "has colour filters"),
        ("hdr-max", "ccfl-6.4", "one white lamp"),
    ],
)
def test_a_method_that_the_display_cannot_run_says_so(pipeline, display, cause):
    with pytest.raises(fieldlight.FieldlightError, match=cause):
        fieldlight.Processor(pipeline, display)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lc_bits: 13", "d.yaml:1.*6 to 12"),
        ("\ntone_curve: [0, 0.5, 0.4, 1]", "d.yaml:2.*can't be inverted"),
        ("leds: {r: {xy: [0.3, 0.59]}}", "can't mix the white"),
        ("timing:\n  flash: 2", "d.yaml:2.*'flash_ms'"),
    ],
)
def test_a_bad_profile(text, cause):
    with pytest.raises(fieldlight.FieldlightError, match=cause):
        fieldlight.Processor("rgb", write("d.yaml", text))


def test_show_advises_zones_for_the_width_and_the_height(cli):
    assert "about 9x5 zones" in cli("display", "show", "ideal", "-o", "plot.png").out
    assert np.asarray(Image.open("plot.png")).std() > 10
    # 708 by 398 mm, and 2° is 20.9 mm at 0.6 m.
    out = cli("display", "show", "--display", "ideal", "--viewing-distance", 0.6, "--set", "zones=34x19").out
    assert "about 34x19 zones" in out
    assert "each 1.99° by 2.00°" in out


def test_a_gaussian_s_uniformity_is_that_of_its_fourier_series():
    ripple = 2 * np.exp(-((np.pi * 0.6) ** 2))
    assert uniformity(Spread("gaussian", 0.6)) == pytest.approx(((1 - ripple) / (1 + ripple)) ** 2, abs=1e-5)
