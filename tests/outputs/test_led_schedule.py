"""When the LEDs flash behind a panel that scans. tests/rigs/test_led_scanning.py follows it through the firmware."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from fieldlight.arrays import Size
from fieldlight.display.profile import load_display
from fieldlight.display.timing import Timing
from fieldlight.errors import FieldlightError
from fieldlight.outputs.leds.output import LedOutput, Lighting
from fieldlight.outputs.leds.schedule import Scan, schedule_of, why_none_fits
from fieldlight.outputs.leds.settings import LedSettings
from fieldlight.outputs.patch import Patch
from led_wire import cycle_of

MONITOR = Timing(60, 3.9, 1, 1, 0)


class Sender:
    """An LED output, and the flashes that it sends for each cycle."""

    def __init__(self, rate=240, patch=None, **settings):
        self.rate, self.flashes, self.warnings = rate, [], []
        link = SimpleNamespace(settings=LedSettings("", **settings), failure=None)
        link.send_cycle = lambda _, __, flashes: self.flashes.append(flashes)
        self.output = LedOutput(link, lambda _: link.settings.repeats / self.rate, self.warnings.append, patch)

    def send(self, display, fields=4, side=1):
        cycle = cycle_of(np.ones((fields, side, side, 4)), display=display)
        if reason := self.output.objection(cycle):
            return reason
        self.output.begin_cycle(cycle, 0)
        return self.flashes[-1]


def panel(addressing_ms, more=None):
    return load_display("ideal", {"timing.addressing_ms": addressing_ms, **(more or {})})


def test_any_schedule_lights_each_zone_once_while_its_rows_hold_the_field():
    rng, found = np.random.default_rng(0), 0
    for _ in range(400):
        refresh, repeats = 1e6 / rng.uniform(120, 500), int(rng.integers(1, 3))
        rows, field = int(rng.integers(1, 9)), round(refresh * repeats)
        timing = Timing(60, rng.uniform(0.2, 1) * refresh / 1000, rng.uniform(0, 2), rng.uniform(0.5, 5), 0)
        scan = Scan(timing, Size(2, rows), field, repeats, int(rng.integers(900, 1200)), int(rng.integers(-900, 2500)))
        if not (schedule := schedule_of(scan)):
            assert "ms" in why_none_fits(scan, 3)
            continue
        found += 1
        flashes, row_us = schedule.flashes, timing.addressing_ms * 1000 / rows
        for zone in range(2 * rows):
            (flash,) = [each for each in flashes if 0 <= zone - each.first_zone < each.zones]
            start = flash.start_us + scan.sync_us
            assert start >= (zone // 2 + 1) * row_us + timing.settling_ms * 1000 - 1
            assert start + flash.length_us <= field + zone // 2 * row_us
            assert flash.length_us % scan.pwm_us == 0
            assert 700 <= flash.start_us <= 2 * field - flash.length_us
        starts = [flash.start_us for flash in flashes]
        assert all(b - a > flashes[0].length_us for a, b in pairwise([*starts, starts[0] + field]))
    assert 100 < found < 380


def test_one_zone_on_an_ordinary_monitor_is_refused_with_the_arithmetic_and_the_cures():
    reason = why_none_fits(Scan(MONITOR, Size(1, 1), 4167, 1, 1024, 0), 4)
    assert "4.17 ms − 3.90 to write the panel − 1.00 to settle − 0.10 of margin leaves -0.83 ms" in reason
    assert all(cure in reason for cure in ("--leds-repeat 2 on a monitor of 400 Hz", "4 rows", "longer blanking"))
    with pytest.raises(FieldlightError, match="no flash fits"):
        Sender().output.check_fits([Lighting(np.ones((4, 1, 1, 4)), panel(3.9))])


def test_a_field_that_is_sent_twice_has_room_but_halves_the_rate():
    (flash,) = Sender(360, repeats=2).send(panel(2.6), fields=3)
    assert flash == (5556 - 100 - 2048, 2048, 0, 16)
    assert "240 Hz / 3 fields / 2 refreshes each = 40" in Sender(240, repeats=2).send(panel(3.9), fields=3)


def test_timing_for_a_slower_mode_and_a_patch_that_shows_too_late_are_named():
    assert "lasts only 2.78 ms" in Sender(360).send(panel(3.9))
    assert "top corner" in Sender(patch=Patch(corner="bottom-left")).send(panel(3.9), side=4)


def test_the_flashes_move_with_the_sync():
    plain, early = Sender().send(panel(1)), Sender(sync_ms=-0.5).send(panel(1))
    assert early[0].start_us - plain[0].start_us == 500


def test_a_rate_that_wanders_keeps_its_schedule():
    sender = Sender()
    for rate in (240, 240.3, 239.7):
        sender.rate = rate
        sender.send(panel(2.018))  # Two periods only just fit.
    assert len(set(sender.flashes)) == 1


@pytest.mark.parametrize(
    ("more", "words"),
    [({"timing.response_ms": 4}, "so slow"), ({"backlight.zones": "4x4", "backlight.spread": "gaussian"}, "overlap")],
)
def test_light_that_no_schedule_can_keep_in_its_field_gets_one_warning(more, words):
    sender = Sender()
    for _ in range(2):
        sender.send(panel(3.9, more), side=4)
    (warning,) = sender.warnings
    assert words in warning


def test_a_display_without_timing_is_left_to_the_firmware_and_one_field_needs_no_warning():
    sender = Sender()
    assert sender.send(load_display("ideal"), fields=1) == sender.send(panel(3.9), fields=1) == ()
    assert sender.warnings == []
    assert sender.send(load_display("ideal")) == ()
    assert "no timing.addressing_ms" in sender.warnings[0]
