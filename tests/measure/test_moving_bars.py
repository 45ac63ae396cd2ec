"""White bars that are panned over black and followed by the eye, against published relations."""

from itertools import islice

import numpy as np
import pytest

import fieldlight
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.method import load_method
from fieldlight.views.shot import Shot
from support import flat, save

LEFT = 150


def white_bar(width):
    picture = flat(0, 2, 400)
    picture[:, LEFT : LEFT + width] = 255
    return picture


def lit_on_retina(width, speed):
    """(columns, 3): where the eye view has each primary of `rgb`."""
    gpu = headless_gpu()
    fields = Engine(gpu, load_method("rgb"), load_display("ideal")).render(Cycle(picture_from_array(white_bar(width))))
    return Shot("eye", eye=Eye(speed, 180), anchor=1).render(gpu, fields)[0] > 0


def fringe_width(lit):
    return (lit.any(axis=1) & ~lit.all(axis=1)).sum() / 2


def test_chen_s_fringes_grow_with_the_speed_and_not_with_the_bar():
    widths = {(bar, speed): fringe_width(lit_on_retina(bar, speed)) for bar in (15, 30) for speed in (3, 6)}
    assert widths[15, 3] == widths[30, 3] > 0
    assert widths[15, 6] == widths[30, 6] == 2 * widths[15, 3]


@pytest.mark.parametrize("speed", [3, 6])
def test_the_eye_view_is_what_a_camera_that_follows_a_panned_bar_collects(speed):
    frames = islice(fieldlight.read_frames(save(white_bar(15), "bar.png"), pan=(speed, 0)), 4)
    with fieldlight.Processor("rgb") as processor:
        flashes = np.concatenate([processor.process(frame).light() for frame in frames])
    # The camera moves steadily, and is level with the bar when the first green field flashes.
    photograph = sum(np.roll(flash[0], -speed * (n - 1) // 3, 0) for n, flash in enumerate(flashes))
    assert np.array_equal(photograph > 0.5, lit_on_retina(15, speed))


@pytest.mark.parametrize("width", [12, 30])
def test_leicht_s_speeds_at_which_the_white_core_goes_and_the_colours_part(width):
    """His wN/(2 − d) and wN/(1 − d), at the duty d = 0 of our instant flashes."""
    core_goes, colours_part = width * 3 / 2, width * 3

    def most_primaries(speed):
        return lit_on_retina(width, speed).sum(axis=1).max()

    assert [most_primaries(speed) for speed in (core_goes - 1, core_goes)] == [3, 2]
    assert [most_primaries(speed) for speed in (colours_part - 1, colours_part)] == [2, 1]
