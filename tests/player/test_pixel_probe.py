"""The probe's numbers, and where the split view puts its grids."""

from dataclasses import replace

import numpy as np
import pytest

import fieldlight
import oracle
from fieldlight.arrays import Size
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.player.playback.frame_queue import Rendering
from fieldlight.player.playback.probe import PixelProbe, Spot
from fieldlight.player.screen.stage import lay_out, spot_at
from fieldlight.player.state import Choice, State
from fieldlight.views.shot import Shot
from support import scene, write

PICTURE = scene(0, 45, 63)


def processed(pipeline, display="ideal"):
    with fieldlight.Processor(pipeline, display) as processor:
        return processor.process(PICTURE), processor._last


def probed(on_gpu, x, y, is_on=True):
    probe = PixelProbe(headless_gpu())
    probe.spot = Spot(0, x, y)
    probe.update(Rendering((on_gpu,), (on_gpu,)), Eye(), is_on)
    return probe.reading and probe.reading[1]


@pytest.mark.parametrize(
    ("pipeline", "display"), [("rgbw", "ocb-32"), ("rgbkkk", "deep.yaml"), ("dfsc-4x4", "ideal"), ("lcd", "hdr-37")]
)
def test_the_numbers_are_those_of_the_fields(pipeline, display):
    write("deep.yaml", "lc_bits: 10")
    fields, on_gpu = processed(pipeline, display)
    light, target = fields.light(), oracle.linear(PICTURE)
    errors = [oracle.delta_e(seen, target) for seen in (light.sum(axis=0), oracle.retina(light))]
    for x, y in [(0, 0), (62, 44), *np.random.default_rng(0).integers(0, (63, 45), (6, 2)).tolist()]:
        pixel = probed(on_gpu, x, y)
        assert pixel.codes.ravel().tolist() == fields.lc[:, y, x].ravel().tolist()
        assert pixel.light == pytest.approx(light[:, y, x], abs=1e-4)
        assert pixel.target == pytest.approx(target[y, x], abs=1e-4)
        assert pixel.errors == pytest.approx([error[y, x] for error in errors], abs=0.02)


def test_nothing_is_read_while_it_is_off_or_outside_and_no_error_is_made_up():
    _, on_gpu = processed("rgb")
    reads = headless_gpu().activity.blocking_reads
    assert probed(on_gpu, 1, 1, is_on=False) is probed(on_gpu, 63, 1) is None
    assert headless_gpu().activity.blocking_reads == reads
    pixel = probed(replace(on_gpu, target=None), 1, 1)
    assert pixel.errors is pixel.target is None
    assert headless_gpu().activity.blocking_reads > reads


@pytest.mark.parametrize("view", ["fields", "backlight", "lc"])
def test_each_side_of_the_split_holds_its_whole_grid(view):
    panes, window = (processed("rgb")[1], processed("rgbw")[1]), Size(504, 180)
    state = State(Choice(("rgb", "rgbw"), "ideal"), view, Eye())
    for state.divider in (0.1, 0.8, 0.5):
        layout = lay_out(panes, [Shot(view)] * 2, window, state)
        for pane in layout:
            assert pane.start <= pane.place.left <= pane.end - pane.place.size.width
    assert spot_at(layout, (3, 91)) == (0, 1, 0)
    assert spot_at(layout, (251, 179)) is None  # rgb has no fourth field
    assert spot_at(layout, (252, 0)) == (1, 0, 0)
    assert spot_at(layout, (503, 179)) == (1, 62, 44)
    assert spot_at(layout, (-1, -1)) is spot_at(layout, (504, 10)) is spot_at(layout, (300, 180)) is None
