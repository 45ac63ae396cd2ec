"""Motion compensation, on pictures whose motion is known."""

import numpy as np
import pytest
from scipy import ndimage

import fieldlight
import oracle
from support import encode, scene

HEIGHT, WIDTH = 128, 192
BACK, FRONT = scene(1, HEIGHT, WIDTH), scene(2, HEIGHT, WIDTH, tint=(1, 0.8, 0.6))


def panned(cycle, right=6):
    return np.roll(BACK, right * cycle, 1)


def two_layers(cycle):
    """The picture, and each pixel's speed down and right."""
    y, x = np.indices((HEIGHT, WIDTH))
    is_disc = (np.hypot(x - WIDTH / 2 + 6 * cycle, y - HEIGHT / 2) < 40)[..., None]
    picture = np.where(is_disc, np.roll(FRONT, -6 * cycle, 1), np.roll(BACK, 3 * cycle, 0))
    return picture, np.where(is_disc, (0, -6), (3, 0))


def last_fields(pipeline, pictures, **options):
    with fieldlight.Processor(pipeline, options=options) as processor:
        return [processor.process(picture) for picture in pictures][-1]


def following_error(fields, picture, speed):
    """Aligned on whichever field suits it, since another alignment only displaces the whole picture."""
    light, speed = fields.light().astype(float), np.moveaxis(np.broadcast_to(speed, (HEIGHT, WIDTH, 2)), 2, 0)

    def seen(field, delay):
        places = np.indices((HEIGHT, WIDTH)) + speed * delay
        return np.dstack([ndimage.map_coordinates(field[..., c], places, order=1, mode="nearest") for c in range(3)])

    count = len(light)
    retinas = [sum(seen(light[f], (f - anchor) / count) for f in range(count)) for anchor in range(count)]
    return min(oracle.delta_e(retina[::3, ::3], oracle.linear(picture[::3, ::3])).mean() for retina in retinas)


def shift_of_red(lc, picture):
    """How far right of its place an `rgb` cycle draws red."""
    red = picture[..., 0].astype(int)
    misses = [abs(lc[0] - np.roll(red, by, 1))[:, 24:-24].mean() for by in range(-9, 10)]
    return np.argmin(misses) - 9


@pytest.mark.parametrize("pipeline", ["rgb", "rgbd", "stencil", "optimal"])
def test_an_eye_that_follows_two_layers_sees_less_break_up(pipeline):
    pictures, speed = [two_layers(cycle)[0] for cycle in (-2, -1, 0)], two_layers(0)[1]
    plain, moved = (
        following_error(last_fields(pipeline, pictures, motion=motion), pictures[-1], speed) for motion in (False, True)
    )
    assert moved < (0.4 if pipeline == "rgb" else 0.8) * plain


@pytest.mark.parametrize("pipeline", ["cfa4", "mixed", "rgbrgb", "rgbcy5", "redim-4x4", "two-field", "rgbdw-local"])
def test_any_method_of_several_fields_gains_in_a_pan(pipeline):
    pictures = [panned(cycle, 12) for cycle in range(2)]
    plain, moved = (
        following_error(last_fields(pipeline, pictures, motion=motion), pictures[-1], (0, 12))
        for motion in (False, True)
    )
    assert moved < 0.6 * plain


@pytest.mark.parametrize("pipeline", ["rgb", "cfa4", "stencil", "optimal"])
def test_a_still_comes_out_as_without_motion(pipeline):
    plain, moved = (last_fields(pipeline, [BACK] * 3, motion=motion) for motion in (False, True))
    np.testing.assert_array_equal(moved.lc, plain.lc)
    np.testing.assert_array_equal(moved.backlight, plain.backlight)


@pytest.mark.parametrize("change", ["cut", "fade", "grain"])
def test_a_change_that_is_not_motion_moves_nothing(change):
    grain = np.random.default_rng(0).normal(0, 6, (2, *BACK.shape))
    pictures = {"cut": [FRONT, BACK], "fade": [BACK * 0.8, BACK], "grain": (BACK + grain).clip(0, 255)}[change]
    pictures = [picture.astype(np.uint8) for picture in pictures]
    plain, moved = (last_fields("rgb", pictures, motion=motion).lc for motion in (False, True))
    assert (moved != plain).mean() < 0.01


@pytest.mark.parametrize(("flags", "shift"), [([], -2), (["--cycle-rate", 60], -2), (["--cycle-rate", 24], -5)])
def test_motion_is_scaled_by_real_time(cli, flags, shift):
    """15 pixels a frame at 24 a second are 6 a cycle at 60, and red comes a third of a cycle before green."""
    encode([panned(frame, 15) for frame in range(3)], "film.mov", "-c:v", "png", rate=24)
    cli("record", "film.mov", "-o", "out", "-p", "rgb", "--set", "motion=true", *flags)
    *_, fields = fieldlight.open_recording("out")
    assert shift_of_red(fields.lc, panned(2, 15)) == shift


def test_motion_goes_on_through_the_repeated_frames_of_an_animation_and_ends_with_it():
    places = [0, 0, 1, 1, 2, 2, 3, 3, 3, 3]
    with fieldlight.Processor("rgb", options={"motion": True}) as processor:
        shifts = [shift_of_red(processor.process(panned(at, 12)).lc, panned(at, 12)) for at in places]
    assert shifts[4:8] == [-2] * 4
    assert shifts[-1] == 0


def test_a_frame_that_stays_has_stopped():
    """As in a screen recording, which has no frames while nothing changes."""
    encode([panned(frame, 15) for frame in range(2)], "film.mov", "-c:v", "png", rate=24)
    first, last = fieldlight.read_frames("film.mov")
    with fieldlight.Processor("rgb", options={"motion": True}) as processor:
        shifts = [shift_of_red(processor.process(frame).lc, panned(1, 15)) for frame in [first] + [last] * 8]
    assert shifts[1:4] == [-2] * 3
    assert shifts[-1] == 0


def test_one_field_has_nothing_to_compensate(cli):
    cli("record", "pattern:bars", "-o", "out", "-p", "lcd", "--set", "motion=true", fails=True).refused("one field")
