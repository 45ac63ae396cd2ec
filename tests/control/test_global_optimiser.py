"""One optimised backlight beats the fixed ones, keeps colours right, and comes to rest."""

import numpy as np
import pytest

import fieldlight
import oracle
from fieldlight.errors import FieldlightError
from support import figures, flat, scene, shown

BOTH = ["optimal-global", "optimal-global-180"]
TINT, BLUE = (0.7, 0.6, 0.4), (40, 90, 240)


def errors(fields, picture):
    return oracle.delta_e(fields.light().sum(axis=0), oracle.linear(picture))


def levels_of(pipeline, pictures, **options):
    with fieldlight.Processor(pipeline, options=options) as processor:
        return np.array([processor.process(picture).backlight for picture in pictures])


@pytest.mark.parametrize("pipeline", BOTH)
def test_the_first_frame_has_far_less_breakup_than_rgb_for_less_power(pipeline):
    measured = figures(pipeline, scene(40, tint=TINT))
    assert measured["cbu_ratio"] < 0.5
    assert measured["color_error_tail"] < 6
    assert measured["power"] < 1


@pytest.mark.parametrize("pipeline", BOTH)
def test_flat_pictures_and_pure_colours_are_right_at_a_cut(pipeline):
    corners = 255 * np.array(list(np.ndindex(2, 2, 2)), np.uint8)
    bars = np.tile(corners.repeat(8, axis=0), (64, 1, 1))
    with fieldlight.Processor(pipeline) as processor:
        for picture in (flat(0, 64, 64), flat(255, 64, 64), bars, flat((0, 0, 200), 64, 64)):
            assert errors(processor.process(picture), picture).max() < 4


def test_a_noisy_still_comes_to_rest_and_a_new_colour_is_right_at_once():
    still, random = scene(41, tint=TINT), np.random.default_rng(41)
    with fieldlight.Processor("optimal-global") as processor:
        noisy = ((still + random.normal(0, 1, still.shape)).clip(0, 255).astype(np.uint8) for _ in range(45))
        levels = np.array([processor.process(picture).backlight for picture in noisy])
        assert (levels[-5:] == levels[-1]).all()
        still[40:48, 50:70] = BLUE
        assert np.percentile(errors(processor.process(still), still), 99.9) < 6


def test_a_small_thing_between_the_sampled_patches_keeps_its_colour():
    picture = scene(42, 480, 640, tint=TINT)
    picture[-20:, -30:] = BLUE
    assert errors(shown("optimal-global", picture, frames=3), picture)[-20:, -30:].max() < 6


def test_a_pan_moves_the_levels_only_gently_with_or_without_motion():
    wide = scene(43, 96, 128 + 60, tint=TINT)
    pan = [wide[:, left : left + 128] for left in range(0, 60, 2)]
    plain, moving = (levels_of("optimal-global", pan, motion=motion) for motion in (False, True))
    assert 0 < abs(np.diff(plain, axis=0)).max() < 0.03
    assert np.array_equal(plain, moving)


@pytest.mark.slow
def test_it_runs_on_a_side_lit_display():
    measured = figures("optimal-global", scene(44, tint=TINT), "rgbw-15.4")
    assert measured["cbu_ratio"] < 0.5
    assert measured["color_error_tail"] < 4


def test_it_keeps_to_one_zone(tmp_path):
    zoned = tmp_path / "zoned.yaml"
    zoned.write_text("backlight: {zones: 8x6, spread: gaussian}\n")
    assert shown("optimal-global", scene(45), str(zoned)).backlight.shape[1:3] == (1, 1)
    with pytest.raises(FieldlightError, match="For zones use optimal"):
        shown("optimal-global", scene(45), zones="4x4")
