import colorsys

import numpy as np
import pytest
from PIL import Image

from support import save, scene

PICTURE = scene(3, 64, 96)
MIDDLE = np.s_[12:-12, 20:-20]


@pytest.fixture
def exported(cli):
    def export(*flags):
        cli("export", save(PICTURE, "a.png"), "-p", "rgb", *flags, "-o", "out.png", "--force")
        return np.asarray(Image.open("out.png")).astype(int)

    return export


def test_an_eye_that_follows_sees_fringes_unless_they_are_compensated(exported):
    moving = exported("--pan", "12,0", "--eye-speed", 12, "--eye-direction", "left")
    assert abs(exported("--pan", "12,0", "--eye-speed", "follow") - moving).max() <= 1
    compensated = exported("--pan", "12,0", "--eye-speed", "follow", "--set", "motion=true")
    error = abs(compensated - np.roll(PICTURE, 12, axis=1))[MIDDLE].mean()
    assert error < 0.1 * abs(moving - PICTURE)[MIDDLE].mean()


@pytest.mark.parametrize(("pan", "degrees"), [("5,-5", 45), ("0,6", 270), ("-6,0", 180)])
def test_the_motion_view_s_hue_is_the_direction(exported, pan, degrees):
    view = exported(f"--pan={pan}", "--view", "motion")[MIDDLE]
    assert 360 * colorsys.rgb_to_hsv(*view.mean(axis=(0, 1)))[0] == pytest.approx(degrees, abs=6)
    assert (view.min(axis=2) > 200).any(), "no arrows"


def test_following_is_refused_where_it_means_nothing(cli):
    save(PICTURE, "a.png")
    cli("record", "a.png", "-p", "rgb", "-o", "recorded")
    for arguments, words in [
        (("export", "a.png", "-o", "b.png"), "--pan"),
        (("export", "recorded", "-o", "b.png"), "its source"),
        (("export", "pattern:bars", "--view", "fields", "-o", "b.png"), "--view eye"),
        (("compare", "pattern:bars"), "cbu_following"),
        (("record", "pattern:bars", "--metrics", "-o", "out"), "play and export"),
    ]:
        cli(*arguments, "--eye-speed", "follow", fails=True).refused(words)
