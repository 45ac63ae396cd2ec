"""The strobe guard counts a projector's fields, and not the refreshes that carry them."""

from dataclasses import replace

import pytest

from fieldlight.outputs.packed.packings import PACKINGS
from simulated_screen import Desktop


def projector(monkeypatch, rate, pipeline, packing, tells, slots=None):
    desktop = Desktop(monkeypatch, rate, pipeline, "lc", tells)
    desktop.state.choice = replace(desktop.state.choice, packing=replace(PACKINGS[packing], slots_per_field=slots))
    return desktop


def frames(swaps):
    return [swap.picture for swap in swaps if isinstance(swap.picture, int)]


@pytest.mark.parametrize("tells", [True, False])
@pytest.mark.parametrize(
    ("packing", "pipeline", "slots", "refused", "allowed", "cycle"),
    [
        ("dlp-4x6", "rgbw", None, 30, 60, [0]),
        ("dlp-3x7", "rgb", None, 48, 50, [0]),
        ("quad", "rgb", None, 48, 120, [0]),
        ("quad", "rgbd", 2, 60, 120, [0, 1]),
        ("quad", "rgbcy5", None, 75, 120, [0, 1]),
    ],
)
def test_a_packing_flashes_from_its_own_rate(monkeypatch, packing, pipeline, slots, refused, allowed, cycle, tells):
    slow = projector(monkeypatch, refused, pipeline, packing, tells, slots)
    assert not frames(slow.run(1))
    assert "strobe" in slow.state.why_not_sequential
    swaps = projector(monkeypatch, allowed, pipeline, packing, tells, slots).run(1)
    assert len(frames(swaps)) == len(swaps) > 40
    assert frames(swaps)[:40] == (cycle * 40)[:40]


@pytest.mark.parametrize("tells", [True, False])
def test_a_slower_output_stops_the_frames(monkeypatch, tells):
    desktop = projector(monkeypatch, 60, "rgbw", "dlp-4x6", tells)
    desktop.run(1)
    desktop.move_to(30)
    assert len(frames(desktop.run(3))) <= 4
