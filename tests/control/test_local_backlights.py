"""Dimming and local colour: enough light in every frame, and no pumping."""

import numpy as np
import pytest

import fieldlight
import oracle
from support import figures, flat, noise, scene, shown


def glints(seed):
    """The worst case for overlapping zones: single bright pixels in the dark."""
    random, picture = np.random.default_rng(seed), scene(seed) // 6
    picture[random.integers(0, 96, 12), random.integers(0, 128, 12)] = random.integers(150, 256, (12, 3))
    return picture


@pytest.mark.parametrize(
    ("zones", "spread"),
    [
        *(("24x24", spread) for spread in ("block", "gaussian", "lorentz", "power")),
        *((zones, "gaussian") for zones in ("1x1", "1x7", "5x1", "96x96")),
    ],
)
def test_no_pixel_clips_on_any_grid(zones, spread):
    for picture in (glints(0), noise(1, 96, 128)):
        fields = shown("stencil", picture, zones=zones, spread=spread)
        assert "{}x{}".format(*fields.backlight.shape[2:0:-1]) == zones
        assert abs(oracle.codes(fields.light().sum(axis=0)) - picture).max() <= 2


def test_conventional_dimming_rounds_each_peak_up_to_eighths():
    picture = scene(2) // 2 + 40
    peaks = oracle.linear(shown("dfsc", picture).lc).max(axis=(1, 2))
    assert shown("dfsc-0d", picture).backlight.max(axis=(1, 2, 3)) == pytest.approx(np.ceil(peaks * 8) / 8, abs=2e-4)


@pytest.mark.parametrize("pipeline", ["dfsc-0d", "dfsc-2d", "redim", "redim-4x4", "stencil", "optimal"])
def test_a_cut_from_dark_to_bright_never_clips(pipeline):
    with fieldlight.Processor(pipeline) as processor:
        for picture in [scene(3) // 8] * 3 + [scene(4)]:
            fields = processor.process(picture)
    assert oracle.delta_e(fields.light().sum(axis=0), oracle.linear(scene(4))).mean() <= 0.5


def levels_over(pipeline, pictures, **options):
    with fieldlight.Processor(pipeline, options=options) as processor:
        return np.array([processor.process(picture).backlight for picture in pictures])


def pumping(levels):
    return abs(np.diff(levels, axis=0)).mean() / levels.mean()


def grainy(picture, frames):
    random = np.random.default_rng(0)
    return [(picture + random.normal(0, 2, picture.shape)).clip(0, 255).astype(np.uint8) for _ in range(frames)]


def test_smoothing_calms_grain_and_does_not_lag_at_a_cut():
    clip = [*grainy(scene(5), 12), scene(6) // 3]
    smooth, rough = levels_over("stencil", clip), levels_over("stencil", clip, smoothing=0)
    assert pumping(smooth[4:-1]) < pumping(rough[4:-1]) / 2
    assert np.array_equal(smooth[-1], rough[-1])


@pytest.mark.parametrize(
    ("rule", "level"),
    [("max", (0.8,) * 3), ("average", (0.275,) * 3), ("root", (0.275**0.5,) * 3), ("dca", (0.8, 0.4, 0.1))],
)
def test_the_zone_rules(rule, level):
    light = np.full((16, 16, 3), 0.1)
    light[::2, ::2] = 0.8, 0.4, 0.1
    backlight = shown(f"hdr-{rule}", oracle.codes(light, 65535).astype(np.uint16)).backlight
    assert backlight.shape == (1, 8, 8, 4)
    assert abs(backlight[..., :3] - level).max() < 1e-3


def test_imf_reads_a_zone_s_level_off_the_frame_s_histogram():
    picture = flat(50, 128, 192)
    picture[:, 96:] = 200
    picture[0, 0] = 140  # 55% of the way up, and so among the bright half of the pixels
    levels = shown("hdr-imf", picture).backlight[0, ..., 0]
    assert [levels[4, 0], levels[0, 0], levels[4, 7]] == pytest.approx(oracle.linear([50, 200, 200]), abs=1e-3)


def test_scc_gives_each_channel_the_rule_of_its_segment():
    light = np.full((16, 16, 3), (0.002, 0.04, 0.5))
    light[::2, ::2, 2] = 0.9
    backlight = shown("hdr-scc", oracle.codes(light, 65535).astype(np.uint16)).backlight
    assert abs(backlight[..., :3] - (0.002, 0.2, 0.9)).max() < 1e-3


def test_optimal_beats_stencil_at_every_speed_and_direction():
    picture = scene(20, 192, 256)
    with fieldlight.Processor("optimal") as ours, fieldlight.Processor("stencil") as theirs:
        theirs.process(picture)
        for _ in range(20):
            ours.process(picture)
        for speed in (12, 48):
            for direction in ("right", "up", "left", "down"):
                cbu = [each.measure(speed, direction=direction)["cbu"] for each in (ours, theirs)]
                assert cbu[0] < 0.9 * cbu[1]


def test_one_option_trades_power_against_break_up():
    frugal, lavish = (figures("optimal", scene(21), frames=20, power_weight=weight) for weight in (200, 0))
    assert frugal["power"] < 0.9 * lavish["power"]
    assert frugal["cbu"] > lavish["cbu"]


@pytest.mark.slow
def test_optimal_comes_to_rest_on_a_still_and_stays_calm_under_grain():
    assert pumping(levels_over("optimal", [scene(22)] * 45)[-4:]) == 0
    clip = grainy(scene(22, 192, 256), 50)
    assert pumping(levels_over("optimal", clip)[-8:]) < pumping(levels_over("stencil", clip)[-8:])


def test_optimal_lights_a_bright_thing_as_it_moves_in():
    with fieldlight.Processor("optimal") as processor:
        for step in range(12):
            picture = scene(23, 192, 256) // 4
            picture[80:110, 18 * step : 18 * step + 24] = 250, 120, 40
            seen = processor.process(picture).light().sum(axis=0)
            assert oracle.delta_e(seen, oracle.linear(picture)).mean() <= 1


@pytest.mark.slow
def test_optimal_can_leave_a_bad_order():
    picture = scene(24, tint=(0.7, 0.7, 0.7))
    picture[..., 0] = noise(1)[..., 0].repeat(4, 0).repeat(4, 1)
    bad = {"fields": "B D G R", "zones": "12x9", "sharpness": 1}
    chosen, kept = figures("optimal", picture, **bad, reorder=True), figures("optimal", picture, frames=21, **bad)
    assert shown("optimal", picture, **bad, reorder=True).names != ("B", "D", "G", "R")
    assert chosen["cbu"] < kept["cbu"]
