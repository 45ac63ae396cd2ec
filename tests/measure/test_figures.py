"""The GPU's figures against colour-science."""

import math
from itertools import product

import numpy as np
import pytest

import fieldlight
import oracle
from support import figures, flat, noise, scene, shown, write


def expected_figures(light, picture, speed=24, angle=0):
    target, retina = oracle.linear(picture), oracle.retina(light, speed, angle)
    wanted, seen = oracle.lab(target), oracle.lab(retina)
    seen[..., 0] = wanted[..., 0]
    errors, luminances = oracle.delta_e(light.sum(axis=0), target), (light @ oracle.TO_XYZ[1]).mean(axis=(1, 2))
    return {
        "color_error": errors.mean(),
        "color_error_tail": np.percentile(errors, 99.9),
        "modulation": abs(np.fft.fft(luminances)[1]) / luminances.sum() if len(light) > 1 else 0,
        "cbu": oracle.delta_e(retina, target).mean(),
        "cbu_chroma": oracle.colour.delta_E(wanted, seen, "CIE 2000").mean(),
        "cbu_luv": oracle.luv_distance(retina, target).mean(),
    }


@pytest.mark.parametrize(
    ("pipeline", "display"),
    [("rgb", "ideal"), ("rgbcy5", "ideal"), ("stencil", "ideal"), ("rgbww", "rgbw-15.4"), ("hdr-root", "hdr-37")],
)
def test_figures_agree_with_colour_science(pipeline, display):
    with fieldlight.Processor(pipeline, display) as processor:
        for picture in (noise(0, 48, 64), scene(1, 48, 64)):
            expected, measured = expected_figures(processor.process(picture).light(), picture), processor.measure()
            assert {key: measured[key] for key in expected} == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("speed", "direction", "angle"), [(7.3, "left", 180), (24, "up", 90), (13, 33, 33), (0, 0, 0)])
def test_any_speed_in_any_direction(speed, direction, angle):
    picture = scene(2, 48, 64)
    expected = expected_figures(shown("rgbw", picture).light(), picture, speed, angle)["cbu"]
    measured = figures("rgbw", picture, eye={"eye_speed": speed, "direction": direction})
    assert measured["cbu"] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("speed", "degrees"), [("30deg/s", 30), ("pursuit", 90), ("saccade", 200)])
def test_degrees_a_second_become_pixels_by_the_viewing_distance(speed, degrees):
    panel = write("panel.yaml", "resolution: 400x300\ndiagonal_inches: 20")
    metres_a_pixel = 16 * 0.0254 / 128
    pixels = 0.5 * math.radians(degrees) / 60 / metres_a_pixel
    by_degrees = figures("rgb", scene(3), panel, eye={"eye_speed": speed, "viewing_distance": 0.5})
    assert by_degrees["cbu"] == pytest.approx(figures("rgb", scene(3), panel, eye={"eye_speed": pixels})["cbu"])


@pytest.mark.parametrize(("height", "width"), [(1, 1), (3, 5), (37, 53), (9, 700), (150, 203)])
def test_the_tail_is_the_percentile_wherever_the_ruined_pixels_lie(height, width):
    random = np.random.default_rng(width)
    with fieldlight.Processor("rgb", options={"levels": "1/2 1 1"}) as processor:
        for share, is_clustered in product((0, 0.0005, 0.001, 0.0012, 0.01), (False, True)):
            picture = random.integers(0, 150, (height, width, 3), np.uint8)
            count = math.ceil(share * height * width)
            places = -1 - np.arange(count) if is_clustered else random.choice(height * width, count, replace=False)
            picture.reshape(-1, 3)[places, 0] = random.integers(200, 256, count)
            errors = oracle.delta_e(processor.process(picture).light().sum(axis=0), oracle.linear(picture))
            tail = processor.measure()["color_error_tail"]
            assert tail == pytest.approx(np.percentile(errors, 99.9), rel=0.005, abs=0.005)


def test_modulation_runs_from_even_fields_to_one_that_has_all_the_light():
    assert figures("rgb", flat((0, 200, 0)))["modulation"] == pytest.approx(1)
    assert figures("rgbrgb", flat((90, 200, 30)))["modulation"] == pytest.approx(0, abs=1e-5)
    assert figures("rgb", flat(0))["modulation"] == figures("lcd", flat(200))["modulation"] == 0


@pytest.mark.parametrize(("pipeline", "orders"), [("cfa3", "RGB GBR BRG"), ("cfa4", "RGBR GBRG BRGB")])
def test_a_turning_order_comes_round_in_three_cycles(pipeline, orders):
    with fieldlight.Processor(pipeline) as processor:
        assert " ".join("".join(processor.process(flat(200)).names) for _ in range(3)) == orders


def test_the_mixed_order_is_seeded_and_differs_by_zone_and_frame():
    first, again, second = (shown("mixed", flat(200), frames=frames).backlight for frames in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, second)
    assert not np.array_equal(first, shown("mixed", flat(200), seed=1).backlight)
    assert (first.sum(axis=0) == (1, 1, 1, 0)).all()
    assert not first[3].any()
    assert len(np.unique(first[:3].argmax(axis=3).reshape(3, -1), axis=1).T) == 6


def test_clipped_is_the_share_that_the_backlight_cannot_reach():
    picture = flat(100, 20, 20)
    picture[:3] = 255
    assert figures("rgb", picture, levels="1/2 1 1")["clipped"] == pytest.approx(0.15)
    assert figures("rgb", picture)["clipped"] == 0


def test_the_boundary_figure_sees_the_edges_of_blocks():
    picture = flat(60, 64, 64)
    picture[:, 32:] = 250
    assert figures("rgb", picture)["boundary"] == 1
    assert figures("rgb", picture, dimming="peak", zones="2x1")["boundary"] == pytest.approx(62 / 64)
