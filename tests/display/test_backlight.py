"""A panel's own zones, spread and flash."""

import csv
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
import oracle
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.method import load_method
from support import figures, flat, scene, shown, write

PANEL = "backlight: {zones: 16x9, spread: gaussian, spread_width: 1.3}"
PICTURE = scene(0, 54, 96)


def wide_gaussian(r):
    return np.exp(-((r / 1.3) ** 2))


def oracle_light(fields, spread):
    backlight = oracle.ideal_light(oracle.spread(fields.backlight, *fields.lc.shape[1:], spread))
    return backlight * oracle.linear(fields.lc)[..., None]


def error_shown_on(display, true):
    engine = Engine(headless_gpu(), load_method("stencil"), load_display(display), load_display(true))
    fields = engine.render(Cycle(picture_from_array(PICTURE)))
    return Meter(engine.gpu, engine.layout.display).measure(fields, Eye())["color_error"]


@pytest.mark.parametrize("pipeline", ["stencil", "dfsc-4x4", "redim-4x4"])
def test_methods_run_on_the_panel_s_zones_and_spread(pipeline):
    fields = shown(pipeline, PICTURE, write("d.yaml", PANEL))
    light = oracle_light(fields, wide_gaussian)
    assert fields.backlight.shape == (4, 9, 16, 4)
    assert abs(fields.light() - light).max() < 1e-4
    assert oracle.delta_e(light.sum(axis=0), oracle.linear(PICTURE)).mean() < 0.3


def test_blocks_become_groups_of_zones():
    levels = shown("redim-4x4", PICTURE, write("d.yaml", PANEL)).backlight
    assert len(np.unique(levels[0, ..., 0])) > 4
    for rows in np.split(levels, [2, 4, 7], axis=1):
        for group in np.split(rows, 4, axis=2):
            assert (group == group[:, :1, :1]).all()


@pytest.mark.parametrize(
    ("pipeline", "display", "zones"),
    [("hdr-max", "hdr-37", (8, 8)), ("stencil", "rgbw-15.4", (1, 1)), ("mixed", "ocb-32", (1, 1))],
)
def test_the_shipped_panels_have_their_papers_zones(pipeline, display, zones):
    assert shown(pipeline, PICTURE, display).backlight.shape[1:3] == zones


def test_a_shuffled_order_is_refused_where_the_display_s_zones_overlap():
    with pytest.raises(fieldlight.FieldlightError, match=r"can't run mixed: .* its zones overlap"):
        fieldlight.Processor("mixed", write("d.yaml", "backlight: {zones: 6x5, spread: lorentz}"))


@pytest.mark.parametrize(("pipeline", "display"), [("stencil", "ocb-32"), ("rgbdw-local", "rgbw-15.4")])
def test_a_local_method_says_that_it_has_fallen_to_one_zone(caplog, pipeline, display):
    fieldlight.Processor(pipeline, display)
    assert f"{pipeline} runs on {display} with one zone" in caplog.text


@pytest.mark.parametrize("pipeline", sorted({*fieldlight.pipelines()} - {"mixed"}))
def test_every_method_runs_on_a_panel_with_zones(pipeline):
    panel = write("d.yaml", "leds: {w: {}}\nbacklight: {zones: 6x5, spread: lorentz}")
    fields = shown(pipeline, flat(200), panel)
    assert fields.backlight.shape[1:3] in ((1, 1), (5, 6))
    assert fields.light().sum(axis=0).mean() == pytest.approx(oracle.linear(200), rel=0.15)


def test_the_user_s_own_zones_and_spread_win_with_a_note(caplog):
    panel = write("d.yaml", PANEL)
    assert shown(write("a.yaml", "extends: stencil"), PICTURE, panel).backlight.shape[1:3] == (9, 16)
    assert not caplog.text
    for fields in (
        shown("stencil", PICTURE, panel, zones="6x4"),
        shown(write("b.yaml", "extends: stencil\nzones: 6x4"), PICTURE, panel),
    ):
        assert fields.backlight.shape[1:3] == (4, 6)
        assert abs(fields.light() - oracle_light(fields, wide_gaussian)).max() < 1e-4
    assert caplog.text.count("own 6x4 zones, not the panel's 16x9") == 2
    fields = shown("stencil", PICTURE, panel, spread="lorentz")
    assert abs(fields.light() - oracle_light(fields, "lorentz")).max() < 1e-4
    assert "own spread" in caplog.text


def test_a_radial_table_is_a_spread_and_its_recording_keeps_it(cli):
    radius = np.arange(0, 5.01, 0.2)
    table = {"radius": radius.round(2).tolist(), "light": (80 * wide_gaussian(radius)).round(5).tolist()}
    Image.fromarray(PICTURE).save("a.png")
    panel = write("d.yaml", f"backlight: {{zones: 16x9, spread: {table}}}")
    cli("record", "a.png", "-p", "stencil", "--display", panel, "-o", "out")
    (fields,) = fieldlight.open_recording("out")
    assert abs(fields.light() - oracle_light(fields, wide_gaussian)).max() < 1e-3


@pytest.mark.parametrize(
    ("spread", "cause"),
    [
        ("{radius: [0, 1, 2], light: [1, 0.5, 0.2, 0]}", "4 values for 3 radii"),
        ("{radius: [0, 2, 1], light: [1, 0.5, 0]}", "start at 0 and rise"),
        ("{radius: [0, 0.1, 0.2], light: [1, 0.5, 0]}", "zone's corner"),
        ("gausian", "Did you mean 'gaussian'"),
    ],
)
def test_a_bad_spread_is_named(spread, cause):
    with pytest.raises(fieldlight.FieldlightError, match=f"d.yaml:3.*{cause}"):
        fieldlight.Processor("rgb", write("d.yaml", f"backlight:\n  zones: 4x4\n  spread: {spread}"))


