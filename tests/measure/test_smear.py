"""Fields that stay lit while the eye moves, against float64 and against Leicht's speeds and viewers."""

import csv
import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
import oracle
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.measure.following import PictureMotion, following, not_following
from support import ROOT, figures, flat, noise, save, shown, write

PICTURE = noise(1, 20, 28)
FILLS_THE_SLOT = {"timing.flash_ms": 1000}


def with_duty(duty, fields=3):
    return {"timing.flash_ms": duty * 1000 / 60 / fields}


@pytest.mark.parametrize(
    ("pipeline", "display", "duty", "speed", "angle"),
    [
        ("rgb", "ideal", 2 / (1000 / 180), 24, 0),
        ("rgb", FILLS_THE_SLOT, 1, -17.3, 0),
        ("rgb", FILLS_THE_SLOT, 1, 0.4, 0),
        ("rgb", with_duty(0.7), 0.7, 19, 90),
        ("rgb", with_duty(0.7), 0.7, 19, 135),
        ("rgb", with_duty(0.7), 0.7, 31, 290),
        ("rgbg", {"timing": {"flash_ms": 4, "addressing_ms": 1, "settling_ms": 1.5}}, 1 - 2.5 * 0.24, 24, 0),
        ("lcd", "hdr-37", 16.6 * 0.06, 9, 0),
    ],
)
def test_each_field_is_spread_over_the_travel_while_it_is_lit(pipeline, display, duty, speed, angle):
    with fieldlight.Processor(pipeline, display) as processor:
        fields = processor.process(PICTURE)
        cbu = processor.measure(speed, direction=angle, smear=True)["cbu"]
    expected = oracle.smeared_retina(fields.light(), duty, speed, angle)
    # At a slant the light is not linear within a piece.
    tolerance = 0.03 if angle % 90 else 0.002
    assert fields.retina(speed, direction=angle, smear=True) == pytest.approx(expected, abs=tolerance)
    assert cbu == pytest.approx(oracle.delta_e(expected, oracle.linear(PICTURE)).mean(), rel=tolerance / 4)


def test_a_turning_order_smears_in_each_of_its_cycles():
    with fieldlight.Processor("cfa4", FILLS_THE_SLOT) as processor:
        cycles = [processor.process(PICTURE) for _ in range(3)]
    expected = oracle.smeared_retina(np.mean([fields.light() for fields in cycles], axis=0), 1)
    assert cycles[-1].retina(smear=True) == pytest.approx(expected, abs=0.002)


def test_an_eye_at_rest_has_no_smear():
    fields = shown("rgb", PICTURE)
    assert fields.retina(0, smear=True) == pytest.approx(fields.retina(0), abs=1e-6)


def test_an_eye_that_follows_smears_along_the_motion():
    eye, motion = Eye(10, 180, smear=True), PictureMotion(np.full((2, 2, 2), (10.0, 0)))
    with fieldlight.Processor("rgb", FILLS_THE_SLOT) as processor:
        processor.process(PICTURE)
        measured = Meter(headless_gpu(), processor._last.layout.display).measure(processor._last, eye, motion)
    assert measured["cbu_following"] == pytest.approx(measured["cbu"], rel=1e-4)
    assert not_following(following(eye, motion)) == eye
    assert str(following(eye)) == "following the picture, with smear"


def test_a_repeated_field_is_a_longer_segment():
    """Halves of each of three segments, about an anchor that is a quarter of a segment early."""
    picture, halves = np.repeat(PICTURE, 3, axis=1), {"fields": "R R G G B B", "levels": "1/2 " * 6}
    whole = shown("rgb", picture, FILLS_THE_SLOT).retina(24, smear=True)
    halved = shown("rgb", picture, FILLS_THE_SLOT, **halves).retina(24, smear=True)
    assert halved[:, 2:] == pytest.approx(whole[:, :-2], abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("pipeline", "response_ms"), [("rgb", 0), ("rgbrgb", 1)])
def test_the_longest_smear_loses_no_light(pipeline, response_ms):
    """llvmpipe cuts long loops short without a word."""
    display, eye = FILLS_THE_SLOT | {"timing.response_ms": response_ms}, {"eye_speed": 9999, "direction": 40}
    measured = figures(pipeline, flat(200, 8, 8), display, eye=eye | {"smear": True}, order="turning")
    assert measured["cbu"] == pytest.approx(measured["color_error"], abs=0.01)


@pytest.mark.parametrize("duty", [0.3, 0.6])
def test_leicht_s_speeds_with_a_duty(duty):
    """He calls the core white wherever all three primaries land, and the colours parted when no two overlap."""
    width, picture = 60, flat(0, 1, 900)
    picture[:, 420 : 420 + width] = 255
    fields = shown("rgb", picture, with_duty(duty))

    def most_primaries(speed):
        return (fields.retina(speed, smear=True)[0] > 1e-6).sum(axis=1).max()

    core_goes, colours_part = width * 3 / (2 - duty), width * 3 / (1 - duty)
    assert [most_primaries(core_goes * times) for times in (0.97, 1.03)] == [3, 2]
    assert [most_primaries(colours_part * times) for times in (0.97, 1.03)] == [2, 1]


@pytest.mark.slow
def test_leicht_s_viewers_are_ranked_as_speed_over_rate_ranks_them():
    correlations = runpy.run_path(ROOT / "benchmarks/viewers.py")["correlations"]()
    assert list(correlations.values()) == pytest.approx([0.99] * 3, abs=0.005)


def test_the_commands_and_python_see_the_same_smear(cli):
    source, fields = save(PICTURE, "a.png"), shown("rgb", PICTURE)
    cli("record", source, "-p", "rgb", "--metrics", "--smear", "-o", "out")
    cli("export", "out", "--smear", "-o", "eye.png")
    (row,) = csv.DictReader(Path("out/frames.csv").read_text().splitlines())
    cbu = fieldlight.score(fields, PICTURE, smear=True)["cbu"]
    assert [float(row["cbu"]), fields.error(PICTURE, smear=True).mean()] == pytest.approx([cbu, cbu], rel=1e-5)
    assert abs(cbu - fieldlight.score(fields, PICTURE)["cbu"]) > 1
    assert np.asarray(Image.open("eye.png")) == pytest.approx(oracle.codes(fields.retina(smear=True)), abs=1)


def test_a_recording_without_smear_is_not_continued_with_it(cli):
    command = "record", "pattern:bars", "--size", "32x18", "-p", "rgb", "--metrics", "-o", "out"
    cli(*command, "--frames", 2)
    write("out/recording.json", Path("out/recording.json").read_text().replace('"smear"', '"unknown"'))
    cli(*command, "--frames", 3, "--resume", "--smear", fails=True).refused("smear")


def test_smear_is_on_or_off():
    with pytest.raises(fieldlight.FieldlightError, match="smear"):
        shown("rgb", PICTURE).retina(smear=0.3)
