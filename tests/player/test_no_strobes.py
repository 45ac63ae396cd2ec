"""The light that the player would show, judged by a flash counter of the tests' own."""

import random
from functools import partial

import numpy as np
import pytest

import fieldlight
from fieldlight.arrays import Size
from fieldlight.cli.main import main
from fieldlight.media.source import InputOptions
from fieldlight.views.catalogue import VIEWS
from lit_screen import LitScreen, most_flashes
from support import encode, flat, save, write

SWING = """
import numpy as np

class Swing:
    cycles = 0

    def __call__(self, picture):
        self.cycles += 1
        d = (1, 1, 1) if self.cycles < 30 or self.cycles % 2 else (1, 0, 0)
        return np.array([d, (1, 0, 0), (0, 1, 0), (0, 0, 1)], float)[:, None, None]
"""
PIPELINES = {
    "lopsided.yaml": "extends: rgbrgb\nlevels: 1 1 1 0 0 0",
    "twice.yaml": "fields: W R G B W R G B",
    "swing.yaml": "fields: D R G B\ncontroller: swing.py:Swing",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strobes")
    white = save(flat(255, 16, 24), folder / "white.png")
    for name, text in (*PIPELINES.items(), ("swing.py", SWING)):
        write(folder / name, text)
    for method in ("cfa3", "cfa4", "mixed", "rgbw"):
        command = ["record", white, "-p", method, "--cycle-rate", 60, "--frames", 120, "-o", folder / method]
        assert main(list(map(str, command))) == 0
    is_open = np.full((3, 16, 24), 255, np.uint8)
    nearly_pure = fieldlight.Fields.from_arrays(is_open, np.eye(3) * 0.98 + 0.01)
    fieldlight.write_recording(folder / "ddd", [nearly_pure] * 120)
    half_shut = fieldlight.Fields.from_arrays(np.concatenate([is_open, 0 * is_open]), np.tile(np.eye(3), (2, 1)))
    fieldlight.write_recording(folder / "half-shut", [half_shut] * 120)
    blinks = [fieldlight.Fields.from_arrays(is_open, np.eye(3) * (n // 3 % 2)) for n in range(120)]
    fieldlight.write_recording(folder / "blinks", blinks)
    return folder


@pytest.fixture
def play(folder, monkeypatch):
    monkeypatch.chdir(folder)
    return partial(LitScreen, monkeypatch)


KNOWN_STROBES = [
    ("ddd", ["rgb"], 60, "sequential", None),
    ("half-shut", ["rgb"], 150, "sequential", None),
    ("blinks", ["rgb"], 240, "sequential", None),
    ("white.png", ["lopsided.yaml"], 150, "sequential", None),
    ("white.png", ["twice.yaml"], 240, "sequential", None),
    ("white.png", ["cfa4"], 240, "sequential", None),
    ("white.png", ["cfa3"], 250, "sequential", None),
    ("cfa4", ["rgb"], 200, "sequential", None),
    ("cfa3", ["rgb"], 60, "backlight", None),
    ("cfa3", ["rgb"], 60, "fields", None),
    ("cfa3", ["rgb"], 60, "fields", "."),
    ("white.png", ["rgb"], 60, "eye", "n"),
    ("white.png", ["rgb"], 60, "eye", "v"),
    ("white.png", ["rgbw", "cfa4"], 240, "sequential", None),
    ("white.png", ["cfa4", "rgbw"], 240, "sequential", None),
]


@pytest.mark.parametrize(("source", "pipelines", "rate", "view", "key"), KNOWN_STROBES, ids=str)
def test_what_strobes_with_allow_flicker_does_not_without(play, source, pipelines, rate, view, key):
    unguarded = play(source, pipelines, rate, view, allows_flicker=True).run(1.1, key)
    assert most_flashes(unguarded.swaps, rate) > 3
    guarded = play(source, pipelines, rate, view).run(1.3, key)
    # A swing that only the light itself shows can't be known until it has been one.
    assert most_flashes(guarded.swaps, rate) <= (4 if source == "blinks" else 3)


@pytest.mark.parametrize("pipelines", [["swing.yaml"], ["swing.yaml", "rgbw"], ["rgbw", "swing.yaml"]], ids=str)
def test_a_controller_that_begins_to_swing_is_stopped_for_good(play, pipelines):
    screen = play("white.png", pipelines, 240).run(2)
    began = next(a for a, b in zip(screen.swaps, screen.swaps[4:], strict=False) if abs(a.light - b.light).max() > 0.1)
    assert screen.flashed[0].time + 0.2 < began.time < screen.flashed[-1].time < began.time + 0.25
    assert (screen.state.view, screen.state.why_not_sequential[:24]) == ("eye", "the light swings about 3")


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(n, marks=pytest.mark.slow) for n in range(8, 32))])
def test_nothing_that_can_be_chosen_strobes(play, seed):
    draw = random.Random(seed)
    methods = ["rgb", "rgbw", "rgbd", "cfa3", "cfa4", "mixed", "rgbrgb", "rgbkkk", "two-field", "twice.yaml"]
    pipelines = draw.sample(methods, draw.choice([1, 2]))
    levels = {name: {"levels": " ".join(draw.choices(["0", "0.5", "1"], k=6))} for name in ("rgbrgb", "rgbkkk")}
    source = draw.choice(["white.png"] * 6 + ["cfa3", "cfa4", "mixed", "rgbw", "ddd", "half-shut"])
    rate = draw.choice([60, 120, 150, 200, 240, 250, 360, 480, 600])
    view = draw.choice(["sequential"] * 8 + list(VIEWS))
    screen = play(source, pipelines, rate, view, overrides=levels if draw.random() < 0.5 else {}, loops=True)
    screen.playback.set_speed(draw.choice([0.25, 1, 1, 1.5, 4]))
    key = draw.choice([None, None, None, "n", ".", ",", "v", "tab", "x", "shift+x", "shift+o", "space", "home"])
    assert most_flashes(screen.run(1.5, key).swaps, rate) <= 3


@pytest.mark.parametrize(("view", "rate"), [("sequential", 240), ("sequential", 150), ("eye", 60), ("fields", 60)])
def test_a_film_s_own_flashes_are_not_blamed_on_the_method(play, view, rate, tmp_path):
    film = encode([flat(255 * (n // 2 % 2), 16, 24) for n in range(50)], tmp_path / "flashes.mkv")
    screen = play(film, ["rgb"], rate, view).run(1.5)
    assert (screen.state.view, screen.state.notice) == (view, "")
    assert most_flashes(screen.swaps, rate) > 5


@pytest.mark.slow
@pytest.mark.parametrize(("pipeline", "clip"), [("rgbd", "tears_of_steel_battle.webm"), ("stencil", "flower.mp4")])
def test_real_video_raises_no_false_alarm(play, data, pipeline, clip):
    screen = play(data / "video" / clip, [pipeline], 240, keeps_light=False, input=InputOptions(size=Size(96, 54)))
    assert len(screen.run(4).flashed) == len(screen.swaps) > 900


def test_fields_that_are_sent_twice_need_twice_the_rate(play):
    screen = play("white.png", ["rgb"], 240, repeats=2).run(0.3)
    assert not screen.flashed
    assert "each in 2 refreshes, would strobe at 240 Hz; they need 300 Hz" in screen.state.why_not_sequential

    flashed = play("white.png", ["rgb"], 360, repeats=2).run(0.5).flashed
    assert [swap.light[0, 6, 6].argmax() for swap in flashed[:12]] == [0, 0, 1, 1, 2, 2] * 2


def test_a_swing_that_is_too_fast_to_count_strobes_when_fields_are_sent_twice(play):
    assert play("white.png", ["swing.yaml"], 480, keeps_light=False).run(0.6).state.view == "sequential"
    assert "which is a strobe" in play("white.png", ["swing.yaml"], 480, repeats=2).run(1).state.why_not_sequential
