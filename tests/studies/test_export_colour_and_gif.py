import subprocess

import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight.views.gif import gif_frames, write_gif
from fieldlight.views.palette import Quantiser
from support import decode, encode, flat, noise, save, scene


def ticks_of(path):
    command = ["ffprobe", "-v", "error", "-show_entries", "packet=duration", "-of", "csv=p=0", path]
    return np.array(subprocess.check_output(command).split(), int)


@pytest.mark.parametrize("rate", [2, 24000 / 1001, 30, 50, 60, 240])
def test_a_gif_keeps_time_with_delays_that_browsers_obey(tmp_path, rate):
    write_gif(tmp_path / "a.gif", gif_frames(((n / rate, flat((n, 0, 0), 4, 4)) for n in range(120)), rate))
    ticks, numbers = ticks_of("a.gif"), decode("a.gif", "rgb24", (4, 4, 3))[:, 0, 0, 0]
    assert ticks.min() >= 2 and abs(ticks.sum() - 100 * 120 / rate) < 2.5
    assert abs(np.cumsum(ticks) - ticks - 100 / rate * numbers).max() <= 1.001
    assert len(numbers) >= 120 * min(1, 49 / rate) and Image.open("a.gif").info["loop"] == 0


def test_few_colours_are_exact_and_a_still_is_one_picture(cli):
    picture = noise(0, 15, 17)
    cli("export", save(picture, "a.png"), "--view", "original", "-o", "a.gif")
    assert np.array_equal(decode("a.gif", "rgb24", (15, 17, 3)), [picture])


def test_the_palette_neither_makes_fringes_nor_loses_them():
    picture = scene(1, 200, 256).copy()
    picture[:40] = np.arange(256)[:, None]
    picture[100:103, 100], picture[100:103, 102] = (255, 0, 255), (0, 255, 255)
    quantiser = Quantiser()
    indices, palette = quantiser(picture)
    shown = palette[indices].astype(int)
    assert (shown[:40] == shown[0]).all(), "dithered"
    assert np.ptp(shown[0], axis=1).mean() < 4
    assert abs(shown - picture)[100, [100, 102]].max() <= 8 and abs(shown - picture).mean() < 6
    assert np.array_equal(quantiser(picture[:, 2:])[1], palette), "still parts would shimmer"
    indices, palette = quantiser(255 - picture)
    assert abs(palette[indices].astype(int) - (255 - picture)).mean() < 6


@pytest.mark.parametrize(("frames", "warns"), [(2, True), (12, False)])
def test_a_gif_is_judged_as_it_loops(cli, caplog, frames, warns):
    clip = encode([flat((0, 0, 0))] * frames + [flat((255, 255, 255))] * frames, "a.mkv")
    cli("export", clip, "--view", "perceived", "-o", "a.gif")
    assert ("this GIF flashes 6.25 times" in caplog.text) == warns == ("seizures" in caplog.text)


def test_fields_too_fast_for_a_gif_are_refused(cli):
    arguments = ["--view", "sequential", "--field-rate", 180, "-o", "a.gif"]
    cli("export", save(scene(0), "a.png"), *arguments, fails=True).refused("50 pictures a second")


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.mov"])
def test_a_red_spot_stays_where_it_was_in_video(cli, name):
    y, x = np.mgrid[:48, :64]
    spot = np.exp(-((x - 30) ** 2 + (y - 23) ** 2) / 30)
    picture = (128 + spot[..., None] * np.array([90, -27, 0])).round().astype(np.uint8)
    cli("export", save(picture, "a.png"), "--view", "original", "--pan", "0,0", "--frames", 2, "-o", name)
    for read in (decode(name, "rgb24", (48, 64, 3))[0], next(fieldlight.read_frames(name)).rgb()):
        redness = (read[..., 0].astype(float) - read[..., 1] - 10).clip(0)
        assert [np.average(axis, weights=redness) for axis in (x, y)] == pytest.approx([30, 23], abs=0.12)
