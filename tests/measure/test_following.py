"""The eye that follows, against float64 and against motion that is known."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

import fieldlight
import oracle
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.measure.following import PictureMotion
from fieldlight.motion import reference_flow
from support import encode, save, scene

PICTURE = scene(3, 64, 96)


def followed(light, vectors, anchor):
    rows, columns = np.indices(light.shape[1:3], float)
    retina = np.zeros(light.shape[1:])
    for index, field in enumerate(light.astype(float)):
        right, down = np.moveaxis(vectors * (index - anchor) / len(light), 2, 0)
        for channel in range(3):
            places = rows + down, columns + right
            retina[..., channel] += ndimage.map_coordinates(field[..., channel], places, order=1, mode="nearest")
    return retina


def measure(processor, vectors, eye=Eye()):
    fields = processor._last
    return Meter(headless_gpu(), fields.layout.display).measure(fields, eye, PictureMotion(vectors))


def compared(cli, *arguments):
    cli("compare", *arguments, "--json", "r.json", "--force")
    return {row["pipeline"]: row for row in json.loads(Path("r.json").read_text())["results"]}


def series(row, key="cbu_following"):
    return np.array(row["inputs"][0]["series"][key])


def sliding(picture, step, frames):
    return [np.roll(picture, step * number, axis=1) for number in range(frames)]


def test_each_pixel_is_followed_along_its_own_motion():
    vectors = ndimage.gaussian_filter(np.random.default_rng(0).normal(0, 150, (64, 96, 2)), (6, 6, 0))
    vectors[20:40, 30:60] = -17.3, 5.5
    with fieldlight.Processor("rgbw") as processor:
        light = processor.process(PICTURE).light()
        measured = measure(processor, vectors)["cbu_following"]
    expected = oracle.delta_e(followed(light, vectors, anchor=3), oracle.linear(PICTURE)).mean()
    assert measured == pytest.approx(expected, abs=0.01)


def test_following_a_pan_is_moving_at_its_speed_and_compensation_swaps_the_two_errors(cli):
    flags = save(PICTURE, "a.png"), "--pan", "12,0", "--frames", 3, "-p", "rgb", "--eye-speed", 12
    plain = compared(cli, *flags, "--eye-direction", "left")["rgb"]
    assert plain["cbu_following"] == pytest.approx(plain["cbu"], rel=1e-4)
    assert plain["cbu_following_ratio"] == pytest.approx(1)
    moved = compared(cli, *flags, "--set", "motion=true")["rgb"]
    assert moved["cbu_following_rgb"] == pytest.approx(plain["cbu"], rel=1e-4)
    assert series(moved)[-1] < 0.25 * plain["cbu"]
    assert series(moved, "color_error")[-1] > 0.75 * plain["cbu"]


@pytest.mark.parametrize(
    ("flags", "speed"), [((), 3), (("--cycle-rate", 40), 4.5), (("--pan=-2,0", "--cycle-rate", 40), 2.5)]
)
def test_a_video_s_flow_is_scaled_by_real_time(cli, flags, speed):
    encode(sliding(PICTURE, 9, 3), "a.mkv", rate=20)
    row = compared(cli, "a.mkv", "-p", "rgb", "--eye-speed", speed, "--eye-direction", "left", *flags)["rgb"]
    assert series(row) == pytest.approx(series(row, "cbu"), rel=0.06)


def test_the_eye_glides_through_repeated_frames(cli):
    encode([picture for picture in sliding(PICTURE, 10, 3) for _ in range(2)], "a.mkv", rate=60)
    row = compared(cli, "a.mkv", "-p", "rgb", "--eye-speed", 5, "--eye-direction", "left", "--frames", 3)["rgb"]
    assert series(row) == pytest.approx(series(row, "cbu"), rel=0.06)


def test_no_eye_follows_across_a_cut_and_methods_share_the_flow(cli, monkeypatch):
    searches, search = [], reference_flow._flow
    monkeypatch.setattr(reference_flow, "_flow", lambda *greys: searches.append(1) or search(*greys))
    encode([*sliding(PICTURE, 6, 2), scene(8, 64, 96), *sliding(scene(9, 64, 96), 6, 2)], "a.mkv", rate=60)
    row = compared(cli, "a.mkv", "-p", "rgb,rgbw", "--eye-speed", 6, "--eye-direction", "left")["rgb"]
    assert series(row) == pytest.approx(series(row, "cbu") * [1, 1, 0, 1, 1], rel=0.06, abs=0.01)
    assert len(searches) == 7  # four onwards, and three back from before a cut or the end


@pytest.mark.parametrize("pipeline", ["cfa3", "cfa4"])
def test_moved_fields_in_a_turning_order_are_the_mean_of_cycles_really_shown(pipeline):
    vectors, lights = np.full((64, 96, 2), (12.0, 0)), []
    with fieldlight.Processor(pipeline, options={"motion": True}) as processor:
        for number, picture in enumerate(sliding(PICTURE, 12, 4)):
            lights.append(np.roll(processor.process(picture).light(), 12 * (3 - number), axis=2))
        # Too slow, so that fringes are left for the exposure to average.
        too_slow, exact = measure(processor, vectors / 2), measure(processor, vectors)
    expected = oracle.delta_e(followed(np.mean(lights[1:], axis=0), vectors / 2, anchor=0), oracle.linear(picture))
    assert too_slow["cbu_following"] == pytest.approx(expected.mean(), rel=0.1)
    assert exact["cbu_following"] < 0.4 * too_slow["cbu_following"]


def test_only_what_moves_has_the_columns(cli):
    save(PICTURE, "a.png")
    assert "following" not in cli("compare", "a.png", "-p", "rgb").out
    encode(sliding(PICTURE, 6, 2), "a.mkv")
    result = cli("compare", "a.png", "a.mkv", "-p", "rgb", "--csv", "r.csv")
    assert "cbu_following  color_error" in result.out
    assert "1 of the 2 inputs" in result.err
    both, still, video = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert still["cbu_following"] == ""
    assert float(both["cbu_following"]) == float(video["cbu_following"]) > 0
    assert float(still["power"]) == 1
