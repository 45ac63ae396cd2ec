"""--pan, against NumPy's roll and SciPy's shift."""

from itertools import islice

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import fieldlight
import oracle
from fieldlight.cli.main import main
from support import encode, noise, save, scene

PICTURE = noise(0)


def panned(path, pan, count=4, **reading):
    return [frame.rgb() for frame in islice(fieldlight.read_frames(path, pan=pan, **reading), count)]


def recorded(*arguments):
    assert main(["record", *map(str, arguments), "-p", "rgb", "-o", "out"]) == 0
    return [np.moveaxis(fields.lc, 0, 2) for fields in fieldlight.open_recording("out")]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_still_scrolls_upright_however_it_is_stored(orientation):
    exif = Image.Exif()
    exif[0x112] = orientation
    Image.fromarray(PICTURE).save("a.png", exif=exif)
    upright = next(fieldlight.read_frames("a.png")).rgb()
    assert np.array_equal(panned("a.png", (13, -2)), [np.roll(upright, (-2 * n, 13 * n), (0, 1)) for n in range(4)])


@pytest.mark.parametrize("pan", [(0.5, 0), (-1.3, 2.25)])
def test_fractions_are_interpolated_in_light(pan):
    for n, picture in enumerate(panned(save(PICTURE, "a.png"), pan)):
        light = ndimage.shift(oracle.linear(PICTURE), (n * pan[1], n * pan[0], 0), order=1, mode="grid-wrap")
        assert abs(picture - oracle.codes(light)).max() <= 1


def test_a_subsampled_video_scrolls_with_its_colour():
    path = encode([scene(n, 32, 48) for n in range(3)], "a.mkv", "-c:v", "ffv1", "-pix_fmt", "yuv420p")
    for n, (moved, frame) in enumerate(zip(panned(path, (4, 2)), fieldlight.read_frames(path), strict=True)):
        # Chroma is interpolated across the seam.
        assert np.array_equal(np.roll(moved, (-2 * n, -4 * n), (0, 1))[2:-12, 2:-12], frame.rgb()[2:-12, 2:-12])


@pytest.mark.parametrize("rate", [(), ("--cycle-rate", 90)])
def test_a_still_moves_once_a_cycle_for_twelve_cycles(rate):
    cycles = recorded(save(PICTURE, "a.png"), "--pan", "-8,0", *rate)
    assert np.array_equal(cycles, [np.roll(PICTURE, -8 * n, 1) for n in range(12)])


def test_a_repeated_frame_of_a_video_moves_on():
    frames = [noise(0), noise(1)]
    cycles = recorded(encode(frames, "a.mkv"), "--pan", "0,3", "--cycle-rate", 50)
    assert np.array_equal(cycles, [np.roll(frames[n // 2], 3 * n, 0) for n in range(4)])


def test_a_later_start_is_further_along():
    (picture,) = panned(save(PICTURE, "a.png"), (1, 0), count=1, start=0.5)
    assert np.array_equal(picture, np.roll(PICTURE, 30, 1))


@pytest.mark.parametrize("pan", ["8", "1,2,3", "a,b", "nan,0", "1e9,0", "-8,"])
def test_a_wrong_pan_is_one_message(pan, capsys):
    assert main(["record", "pattern:bars", "--pan", pan, "-o", "out"]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert "pan" in message
