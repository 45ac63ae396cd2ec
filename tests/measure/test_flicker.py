"""Visible flicker, against elaTCSF's own values and against cycles that were really shown one after another."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import fieldlight
import oracle
from fieldlight.display.profile import load_display
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter, mean_figures
from fieldlight.measure.flicker import sensitivity
from support import figures, flat, save, scene, shown

KEYS = ("flicker_visibility", "flicker_free_rate")
PICTURE = scene(4, 24, 32)
IDEAL_DEGREES = 16.53, 9.34


def at_rate(pipeline, rate, picture=PICTURE):
    return figures(pipeline, picture, {"timing.frame_rate": rate})


def test_the_sensitivities_that_elatcsf_s_own_code_gives():
    assert sensitivity(np.array([50, 60, 80]), 100, (40, 22.5)) == pytest.approx([44.13, 21.29, 4.73], rel=0.002)


@pytest.mark.parametrize("degrees", [(0.5, 0.3), (40, 1), (150, 120)])
@pytest.mark.parametrize("luminance", [0.5, 5000])
def test_rings_pool_as_the_whole_screen_does(degrees, luminance):
    hertz = np.array([5, 20, 60, 110])
    expected = [oracle.flicker_sensitivity(each, luminance, degrees) for each in hertz]
    assert sensitivity(hertz, luminance, degrees) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("pipeline", "rate", "expected"),
    [("rgb", 60, 9.70), ("rgb", 120, 0.030), ("rgbrgb", 60, 0.030), ("cfa4", 60, 69.7)],
)
def test_white_on_the_ideal_display(pipeline, rate, expected):
    assert at_rate(pipeline, rate, flat(255))["flicker_visibility"] == pytest.approx(expected, rel=0.002, abs=5e-4)


@pytest.mark.parametrize(
    ("pipeline", "cycles", "rate"),
    [("rgbg", 1, 60), ("rgbg", 1, 2), ("cfa3", 3, 60), ("cfa4", 3, 90), ("mixed", 3, 60)],
)
def test_it_is_that_of_the_cycles_that_are_shown(pipeline, cycles, rate):
    with fieldlight.Processor(pipeline, {"luminance": 350, "timing.frame_rate": rate}) as processor:
        lights = [processor.process(PICTURE).light() for _ in range(5)]
        measured = processor.measure()["flicker_visibility"]
    luminances = (np.concatenate(lights[-cycles:]) @ oracle.TO_XYZ[1]).mean(axis=(1, 2))
    times, mean = np.arange(len(luminances)) / len(lights[0]) / rate, 350 * luminances.sum() / cycles
    expected = max(
        2
        * abs(luminances @ np.exp(-2j * np.pi * hertz * times))
        / luminances.sum()
        * oracle.flicker_sensitivity(hertz, mean, IDEAL_DEGREES)
        for hertz in np.arange(1, 16) * rate / cycles
    )
    assert measured == pytest.approx(expected, rel=0.003)


def test_a_turning_order_flickers_whatever_the_eye_sums():
    usual, saccade = (figures("cfa4", PICTURE, eye={"eye_speed": speed}) for speed in (24, "saccade"))
    assert [usual[key] for key in KEYS] == [saccade[key] for key in KEYS]


@pytest.mark.parametrize("pipeline", ["rgb", "rgbg", "rgbrgb", "cfa4"])
def test_the_free_rate_is_where_it_stops(pipeline):
    rate = at_rate(pipeline, 60)["flicker_free_rate"]
    there, *faster = (at_rate(pipeline, rate * times) for times in (1, 1.02, 1.5, 3))
    assert there["flicker_visibility"] == pytest.approx(1, abs=0.02)
    assert all(each["flicker_visibility"] < 1 for each in faster)
    assert faster[-1]["flicker_free_rate"] == pytest.approx(rate)


@pytest.mark.parametrize(
    ("pipeline", "code", "display"), [("lcd", 255, "ideal"), ("rgb", 0, "ideal"), ("rgb", 1, {"luminance": 1})]
)
def test_filters_and_darkness_never_flicker(pipeline, code, display):
    measured = figures(pipeline, flat(code), display)
    assert [measured[key] for key in KEYS] == [0, 0]


def test_a_screen_too_small_and_dim_to_be_seen_to_flicker_needs_no_rate():
    measured = figures("rgb", flat(255), {"luminance": 0.01, "diagonal_inches": 0.1, "viewing_distance_m": 100})
    assert 0 == measured["flicker_free_rate"] < measured["flicker_visibility"] < 1


def test_coming_nearer_is_like_a_larger_screen():
    assert load_display("ideal").degrees() == pytest.approx(IDEAL_DEGREES, abs=0.01)
    nearer = figures("rgb", PICTURE, eye={"viewing_distance": 1})["flicker_visibility"]
    larger = figures("rgb", PICTURE, {"diagonal_inches": 64, "viewing_distance_m": 2})["flicker_visibility"]
    assert nearer == pytest.approx(larger)
    assert nearer > 1.1 * figures("rgb", PICTURE)["flicker_visibility"]


def test_several_frames_take_the_worst():
    rows = [figures("rgb", flat(code)) for code in (60, 255, 0)]
    assert [mean_figures(rows)[key] for key in KEYS] == [rows[1][key] for key in KEYS]


@pytest.mark.parametrize("pipeline", ["rgbw", "rgbcy5"])
def test_a_glance_needs_no_original_and_allows_for_its_stride(pipeline):
    picture, gpu = flat((250, 120, 30), 25, 31), headless_gpu()
    with gpu:
        fields = GpuFields.upload(gpu, shown(pipeline, picture))
    expected = figures(pipeline, picture)
    glanced = Meter(gpu, fields.layout.display).glance(fields, Eye(), 4)
    assert glanced == pytest.approx({key: expected[key] for key in KEYS}, rel=1e-4)


def test_a_recording_is_measured_at_its_cycle_rate(cli):
    cli("record", save(flat(255), "a.png"), "-p", "rgb", "--cycle-rate", 120, "--frames", 1, "--metrics", "-o", "out")
    (row,) = csv.DictReader(Path("out/frames.csv").read_text().splitlines())
    assert float(row["flicker_visibility"]) == pytest.approx(0.030, abs=5e-4)


def test_a_recording_from_before_displays_had_a_luminance_has_100(cli):
    cli("record", save(flat(255), "a.png"), "-p", "cfa4", "-o", "out")
    manifest = json.loads(Path("out/recording.json").read_text())
    del manifest["display"]["luminance"]
    Path("out/recording.json").write_text(json.dumps(manifest))
    scored = fieldlight.score(fieldlight.open_recording("out")[0], flat(255))
    assert scored["flicker_visibility"] == pytest.approx(69.7, rel=0.002)


@pytest.mark.parametrize("luminance", [0, -5, "nan", "bright", 1e9])
def test_a_wrong_luminance_is_refused(luminance):
    with pytest.raises(fieldlight.FieldlightError, match="luminance"):
        load_display({"luminance": luminance})
