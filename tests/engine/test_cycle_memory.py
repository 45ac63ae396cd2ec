"""What the engine must carry from one cycle to the next, and what it must not."""

from dataclasses import replace

import numpy as np

import fieldlight
from fieldlight.display.profile import load_display
from fieldlight.engine.engine import Engine
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.following import unmoved_field
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.method import load_method
from support import cycles_of, scene


def moving_engine():
    return Engine(headless_gpu(), load_method("rgb", {"motion": True}), load_display("ideal"))


def drifting(tints):
    grey = scene(0, 48, 64, tint=(1, 1, 1)).mean(axis=2, keepdims=True)
    arrays = [np.roll(grey * tint, 3 * n, axis=1).astype(np.uint8) for n, tint in enumerate(tints)]
    return [replace(picture_from_array(array), time=n / 60) for n, array in enumerate(arrays)]


def test_cycles_that_are_not_drawn_move_the_anchor_too():
    # Green is the brighter field, then red takes the anchor, and keeps it when green is only just the brighter again.
    pictures = drifting([(1, 0.64, 0), (1, 0.64, 0), (1, 0.5, 0), (1, 0.575, 0)])

    def last_anchor(cycles):
        *_, (_, fields) = moving_engine().run(cycles)
        with headless_gpu() as gpu:
            return unmoved_field(gpu, fields)

    assert last_anchor(cycles_of(drifting([(1, 0.575, 0)] * 4))) == 1
    assert last_anchor(replace(cycle, is_drawn=cycle.number != 2) for cycle in cycles_of(pictures)) == 0


def test_a_picture_is_solved_again_at_another_speed():
    engine, (first, second) = moving_engine(), cycles_of(drifting([(1, 1, 1)] * 2))
    engine.render(first)
    at_full_speed, at_half = engine.render(second), engine.render(replace(second, seconds=second.seconds / 2))
    assert np.median(at_full_speed.motion[..., 0]) > 2.5
    assert np.allclose(at_half.motion, at_full_speed.motion / 2)


def test_smoothed_dimming_rises_at_once_so_that_nothing_clips():
    dim = np.full((48, 64, 3), 60, np.uint8)
    glint = dim.copy()
    glint[20:24, 30:34] = 255  # too small to be a cut
    with fieldlight.Processor("rgb", options={"dimming": "peak", "smoothing": 0.9}) as processor:
        levels = [processor.process(picture).backlight.max() for picture in (dim, glint, dim)]
    assert levels[0] < 0.05 and levels[1] == 1 and 0.85 < levels[2] < 0.95