def photograph(weight, exposure=0.85, noise=0.02, black=0.005):
    y, x = (np.arange(180) + 0.5) / 20, (np.arange(320) + 0.5) / 20
    light = exposure * weight(np.hypot(y[:, None] - 3.5, x - 8.5)) + black
    codes = oracle.codes(light + np.random.default_rng(0).normal(0, noise, light.shape))
    Image.fromarray(codes.astype(np.uint8)).save("zone.png")
    return "zone.png"


@pytest.mark.parametrize(
    ("weight", "spread"), [(wide_gaussian, "gaussian, spread_width: 1.3"), (oracle.SPREADS["lorentz"], "lorentz")]
)
def test_a_spread_from_a_noisy_photograph_keeps_the_colours_on_the_true_panel(cli, weight, spread):
    assert "RMS" in cli("display", "fit", photograph(weight), "--zones", "16x9", "-o", "fitted.yaml", "--no-plot").out
    true = write("true.yaml", f"backlight: {{zones: 16x9, spread: {spread}}}")
    assert error_shown_on("fitted.yaml", true) < 0.6 < error_shown_on("ideal", true)


@pytest.mark.parametrize(
    ("weight", "exposure", "zones", "cause"),
    [
        (wide_gaussian, 3, ("--zones", "16x9"), "overexposed"),
        (np.ones_like, 0.5, ("--zones", "16x9"), "no lit zone"),
        (wide_gaussian, 0.8, ("--zones", "96x96"), "Check --zones"),
        (wide_gaussian, 0.8, (), "--zones 16x9"),
    ],
)
def test_a_photograph_that_cannot_be_fitted(cli, weight, exposure, zones, cause):
    cli("display", "fit", photograph(weight, exposure), *zones, "-o", "d.yaml", fails=True).refused(cause)
    assert not Path("d.yaml").exists()


def simulated_carry(row, strips, period=1000 / 240, addressing=1.39, flash=1.39, response=1.4):
    """In small steps: how open a row is during its flash, if it was open and is now told to shut."""
    written, strip_start = addressing * row, addressing * np.floor(row * strips) / strips
    times = np.linspace(strip_start + period - flash, strip_start + period, 2000)
    return np.mean(9 ** (-(times - written) / response))


@pytest.mark.parametrize("strips", [1, 4])
def test_the_carry_grows_down_each_strip(strips):
    timing = "timing: {addressing_ms: 1.39, settling_ms: 1.39, flash_ms: 1.39, response_ms: 1.4}"
    panel = write("d.yaml", f"{timing}\nbacklight: {{scan_strips: {strips}}}")
    red = flat((255, 0, 0), 200, 8)
    light = shown("rgbw", red, panel).light()
    expected = [simulated_carry((row + 0.5) / 200, strips) for row in range(200)]
    assert light[1, :, 0, 1] == pytest.approx(expected, rel=0.01)
    if strips == 1:
        assert light[1, [0, -1], 0, 1] == pytest.approx([0.005, 0.046], abs=0.0005)
    error = oracle.delta_e(light.sum(axis=0), oracle.linear(red)).mean()
    assert figures("rgbw", red, panel)["color_error"] == pytest.approx(error, abs=0.01)


def test_the_colour_model_makes_up_for_each_row_s_carry():
    colour = flat((200, 120, 90), 100, 8)
    errors = oracle.delta_e(shown("rgbw-opt", colour, "rgbw-15.4").light().sum(axis=0), oracle.linear(colour))
    assert errors.max() < 0.6


def test_a_profile_without_a_backlight_takes_every_row_for_the_middle_one():
    panel = write("d.yaml", "timing: {addressing_ms: 1.39, settling_ms: 1.39, flash_ms: 1.39, response_ms: 1.4}")
    carried = shown("rgbw", flat((255, 0, 0)), panel).light()[1, :, 0, 1]
    assert carried == pytest.approx(simulated_carry(0.5, 1), rel=0.01)


def test_shown_on_gives_the_same_codes_another_panel_s_light(cli):
    Image.fromarray(PICTURE).save("a.png")
    true = write("true.yaml", "tone_curve: 2.6\n" + PANEL)
    cli("record", "a.png", "-p", "stencil", "--shown-on", true, "--metrics", "-o", "out")
    (fields,) = fieldlight.open_recording("out")
    assert np.array_equal(fields.lc, shown("stencil", PICTURE, zones="16x9").lc)
    backlight = oracle.ideal_light(oracle.spread(fields.backlight, 54, 96, wide_gaussian))
    seen = (backlight * (fields.lc[..., None] / 255) ** 2.6).sum(axis=0)
    (row,) = csv.DictReader(Path("out/frames.csv").read_text().splitlines())
    assert float(row["color_error"]) == pytest.approx(oracle.delta_e(seen, oracle.linear(PICTURE)).mean(), abs=0.02)
    for source in (("a.png", "-p", "stencil"), ("out",)):
        cli("export", *source, "--shown-on", true, "--view", "perceived", "--force", "-o", "b.png")
        assert abs(np.asarray(Image.open("b.png")) - oracle.codes(seen)).max() <= 1
    cli("export", "out", "--shown-on", "hdr-37", "-o", "c.png", fails=True).refused("colour filters")
    other = "--display", true, "--shown-on", "ocb-32"
    cli("export", "a.png", *other, "-o", "c.png", fails=True).refused("16x9", "1x1")
