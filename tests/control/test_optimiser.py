"""The optimiser keeps rare colours, bears a wrong spread, and moves its levels with the picture."""

import numpy as np
import pytest
from scipy import ndimage

import fieldlight
import oracle
from fieldlight.control.carrying import carried
from support import scene, shown

ZONES = {"zones": "8x6"}


def errors(fields, picture):
    return oracle.delta_e(fields.light().sum(axis=0), oracle.linear(picture))


PINK, BLUE, GREEN = (230, 30, 110), (40, 90, 240), (60, 220, 60)


# Three fields have none to spare for a green speck.
@pytest.mark.parametrize(("pipeline", "specks"), [("optimal", [PINK, BLUE, GREEN]), ("optimal-180", [PINK, BLUE])])
def test_a_colour_on_a_thousandth_of_the_pixels_stays_right(pipeline, specks):
    picture = scene(30, tint=(0.7, 0.6, 0.4))
    for colour, (y, x) in zip(specks, [(20, 30), (60, 90), (70, 20)], strict=False):
        picture[y : y + 3, x : x + 4] = colour
    assert errors(shown(pipeline, picture, frames=15, **ZONES), picture).max() < 5


def test_a_colour_that_appears_is_right_in_its_first_frame():
    plain = scene(31, tint=(0.7, 0.6, 0.4))
    picture = plain.copy()
    picture[40:48, 50:70] = 40, 90, 240
    with fieldlight.Processor("optimal", options=ZONES) as processor:
        for _ in range(10):
            processor.process(plain)
        assert np.percentile(errors(processor.process(picture), picture), 99.9) < 6


def test_a_white_thing_that_comes_into_the_dark_goes_into_the_mixed_field():
    plain = scene(31, tint=(0.3, 0.25, 0.2))
    picture = plain.copy()
    picture[40:52, 50:66] = 255
    with fieldlight.Processor("optimal", options=ZONES) as processor:
        for _ in range(10):
            processor.process(plain)
        fields = processor.process(picture)
    shares = fields.light()[:, 40:52, 50:66].mean(axis=(1, 2, 3))
    assert shares[fields.names.index("D")] > 0.6


@pytest.mark.parametrize("colour", [(255, 255, 255), (255, 240, 220), (0, 255, 255)])
def test_a_bright_flat_picture_is_never_tinted_while_three_fields_settle(colour):
    picture = np.full((48, 64, 3), colour, np.uint8)
    with fieldlight.Processor("optimal-180") as processor:
        assert max(errors(processor.process(picture), picture).mean() for _ in range(12)) < 2


def test_a_spread_tolerance_cuts_the_error_on_a_panel_with_another_spread():
    picture = scene(32)

    def error_with(tolerance):
        fields, means = shown("optimal", picture, frames=15, spread_tolerance=tolerance, **ZONES), []
        for width in (0.85, 1.15):
            levels = oracle.spread(fields.backlight, 96, 128, lambda r, width=width: np.exp(-((r / width) ** 2)))
            light = (oracle.linear(fields.lc)[..., None] * oracle.ideal_light(levels)).sum(axis=0)
            means.append(oracle.delta_e(light, oracle.linear(picture)).mean())
        return max(means)

    assert error_with(0.15) < 0.6 * error_with(0)


def test_sharpness_lessens_the_doubling_of_edges():
    picture = scene(37, tint=(1, 0.8, 0.6))

    def lightness_error(sharpness):
        seen = shown("optimal-180", picture, frames=12, sharpness=sharpness, **ZONES).retina()
        luminances = (light @ (0.2126, 0.7152, 0.0722) for light in (seen, oracle.linear(picture)))
        return np.sqrt(np.mean(np.subtract(*map(np.cbrt, luminances)) ** 2))

    assert lightness_error(3) < 0.9 * lightness_error(1)


def test_carrying_is_bilinear_interpolation():
    random = np.random.default_rng(33)
    values, travel = random.random((2, 5, 7, 3), np.float32), random.uniform(-3, 3, (5, 7, 2))
    places = np.mgrid[:5, :7] - np.moveaxis(travel[..., ::-1], 2, 0)
    expected = ndimage.map_coordinates(values[1, ..., 2], places, order=1, mode="nearest")
    assert carried(values, travel)[1, ..., 2] == pytest.approx(expected, abs=1e-5)


def test_the_levels_travel_with_a_pan():
    wide = scene(34, 96, 256 + 8 * 3)

    def lag(motion):
        """How far the last levels are from the ones before them, moved by the pan's one zone."""
        with fieldlight.Processor("optimal", options={"motion": motion, "zones": "32x6"}) as processor:
            levels = [processor.process(wide[:, left : left + 256]).backlight for left in (0, 8, 16, 24)]
        return abs(levels[-1][:, :, :-1] - levels[-2][:, :, 1:]).mean()

    assert lag(True) < 0.6 * lag(False)


def test_motion_leaves_a_still_as_it_is():
    plain, moving = (shown(name, scene(35), frames=4, **ZONES) for name in ("optimal", "optimal-motion"))
    assert np.array_equal(plain.backlight, moving.backlight)
    assert np.array_equal(plain.lc, moving.lc)


@pytest.mark.parametrize("threshold", [1, 0.2])
def test_refit_is_peel_where_the_light_suffices(threshold):
    picture = scene(36)
    fields = shown("rgbw", picture, solve="refit", threshold=threshold)
    lights = oracle.ideal_light(oracle.spread(fields.backlight, 96, 128))
    expected = oracle.peel(oracle.linear(picture), lights, fields.names, threshold)
    assert abs(fields.lc - oracle.codes(expected)).max() <= 1
