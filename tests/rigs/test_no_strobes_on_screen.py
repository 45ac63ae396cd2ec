"""Grabs of the real window, judged by the tests' own flash counter."""

import time

import numpy as np
import pytest
from PIL import ImageGrab

from lit_screen import count_flashes
from oracle import linear
from support import flat, save
from window_driver import RunningPlayer, xdotool

pytestmark = [pytest.mark.paced, pytest.mark.usefixtures("screen")]


def flashes_on_screen(player, key, seconds=1.5):
    place = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", player.id).split())
    x, y, width, height = (int(place[name]) for name in ("X", "Y", "WIDTH", "HEIGHT"))
    times, grabs = [], []
    if key:
        xdotool("keydown", key, "sleep", 0.7)
    while not times or times[-1] < times[0] + seconds:
        grab = ImageGrab.grab((x, y, x + width, y + height)).convert("RGB")
        times.append(time.monotonic())
        grabs.append(np.asarray(grab)[height // 16 :: height // 8, width // 16 :: width // 8])
    if key:
        xdotool("keyup", key)
    return count_flashes(np.array(times), linear(grabs)[:, None])


@pytest.mark.parametrize(
    ("source", "arguments", "key"),
    [
        ("cfa3", "--view backlight", None),
        ("white.png", "-p rgb --view eye", "n"),
        ("white.png", "-p rgb --view eye", "question"),
        ("white.png", "-p cfa3 --refresh 250", None),
    ],
)
def test_the_window_does_not_strobe(cli, source, arguments, key):
    cli("record", save(flat(255, 48, 64), "white.png"), "-p", "cfa3", "--cycle-rate", 30, "--frames", 600, "-o", "cfa3")
    with RunningPlayer(source, *arguments.split()) as player:
        assert flashes_on_screen(player, key) <= 3


def test_grabs_are_quick_enough_to_see_a_strobe():
    with RunningPlayer(save(flat(255, 48, 64), "a.png"), "-p", "rgb", "--refresh", 30, "--allow-flicker") as player:
        assert flashes_on_screen(player, None) > 3
