"""Each solve against its float64 oracle, for the backlight that the method chose."""

import numpy as np
import pytest

import fieldlight
import oracle
from support import noise, scene, shown

PEELED = ["rgb", "rgbw", "rgbcy", "dfsc", "dfsc-4x4", "rgbd"]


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
