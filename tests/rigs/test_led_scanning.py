"""The simulated pins' light, behind a panel that writes its rows from the top down."""

import math
import re
from contextlib import ExitStack

import numpy as np
import pytest
from led_bench import MANUAL, Bench, random_cycles

from fieldlight.display.profile import load_display
from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.output import LedOutput
from fieldlight.outputs.leds.settings import LedSettings
from fieldlight.outputs.patch import Patch
from led_wire import Wire, codes, cycle_of, parse
from support import write

ROWS = 108
PWM_US = 1024
CYCLES = 4  # that are judged, after the firmware's wait


class Panel:
    """The player's LED output, the board, and a monitor whose LC relaxes exponentially from each write."""

    def __init__(self, bench, rate, addressing_ms, response_ms, zone_rows, corner):
        self.bench, self.zone_rows, self.warnings = bench, zone_rows, []
        self.repeats = bench.link.settings.repeats
        self.refresh_us, self.writing_us, self.tau_us = 1e6 / rate, addressing_ms * 1000, response_ms * 1000 / 2.197
        bench.field_us = round(self.refresh_us * self.repeats)
        bench.sync = "photodiode" if corner else "vsync"
        self.patch_row = 0.985 if corner and corner.startswith("bottom") else 0.015
        patch = Patch(corner=corner) if corner else None
        self.output = LedOutput(bench.link, lambda _: self.repeats / rate, self.warnings.append, patch)
        self.written = []  # each field's time and levels

    def play(self, display, fields, side, spoil=lambda frames: frames):
        bench = self.bench
        self.judged_from = math.ceil(400_000 / (fields * bench.field_us)) * fields
        for backlight in random_cycles(self.judged_from // fields + CYCLES, fields, side):
            cycle = cycle_of(backlight, display=display)
            assert self.output.objection(cycle) is None
            self.output.begin_cycle(cycle, 0)
            frames = [bench.wire.frame()]
            while parse(frames[-1]).field != fields - 1:
                frames.append(bench.wire.frame())
            bench.send(b"".join(spoil(frames)), bench.now - round(0.8 * self.refresh_us))
            if bench.sync == "vsync":
                for refresh in range(fields * self.repeats):
                    bench.pulse(bench.now + round(refresh * self.refresh_us))
            else:
                bench.pulse(bench.now + round(self.patch_row * self.writing_us + 0.693 * self.tau_us))
            for levels in codes(backlight):
                self.written.append((bench.now, levels))
                bench.now += bench.field_us
        bench.simulate()

    def wrong_light(self):
        """For each row, the share of its light in another field than the light's own, under its worst LED."""
        rows = (np.arange(ROWS) + 0.5) / ROWS
        columns = self.zone_rows
        worst = np.zeros(ROWS)
        for strip in range(self.zone_rows):
            behind = (rows * self.zone_rows).astype(int) == strip
            for began, levels in self.written[self.judged_from :]:
                for zone in range(strip * columns, (strip + 1) * columns):
                    own = levels[zone % len(levels)].tolist()
                    # Random levels tell which field a flash belongs to.
                    (flash,) = [each for each in self.bench.flashes if each.levels[4 * zone : 4 * zone + 4] == own]
                    since_write = np.arange(flash.start, flash.end, 4) - (began + rows[behind, None] * self.writing_us)
                    right = self._arrived(since_write) - self._arrived(since_write - self.bench.field_us)
                    for level in own:
                        is_on = np.arange(0, flash.end - flash.start, 4) % PWM_US <= level / 4
                        worst[behind] = np.maximum(worst[behind], 1 - right[:, is_on].mean(axis=1))
        return worst

    def _arrived(self, since_write):
        return 1 - np.exp(-np.maximum(since_write, 0) / max(self.tau_us, 1e-3))

    def check_flashes(self, strips):
        """No others than the fields', and each of whole periods."""
        flashes = self.bench.flashes
        assert len(flashes) == strips * (len(self.written) - self.judged_from)
        for flash in flashes:
            length = flash.end - flash.start
            assert -20 <= length - round(length / PWM_US) * PWM_US <= 8


@pytest.fixture
def panel(tmp_path_factory):
    def make(rate, addressing_ms, response_ms=1.0, zone_rows=1, corner="top-left", **settings):
        link = LedLink(LedSettings(wire.port, **settings))
        closing.callback(link.close)
        return Panel(Bench(tmp_path_factory, wire, link), rate, addressing_ms, response_ms, zone_rows, corner)

    with Wire() as wire, ExitStack() as closing:
        yield make


def manuals_display():
    text = re.search(r"```yaml\n(# monitor\.yaml.*?)```", MANUAL, re.DOTALL)[1]
    return load_display(str(write("monitor.yaml", text)))


def timed(addressing_ms):
    return load_display("ideal", {"timing.addressing_ms": addressing_ms, "timing.response_ms": 1})


@pytest.mark.parametrize(("side", "corner"), [(4, "top-left"), (1, "top-left"), (4, None)])
def test_each_row_of_zones_is_lit_after_its_rows_are_written(panel, side, corner):
    monitor = panel(240, 3.9, zone_rows=4, corner=corner)
    monitor.play(manuals_display(), 4, side)
    assert monitor.wrong_light().max() < 0.05
    monitor.check_flashes(strips=4)
    assert monitor.warnings == []


@pytest.mark.parametrize(
    ("rate", "addressing_ms", "fields", "repeats", "corner"),
    [(360, 2.6, 3, 2, "bottom-right"), (480, 1.5, 4, 2, None), (240, 1.4, 4, 1, "top-left")],
    ids=["each field twice", "each field twice, by vsync", "a long blanking"],
)
def test_one_zone_is_lit_after_all_rows_are_written(panel, rate, addressing_ms, fields, repeats, corner):
    monitor = panel(rate, addressing_ms, corner=corner, repeats=repeats)
    monitor.play(timed(addressing_ms), fields, 1)
    assert monitor.wrong_light().max() < 0.05
    monitor.check_flashes(strips=1)
    assert monitor.warnings == []


def test_without_the_panels_timing_the_lower_rows_get_the_wrong_field_and_a_warning(panel):
    monitor = panel(240, 3.9, response_ms=0, zone_rows=4)
    monitor.play(load_display("ideal"), 4, 4)
    wrong = monitor.wrong_light()
    assert wrong[0] < 0.01 and wrong[ROWS // 2] > 0.35 and wrong[-1] > 0.99
    (warning,) = monitor.warnings
    assert "timing.addressing_ms" in warning


def test_a_lost_schedule_is_stood_in_for_by_the_last(panel):
    def lose_two_in_three(frames):
        return frames[parse(frames[0]).sequence % 3 != 0 :]

    monitor = panel(240, 3.9, zone_rows=4)
    monitor.play(manuals_display(), 4, 4, lose_two_in_three)
    assert monitor.wrong_light().max() < 0.05
