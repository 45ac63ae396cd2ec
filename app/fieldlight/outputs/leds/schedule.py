"""When each strip of zones may flash behind a panel that is written from the top down.

A strip holds a field from when its last row has settled until its first row is written again. The reference
firmware has one BLANK for all zones, so the strips flash one at a time, each for whole periods of the PWM.
Times are in µs from the writing of the top row.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fieldlight.arrays import Size
from fieldlight.display.timing import Timing
from fieldlight.outputs.leds.packets import MOST_FLASHES, MOST_ZONES, SHIFT_US, SLOWEST_CYCLE_HZ, Flash
from fieldlight.outputs.leds.settings import MOST_REPEATS

MOST_WRONG_LIGHT = 0.05
# A flash ends this long before its rows are written again, since the sync's time is an estimate.
_MARGIN_US = 100
_LATCH_US = 12  # between two flashes


class Schedule(NamedTuple):
    flashes: tuple[Flash, ...]
    wrong_light: float  # the share of the field before in the worst row, from the LC's slow response


@dataclass(frozen=True)
class Scan:
    timing: Timing
    zones: Size  # as wired
    field_us: int
    repeats: int  # refreshes that carry each field
    pwm_us: int
    sync_us: int  # when the pulse comes

    @property
    def writing_us(self) -> float:
        return self.timing.addressing_ms * 1000

    @property
    def refresh_us(self) -> float:
        return self.field_us / self.repeats

    @property
    def most_strips(self) -> int:
        return max(1, min(self.zones.height, MOST_FLASHES, self.field_us // (self.pwm_us + _LATCH_US)))

    @property
    def is_written_in_time(self) -> bool:
        return self.writing_us <= 1.01 * self.refresh_us  # The rate is a measured one.

    def spare_us(self, rows: int) -> float:
        """How long a strip of so many rows of zones holds one field."""
        writing = self.writing_us * rows / self.zones.height
        return self.field_us - writing - self.timing.settling_ms * 1000 - _MARGIN_US


@lru_cache(maxsize=64)
def schedule_of(scan: Scan) -> Schedule | None:
    """Of those that keep the fields apart, the one with the display's own strips, and then the brightest."""
    if not scan.is_written_in_time:
        return None
    most_periods = max(1, round(min(scan.timing.flash_ms * 1000, scan.field_us) / scan.pwm_us))
    fitting = [
        schedule
        for strips in range(1, scan.most_strips + 1)
        for periods in range(1, most_periods + 1)
        if (schedule := _latest(scan, strips, periods * scan.pwm_us))
    ]

    def merit(schedule: Schedule) -> tuple[float, ...]:
        flashes, wrong = schedule
        return -max(wrong, MOST_WRONG_LIGHT), len(flashes) == scan.timing.strips, flashes[0].length_us, -wrong

    return max(fitting, key=merit, default=None)


def why_none_fits(scan: Scan, fields: int) -> str:
    rate, timing = 1e6 / scan.refresh_us, scan.timing
    if not scan.is_written_in_time:
        return (
            f"the display's rows take {timing.addressing_ms:g} ms to write, but a refresh at {rate:.0f} Hz lasts only "
            f"{scan.refresh_us / 1000:.2f} ms. Give timing.addressing_ms for this mode of the monitor"
        )
    rows = math.ceil(scan.zones.height / scan.most_strips)
    spare = scan.spare_us(rows)
    written = "the panel" if rows == scan.zones.height else f"{rows} of the {scan.zones.height} rows of zones"
    problem = (
        f"no flash fits between the panel's writes: a field of {scan.field_us / 1000:.2f} ms − "
        f"{timing.addressing_ms * rows / scan.zones.height:.2f} to write {written} − "
        f"{timing.settling_ms:.2f} to settle − {_MARGIN_US / 1000:.2f} of margin leaves {spare / 1000:.2f} ms, "
        f"and a flash needs {scan.pwm_us / 1000:.2f}"
    )
    if spare < scan.pwm_us:
        return f"{problem}. {_cures(scan, fields)}"
    if schedule_of(replace(scan, sync_us=0)):
        return (
            f"{problem}. But it must come {SHIFT_US / 1000:g} ms to two fields after the sync pulse, which is "
            f"{scan.sync_us / 1000:.2f} ms after the top row. Put the patch in a top corner, or check --leds-sync"
        )
    order = f"the strips must flash one at a time, {SHIFT_US / 1000:g} ms or more after the sync"
    return f"{problem}. But {order}, and that is too late. {_cures(scan, fields)}"


def _cures(scan: Scan, fields: int) -> str:
    cures = ["use a mode with a longer blanking, in which the rows are written sooner"]
    if schedule_of(replace(scan, zones=Size(1, MOST_FLASHES))):
        cures.append(f"wire {MOST_FLASHES} rows of zones and give the display those zones and scan_strips")
    for repeats in range(scan.repeats + 1, MOST_REPEATS + 1):
        slower = replace(scan, repeats=repeats, field_us=round(scan.refresh_us * repeats))
        if schedule_of(slower):
            is_safe = 1e6 / (slower.field_us * fields) >= SLOWEST_CYCLE_HZ
            need = "" if is_safe else f" on a monitor of {50 * fields * repeats} Hz or more"
            cures.append(f"add --leds-repeat {repeats}{need}")
            break
    return "To make room, " + ", or ".join(reversed(cures))


def _latest(scan: Scan, strips: int, length: int) -> Schedule | None:
    """Each flash as late as it can be, which leaves the LC the most time."""
    columns, rows = scan.zones
    edges = [strip * rows // strips for strip in range(strips + 1)]
    written = [scan.writing_us * edge / rows for edge in edges]
    pitch = length + _LATCH_US
    if strips * pitch > scan.field_us:
        return None
    # The firmware holds two fields' flashes.
    last_end = scan.sync_us + 2 * scan.field_us
    starts = [min(scan.field_us + first_row, last_end) - _MARGIN_US - length for first_row in written[:-1]]
    # Twice round, since the last strip must make way for the next field's first.
    for strip in [*reversed(range(strips))] * 2:
        following = starts[strip + 1] if strip + 1 < strips else starts[0] + scan.field_us
        starts[strip] = min(starts[strip], following - pitch)
    wait = min(start - last_row for start, last_row in zip(starts, written[1:], strict=True))
    if wait < scan.timing.settling_ms * 1000 or starts[0] - scan.sync_us < SHIFT_US:
        return None
    zones = [edge * columns for edge in edges] if strips > 1 else [0, MOST_ZONES]
    flashes = (
        Flash(round(start - scan.sync_us), length, first, end - first)
        for start, (first, end) in zip(starts, pairwise(zones), strict=True)
    )
    # The worst case is a dim LED, which is lit only as each period begins.
    shares = [scan.timing.left_after((wait + into) / 1000) for into in range(0, length, scan.pwm_us)]
    return Schedule(tuple(flashes), sum(shares) / len(shares))
