"""Each solve against its float64 oracle, for the backlight that the method chose."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

import fieldlight
import oracle
from support import flat, noise, scene, shown

PEELED = [
    *(
        "rgb",
        "rgbw",
        "rgbcy",
        "dfsc",
        "dfsc-4x4",
        "rgbd",
        "rgbrgb",
        "rgbg",
        "rgbkkk",
        "rgbcy5",
        "cfa3",
        "cfa4",
        "mixed",
    ),
    *("dfsc-0d", "dfsc-2d", "pseudo-0d", "redim", "redim-4x4", "rgbw-opt", "rgbd-opt", "rgbww", "rgbdw"),
]


def expected_transmittance(picture, fields, spread="block", threshold=1.0):
    levels = oracle.spread(fields.backlight, *picture.shape[:2], spread)
    return oracle.peel(oracle.linear(picture), oracle.ideal_light(levels), fields.names, threshold)


@pytest.mark.parametrize("pipeline", PEELED)
def test_codes_are_within_one_of_the_oracle(pipeline):
    threshold = 1 / 3 if pipeline.startswith(("pseudo", "redim")) else 1
    with fieldlight.Processor(pipeline) as processor:
        for picture in (noise(1, 37, 53), scene(2, 37, 53), scene(3, 37, 53, (1, 0.9, 0.2)), noise(4, 37, 53) // 3):
            fields = processor.process(picture)
            expected = oracle.codes(expected_transmittance(picture, fields, threshold=threshold))
            assert abs(fields.lc - expected).max() <= 1
            assert oracle.delta_e(fields.light().sum(axis=0), oracle.linear(picture)).mean() < 0.4


def test_the_linear_display_stores_transmittance():
    picture = noise(5)
    fields = shown("rgbw", picture, "linear")
    assert abs(fields.lc - 255 * expected_transmittance(picture, fields)).max() <= 0.51


def test_rgb_on_ideal_returns_every_input_code():
    picture = np.stack([np.roll(np.arange(256, dtype=np.uint8), 80 * c) for c in range(3)], axis=1)[None]
    assert np.array_equal(np.moveaxis(shown("rgb", picture).lc, 0, 2), picture)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 2), (5, 67)])
@pytest.mark.parametrize("pipeline", ["dfsc-4x4", "rgbd"])
def test_pictures_smaller_than_the_zones_or_the_samples(pipeline, shape):
    picture = np.random.default_rng(6).integers(0, 256, (*shape, 3), np.uint8)
    fields = shown(pipeline, picture)
    assert abs(fields.lc - oracle.codes(expected_transmittance(picture, fields))).max() <= 1


@pytest.mark.parametrize("spread", oracle.SPREADS)
def test_overlapping_zones_are_summed_as_the_oracle_sums_them(spread):
    picture = scene(7, 60, 90)
    fields = shown("stencil", picture, zones="6x5", spread=spread)
    assert abs(fields.lc - oracle.codes(expected_transmittance(picture, fields, spread))).max() <= 1
    backlight = oracle.ideal_light(oracle.spread(fields.backlight, 60, 90, spread))
    assert abs(fields.light() - oracle.linear(fields.lc)[..., None] * backlight).max() < 1e-4


def test_a_large_picture_s_interpolated_backlight_keeps_its_colours():
    picture = scene(8, 300, 640)
    picture[100:200, 200:400] //= 8
    fields = shown("stencil", picture, zones="8x6")
    backlight = oracle.ideal_light(oracle.spread(fields.backlight, 300, 640, "gaussian"))
    seen = (oracle.linear(fields.lc)[..., None] * backlight).sum(axis=0)
    assert abs(oracle.codes(seen) - picture).max() <= 2


def lights_at_each_pixel(fields):
    return np.moveaxis(oracle.ideal_light(oracle.spread(fields.backlight, *fields.lc.shape[1:3], "gaussian")), 0, -1)


@pytest.mark.parametrize("pipeline", ["lpd", "stencil-180"])
def test_invert_solves_the_system_wherever_it_can_be_solved(pipeline):
    picture = scene(9, 40, 60)
    fields = shown(pipeline, picture, zones="5x4", peak_stride=1)
    exact = np.linalg.solve(lights_at_each_pixel(fields), oracle.linear(picture)[..., None])[..., 0]
    inside = ((exact >= 0) & (exact <= 1)).all(axis=-1)
    assert inside.mean() > 0.6
    assert abs(np.moveaxis(fields.lc, 0, 2) - oracle.codes(exact))[inside].max() <= 1


@pytest.mark.parametrize("pipeline", ["lpd", "two-field"])
def test_a_colour_out_of_reach_becomes_one_as_near_as_least_squares_gives(pipeline):
    picture = scene(10, 20, 24)
    picture[::3, ::3] = noise(10, 7, 8) // 2 + 40
    options = {"palest": 0.9, "peak_stride": 1} if pipeline == "lpd" else {}
    fields, target = shown(pipeline, picture, zones="2x2", **options), oracle.linear(picture)
    lights = lights_at_each_pixel(fields).reshape(480, 3, -1)
    plain = [each @ lsq_linear(each, t, (0, 1)).x for each, t in zip(lights, target.reshape(-1, 3), strict=True)]
    allowed = oracle.delta_e(np.reshape(plain, target.shape), target).mean() + 0.25
    assert oracle.delta_e(fields.light().sum(axis=0), target).mean() <= allowed


@pytest.mark.parametrize("pipeline", ["hdr-max", "hdr-average", "hdr-dca"])
def test_filter_divides_by_the_backlight(pipeline):
    picture = scene(11, 37, 53)
    fields = shown(pipeline, picture)
    backlight = oracle.spread(fields.backlight, 37, 53, "gaussian")[..., :3]
    assert fields.lc.shape == (1, 37, 53, 3)
    assert abs(fields.lc - oracle.codes(oracle.linear(picture) / backlight)).max() <= 1


def test_rgbw_max_shows_the_largest_channel_in_white():
    picture = noise(12)
    assert np.array_equal(shown("rgbw-max", picture).lc, [*np.moveaxis(picture, 2, 0), picture.max(axis=2)])


def test_dither_keeps_the_mean_between_two_codes():
    picture = np.full((16, 16, 3), 100.3 / 255)
    assert shown("rgb", picture).lc.mean() == 100
    assert shown("rgb", picture, dither=True).lc.mean() == pytest.approx(100.3, abs=0.02)


@pytest.mark.parametrize("pipeline", fieldlight.pipelines())
def test_every_method_shows_black_and_white(pipeline):
    with fieldlight.Processor(pipeline) as processor:
        assert processor.process(flat(0)).light().max() == 0
        processor.reset()
        white = processor.process(flat(255)).light().sum(axis=0)
    # Transmittance scaling gives up a tenth of the contrast, as it is meant to.
    assert white.mean(axis=(0, 1)) == pytest.approx(0.9 if pipeline == "transmittance-scaling" else 1, abs=0.02)
