"""Overlapped cycles give, bit for bit, what cycles give one at a time."""

from dataclasses import replace

import numpy as np
import pytest

import fieldlight
from fieldlight.display.profile import load_display
from fieldlight.engine.engine import Engine
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.method import load_method
from support import cycles_of, scene, streamed


def reads_back(name):
    options = load_method(name).options
    return options["controller"] != "fixed" or options["dimming"] != "none"


def engine_of(name, **options):
    return Engine(headless_gpu(), load_method(name, options), load_display("ideal"))


def clip():
    """A pan with repeated pictures, a cut, and another size and back."""
    first, second = scene(0, 12, 16).repeat(4, 0).repeat(4, 1), scene(1, 48, 64) // 3
    arrays = [np.roll(first, 3 * step, axis=1) for step in range(4)] + [second, second[:24], first]
    pictures = [replace(picture_from_array(array), time=number / 24) for number, array in enumerate(arrays)]
    return [pictures[number] for number in (0, 1, 1, 1, 2, 3, 4, 4, 5, 6)]


def contents(rendered):
    with headless_gpu() as gpu:
        fields = rendered.download(gpu).result()
    return fields.names, fields.time, fields.lc.tobytes(), fields.backlight.tobytes(), rendered.caption


def one_at_a_time(engine, pictures):
    return [contents(engine.render(cycle)) for cycle in cycles_of(pictures)]


@pytest.mark.parametrize("name", [*filter(reads_back, fieldlight.pipelines()), "mixed"])
def test_overlap_changes_nothing(name):
    pictures = clip()
    overlapped = [contents(rendered) for _, rendered in engine_of(name).run(cycles_of(pictures))]
    assert overlapped == one_at_a_time(engine_of(name), pictures)


@pytest.mark.parametrize("name", ["stencil", "optimal"])
def test_skipped_cycles_and_wrong_guesses_change_nothing_with_motion(name):
    pictures, engine = clip(), engine_of(name, motion=True)
    expected = one_at_a_time(engine, pictures)
    engine.restart()
    cycles = [fields for _, fields in engine.run(replace(c, is_drawn=c.number % 2 == 0) for c in cycles_of(pictures))]
    assert any(rendered.motion is not None for rendered in cycles)
    assert list(map(contents, cycles)) == expected[::2]
    engine.restart()
    for number, cycle in enumerate(cycles_of(pictures)):
        assert contents(engine.render(cycle, pictures[(number + number % 3) % len(pictures)])) == expected[number]


@pytest.mark.parametrize("kept", [2, 4])
def test_a_run_goes_on_from_single_cycles(kept):
    cycles, engine = list(cycles_of(clip())), engine_of("optimal-motion")
    first = [contents(engine.render(cycle)) for cycle in cycles[:kept]]
    later = [contents(rendered) for _, rendered in engine.run(cycles[kept:])]
    assert first + later == one_at_a_time(engine_of("optimal-motion"), clip())


@pytest.mark.parametrize("count", [0, 1, 2, 5])
@pytest.mark.parametrize("failure", [FieldlightError("damaged"), KeyboardInterrupt()])
@pytest.mark.parametrize("motion", [False, True])
def test_pictures_before_a_failure_come_out(count, failure, motion):
    def failing():
        yield from clip()[:count]
        raise failure

    times = []
    with pytest.raises(type(failure)):
        for _, fields in streamed(engine_of("stencil", motion=motion), failing()):
            times.append(fields.time)
    assert times == [picture.time for picture in clip()[:count]]
