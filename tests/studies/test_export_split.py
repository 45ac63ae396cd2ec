import numpy as np
import pytest
from PIL import Image

from support import decode, encode, flat, save, scene, write

PICTURE = scene(0, 48, 160)


def exported(cli, *arguments):
    cli("export", *arguments, "-o", "view.png", "--force")
    return np.asarray(Image.open("view.png"))


def test_each_side_is_its_method_s_own_export_on_the_same_display(cli):
    still, display, own = save(PICTURE, "a.png"), ["--set", "timing.response_ms=2"], ["--set", "threshold=0.5"]
    left, right = exported(cli, still, "-p", "rgb", *display), exported(cli, still, "-p", "rgbw", *display, *own)
    assert not np.array_equal(left, exported(cli, still, "-p", "rgb"))
    both = exported(cli, still, "-p", "rgbw", "--split", "rgb", *display, *own)
    assert np.array_equal(both[:, :79], left[:, :79]) and np.array_equal(both[:, 81:], right[:, 81:])
    captioned = exported(cli, still, "-p", "rgbw", "--split", "rgb", *display, *own, "--labels")
    assert np.array_equal(captioned[-48:], both)
    short, long = ((half.min(axis=2) > 128).any(axis=0).sum() for half in np.split(captioned[:-48], 2, axis=1))
    assert 5 < short < long


def test_compensation_is_for_both_sides_and_a_mismatch_is_named(cli, caplog):
    still, split = save(PICTURE, "a.png"), ["-p", "rgbw-opt", "--split", "rgb"]
    fair = ["--display", "rgbw-15.4", "--set", "compensation=colour"]
    both = exported(cli, still, *split, *fair)
    assert np.array_equal(both[:, :79], exported(cli, still, "-p", "rgb", *fair)[:, :79])
    exported(cli, still, *split)
    assert "only one side" not in caplog.text
    assert not np.array_equal(both[:, :79], exported(cli, still, *split, *fair[:2])[:, :79])
    assert "only one side" in caplog.text


def test_grids_of_fields_stand_whole_beside_each_other(cli):
    still = save(PICTURE, "a.png")
    both = exported(cli, still, "-p", "rgbw", "--split", "rgb", "--view", "fields")
    assert np.array_equal(both[:, 321:], exported(cli, still, "-p", "rgbw", "--view", "fields")[:, 1:])


def test_three_fields_and_four_take_the_same_time(cli):
    still = save(flat((250, 200, 150), 16, 64), "a.png")
    cli("export", still, "-p", "rgbw", "--split", "rgb", "--view", "sequential", "-o", "a.mkv")
    pictures = decode("a.mkv", "rgb24", (16, 64, 3))
    assert pictures[:, 8, 8].argmax(axis=1).tolist() == [0] * 4 + [1] * 4 + [2] * 4
    assert (pictures[:, 8, 56].min(axis=1) > 100).tolist() == [False] * 9 + [True] * 3


@pytest.mark.parametrize("sides", [("lcd", "rgb-turning"), ("rgb-turning", "lcd"), ("lcd", "lcd")])
def test_the_worse_side_gets_the_strobe_warning(cli, caplog, sides):
    write("rgb-turning", "extends: rgb\norder: turning\n")
    clip = encode([flat((255, 255, 255))] * 30, "a.mkv")
    cli("export", clip, "--split", sides[0], "-p", sides[1], "--view", "sequential", "--field", 1, "-o", "a.mp4")
    assert caplog.text.count("seizures") == ("rgb-turning" in sides)


def test_what_a_split_can_t_show(cli):
    still = save(PICTURE, "a.png")
    cli("record", still, "-o", "rec")
    cli("export", "rec", "--split", "rgb", "-o", "b.png", fails=True).refused("--split", "source")
    cli("export", still, "--split", "rgb", "--pack", "quad", "-o", "b.png", fails=True).refused("--split")
    cli("export", still, "--split", "rgb", "--view", "lc", "--field", 4, "-o", "b.png", fails=True).refused("rgb has 3")
