"""The real firmware in simavr, fed what the real sender writes to a pseudo-terminal.

The sender's bytes are read cycle by cycle and given a simulated time, so the machine's load changes nothing.
"""

import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.packets import haste, mistiming
from fieldlight.outputs.leds.settings import LedSettings
from led_wire import Wire, codes
from support import ROOT, encode, scene

FIELD_US = 4167
SETTLE_US = 700
# Cycles of four fields. The firmware waits for 400 ms of good ones.
CALM = 24
BOTH_SYNCS = pytest.mark.parametrize("sync", ["photodiode", "vsync"])


class Flash(NamedTuple):
    start: int
    end: int
    levels: list  # of the chain's 72 channels


def build(folder, *options):
    subprocess.run(["make", "-C", ROOT / "firmware", f"BUILD={folder}", *options], check=True, capture_output=True)
    return folder / "backlight.elf"


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("firmware")
    source = Path(__file__).with_name("led_board.c")
    subprocess.run(["gcc", "-O2", "-o", folder / "board", source, "-lsimavr", "-lelf"], check=True)
    return folder / "board", build(folder)


class Bench:
    """A script of what happens on the wires."""

    def __init__(self, programs, wire, link):
        self.board, self.firmware = programs
        self.wire, self.link, self.baud = wire, link, 1_000_000
        self.sync, self.field_us = "photodiode", FIELD_US
        self.now, self.events, self.slots = 20_000, [], []
        self.send(wire.frame(), 2000)

    def send(self, data, time):
        if data:
            self.events.append((time, f"send {data.hex()}"))

    def pulse(self, time):
        self.events += [(time, "sync 1"), (time + 50, "sync 0")]

    def cycle(self, backlight, spoil=lambda frames: frames, has_sync=True, lead=3000):
        self.link.send_cycle(backlight, self.field_us / 1e6)
        self.send(b"".join(spoil([self.wire.frame() for _ in backlight])), self.now - lead)
        self.slots.append([self.now + field * self.field_us for field in range(len(backlight))])
        if has_sync:
            for time in self.slots[-1] if self.sync == "vsync" else self.slots[-1][:1]:
                self.pulse(time)
        self.now += len(backlight) * self.field_us

    def play(self, cycles, **keywords):
        for backlight in cycles:
            self.cycle(backlight, **keywords)

    def neutral(self, refreshes):
        self.link.send_dark()
        self.send(self.wire.frame(), self.now - 3000)
        for _ in range(refreshes):
            if self.sync == "vsync":
                self.pulse(self.now)
            self.now += self.field_us

    def run(self):
        """For each cycle, each field's levels, or None where it was dark."""
        events = [*self.events, (5000, f"jumper {int(self.sync != 'vsync')}"), (self.now + 30_000, "end")]
        script = "".join(f"{time} {what}\n" for time, what in sorted(events, key=lambda event: event[0]))
        command = [self.board, self.firmware, str(self.baud)]
        output = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout
        lines = [line.split() for line in output.splitlines() if line.strip()]
        self.resets = lines.count(["reset"])
        self.flashes = [Flash(int(line[1]), int(line[2]), channels(line[3])) for line in lines if line[0] == "light"]
        self.figures = {line[0]: int(line[1]) for line in lines if line[0] in ("unread", "stack")}
        assert self.figures["unread"] <= 2, "the UART would have overrun"
        assert self.figures["stack"] >= 64
        lit = {
            slot: flash.levels
            for cycle in self.slots
            for slot in cycle
            for flash in self.flashes
            if 0 < flash.start - slot < self.field_us
        }
        assert len(lit) == len(self.flashes), "light outside the fields"
        return [[lit.get(slot) for slot in cycle] for cycle in self.slots]


@pytest.fixture
def bench(programs):
    with Wire() as wire:
        link = LedLink(LedSettings(wire.port))
        yield Bench(programs, wire, link)
        link.close()


def channels(bits):
    """The first bit shifted in is the top bit of the last chip's channel 23."""
    return [int(bits[start : start + 12], 2) for start in range(0, len(bits), 12)][::-1]


def expected(cycles):
    def chain(zones):
        flat = (np.tile(zones, (16, 1)) if len(zones) == 1 else zones).ravel().tolist()
        return flat + [0] * (72 - len(flat))

    return [[chain(zones) for zones in codes(backlight)] for backlight in cycles]


def dark(cycles, fields=4):
    return [[None] * fields] * cycles


def random_cycles(count, fields=4, side=4, seed=0):
    return list(np.random.default_rng(seed).integers(0, 4096, (count, fields, side, side, 4)) / 4095)


@pytest.mark.parametrize(("pipeline", "side"), [("rgbd", 1), ("redim-4x4", 4)])
def test_the_latched_bits_are_a_recordings_levels(bench, cli, pipeline, side):
    encode([scene(n, 48, 64) for n in range(10)], "a.mkv", "-c:v", "ffv1")
    cli("record", "a.mkv", "-p", pipeline, "-o", "out")
    recorded = list(np.load("out/backlight.npy"))
    assert recorded[0].shape == (4, side, side, 4)
    assert len({levels.tobytes() for levels in recorded}) > 5
    bench.play([recorded[0]] * CALM + recorded)
    assert bench.run() == dark(CALM) + expected(recorded)
    assert bench.resets == 0


@BOTH_SYNCS
def test_each_field_is_lit_after_settling_for_whole_pwm_periods(bench, sync):
    bench.sync, cycles = sync, random_cycles(CALM + 8)
    bench.play(cycles)
    assert bench.run() == dark(CALM) + expected(cycles[CALM:])
    slots = [slot for cycle in bench.slots[CALM:] for slot in cycle]
    for slot, flash in zip(slots, bench.flashes, strict=True):
        assert abs(flash.start - slot - SETTLE_US) <= 100
        assert abs(flash.end - flash.start - 3 * 1024) <= 100


