"""Tiny videos with each frame's number drawn into it, and checks of their time and seeking."""

from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from fieldlight.media.inputs import open_source, read_pictures
from support import encode, ffmpeg, write

RATE = 25


def drawn(number):
    """Eight bars for the bits, over noise that gives the frame a usual weight."""
    picture = np.random.default_rng(0).integers(0, 256, (48, 64, 3), np.uint8)
    picture = np.roll(picture, number, 1)
    picture[:16] = np.repeat([30 + 190 * (number >> bit & 1) for bit in range(8)], 8)[:, None]
    return picture


def number_of(picture):
    return sum(int(level > 125) << bit for bit, level in enumerate(picture.main[8, 4::8, 0]))


def numbered(name, arguments, numbers=range(50), rate=RATE):
    return encode([drawn(n) for n in numbers], name, "-pix_fmt", "yuv420p", "-g", 12, *arguments.split(), rate=rate)


def joined(name, *parts):
    return write(name, b"".join(Path(part).read_bytes() for part in parts))


def beeping(name, first, sound, arguments=""):
    """Two seconds, with a beep in the middle of each."""
    beep = "-f", "lavfi", "-i", "aevalsrc='sin(6000*t)*between(mod(t,1),0.5,0.6)':s=48000:d=2"
    picture = numbered("silent.nut", "-c:v ffv1", range(first, first + 50))
    ffmpeg("-i", picture, *beep, "-c:v", "mpeg2video", "-bf", 2, *sound.split(), *arguments.split(), name)
    return name


def assert_in_time(name, numbers, every=1):
    """Frame n comes at n/25 s, and a seek gives the very pictures of a full decode."""
    source = open_source(name)
    whole = list(source.pictures())
    assert [number_of(picture) for picture in whole] == list(numbers)
    assert [picture.time for picture in whole] == pytest.approx(np.arange(len(whole)) / RATE, abs=1e-3)
    assert_seeks_as_it_plays(source, whole, every)


def assert_seeks_as_it_plays(source, whole, every=1):
    for index in range(0, len(whole), every):
        found = list(islice(source.pictures(whole[index].time + 0.002), 3))
        expected = whole[index : index + 3]
        assert [picture.time for picture in found] == pytest.approx([picture.time for picture in expected]), index
        assert all(np.array_equal(a.main, b.main) for a, b in zip(found, expected, strict=True)), index
    (last,) = read_pictures(source, whole[-1].time)
    assert np.array_equal(last.main, whole[-1].main)