@pytest.mark.parametrize("lead", [1300, 8000, 15_000])
def test_packets_may_come_up_to_a_cycle_ahead(bench, lead):
    cycles = random_cycles(CALM + 5)
    bench.play(cycles, lead=lead)
    assert bench.run()[CALM:] == expected(cycles[CALM:])


def test_the_largest_cycle_on_a_full_wire_with_a_sequence_that_wraps(bench):
    bench.field_us, cycles = 1724, random_cycles(270, fields=8)
    bench.play(cycles[:230], spoil=lambda _: [], has_sync=False)
    bench.now, bench.slots = 20_000, []
    cycles = cycles[230:]
    # The rest of the wire's time is filled with packets that are too long.
    bench.play(cycles, spoil=lambda frames: [*frames, b"\x55" * 525 + b"\0"], lead=1400)
    assert bench.run()[32:] == expected(cycles[32:])


def test_a_slower_link(bench, tmp_path):
    bench.firmware, bench.baud = build(tmp_path, "BAUD=250000"), 250_000
    cycles = random_cycles(CALM + 3, side=1)
    bench.play(cycles)
    assert bench.run()[CALM:] == expected(cycles[CALM:])


@BOTH_SYNCS
def test_the_method_may_change_between_cycles(bench, sync):
    bench.sync = sync
    cycles = [*random_cycles(CALM + 1), *random_cycles(2, 3, 1), *random_cycles(2, 2, 2), *random_cycles(2)]
    bench.play(cycles)
    assert bench.run()[CALM:] == expected(cycles[CALM:])


def test_a_photodiodes_chatter_starts_no_cycle(bench):
    cycles = random_cycles(CALM + 3)
    bench.play(cycles)
    for slots in bench.slots:
        for late in (200, 2500, 4500):
            bench.pulse(slots[0] + late)
    assert bench.run()[CALM:] == expected(cycles[CALM:])


def flipped(frame):
    return frame[:20] + bytes([frame[20] ^ 4 or 1]) + frame[21:]


@BOTH_SYNCS
@pytest.mark.parametrize(
    ("spoil", "lost"),
    [
        (lambda frames: [*frames[:2], flipped(frames[2]), frames[3]], [2]),
        (lambda frames: [frames[0], frames[1][:30] + frames[1][31:], *frames[2:]], [1]),
        (lambda frames: frames[1:], [0]),
        (lambda frames: [], [0, 1, 2, 3]),
    ],
    ids=["a wrong bit", "a lost byte", "a lost packet", "a lost cycle"],
)
def test_a_field_whose_packet_is_bad_keeps_its_last_levels(bench, sync, spoil, lost):
    bench.sync, cycles = sync, random_cycles(CALM + 4)
    bench.play(cycles[:-3])
    bench.cycle(cycles[-3], spoil)
    bench.play(cycles[-2:])
    wanted = expected(cycles[-4:])
    for field in lost:
        wanted[1][field] = wanted[0][field]
    assert bench.run()[CALM:] == wanted


@BOTH_SYNCS
def test_after_a_stopped_sender_two_cycles_repeat_and_then_it_is_dark_until_calm(bench, sync):
    bench.sync, cycles = sync, random_cycles(CALM + 1)
    bench.play(cycles)
    bench.play(cycles[:6], spoil=lambda _: [])
    bench.play(cycles)
    last = expected(cycles[-1:])
    assert bench.run()[CALM:] == last * 3 + dark(4 + CALM - 1) + expected(cycles[-2:])


@BOTH_SYNCS
def test_it_is_dark_without_sync_and_until_calm(bench, sync):
    bench.sync, cycles = sync, random_cycles(CALM + 1)
    bench.play(cycles)
    bench.play(cycles[:16], has_sync=False)  # About one turn of the firmware's timer.
    bench.play(cycles)
    last = expected(cycles[-1:])
    assert bench.run()[CALM:] == last + dark(16 + CALM) + last


@BOTH_SYNCS
def test_a_neutral_refresh_is_dark_and_costs_nothing_more(bench, sync):
    bench.sync, cycles = sync, random_cycles(CALM + 4)
    bench.play(cycles[:-2])
    bench.neutral(3)
    bench.play(cycles[-2:])
    bench.neutral(12)
    assert bench.run()[CALM:] == expected(cycles[CALM:])


@BOTH_SYNCS
def test_it_goes_dark_at_the_second_slow_cycle(bench, sync):
    bench.sync, cycles = sync, random_cycles(2 * CALM + 8)
    bench.play(cycles[:CALM])
    for backlight in cycles[CALM:]:
        bench.cycle(backlight)
        bench.neutral(1)  # 48 cycles a second
    assert bench.run()[CALM:] == expected(cycles[CALM : CALM + 2]) + dark(CALM + 6)


@pytest.mark.parametrize(("field_us", "is_lit"), [(5005, True), (5200, False), (16_667, False), (1700, False)])
def test_only_a_safe_pace_is_ever_lit(bench, field_us, is_lit):
    assert (not (mistiming(4, field_us / 1e6) or haste(field_us / 1e6))) == is_lit
    bench.field_us = field_us
    bench.play(random_cycles(120_000 // field_us, side=1))
    bench.run()
    assert bool(bench.flashes) == is_lit


def test_the_watchdog_ends_a_hang_in_darkness(bench):
    bench.play(random_cycles(CALM + 1))
    hangs_at = bench.slots[-1][-1] + 2000
    bench.events.append((hangs_at, "hang"))
    bench.run()
    assert bench.resets == 1
    assert 5000 < bench.flashes[-1].end - hangs_at < 20_000
