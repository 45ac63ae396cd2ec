"""The LED firmware's link, sync and failures, where the sender leaves it to its own timing."""

import shutil

import numpy as np
import pytest
from led_bench import CALM, Bench, build, random_cycles

from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.packets import haste, mistiming
from fieldlight.outputs.leds.settings import DEFAULT_PWM_US, LedSettings
from led_wire import Wire, codes
from support import ROOT, encode, scene

SETTLE_US = 700
BOTH_SYNCS = pytest.mark.parametrize("sync", ["photodiode", "vsync"])


@pytest.fixture
def bench(tmp_path_factory):
    with Wire() as wire:
        link = LedLink(LedSettings(wire.port))
        yield Bench(tmp_path_factory, wire, link)
        link.close()


def expected(cycles):
    def chain(zones):
        flat = (np.tile(zones, (16, 1)) if len(zones) == 1 else zones).ravel().tolist()
        return flat + [0] * (72 - len(flat))

    return [[chain(zones) for zones in codes(backlight)] for backlight in cycles]


def dark(cycles, fields=4):
    return [[None] * fields] * cycles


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


def check_whole_periods(bench, lit_us=3 * 1024):
    cycles = random_cycles(CALM + 3)
    bench.play(cycles)
    assert bench.run() == dark(CALM) + expected(cycles[CALM:])
    slots = [slot for cycle in bench.slots[CALM:] for slot in cycle]
    for slot, flash in zip(slots, bench.flashes, strict=True):
        assert abs(flash.start - slot - SETTLE_US) <= 30
        assert abs(flash.end - flash.start - lit_us) <= 30


@BOTH_SYNCS
def test_each_field_is_lit_after_settling_for_whole_pwm_periods(bench, sync):
    bench.sync = sync
    check_whole_periods(bench)


def test_a_slower_link_and_a_slower_pwm(bench, tmp_path):
    bench.firmware, bench.baud = build(tmp_path, "BAUD=500000", "PWM_PERIOD_US=1200"), 500_000
    check_whole_periods(bench, lit_us=2 * 1200)


@pytest.mark.parametrize(
    ("file", "right", "wrong"),
    [
        ("link.c", "UBRR0L = UBRRL_VALUE", "UBRR0L = 103"),
        ("main.c", " | _BV(ICES1)", ""),
        ("main.c", "PORTD = VSYNC_JUMPER;", ""),
    ],
    ids=["9600 baud", "sync on the falling edge", "no pull-up on D4"],
)
def test_the_board_shows_up_a_firmware_that_sets_its_pins_wrongly(bench, tmp_path, file, right, wrong):
    source = shutil.copytree(ROOT / "firmware", tmp_path / "firmware")
    (source / file).write_text((source / file).read_text().replace(right, wrong))
    bench.firmware = build(tmp_path, source=source)
    with pytest.raises(AssertionError):
        check_whole_periods(bench)


@pytest.mark.parametrize("is_weak", [False, True])
def test_only_the_manuals_strong_pull_up_keeps_the_leds_dark_at_power_up(bench, is_weak):
    if is_weak:
        bench.pull_up_ohms = 10_000
    assert [flash.start for flash in bench.simulate()] == [0] * is_weak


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
            bench.events += [(slots[0] + late - 50, "sync 0"), (slots[0] + late, "sync 1")]
        bench.events.append((slots[0] + 4550, "sync 0"))
    assert bench.run()[CALM:] == expected(cycles[CALM:])


def flipped(frame):
    return frame[:20] + bytes([frame[20] ^ 4 or 1]) + frame[21:]


@BOTH_SYNCS
def test_a_field_whose_packet_is_bad_keeps_its_last_levels(bench, sync):
    faults = [
        (lambda frames: [*frames[:2], flipped(frames[2]), frames[3]], [2]),
        (lambda frames: [frames[0], frames[1][:30] + frames[1][31:], *frames[2:]], [1]),  # a lost byte
        (lambda frames: frames[1:], [0]),
        (lambda frames: [], [0, 1, 2, 3]),
    ]
    bench.sync, cycles = sync, random_cycles(CALM + 1 + 2 * len(faults))
    bench.play(cycles[: CALM + 1])
    wanted = expected(cycles)
    for at, (spoil, lost) in zip(range(CALM + 1, len(cycles), 2), faults, strict=True):
        bench.cycle(cycles[at], spoil)
        bench.cycle(cycles[at + 1])
        for field in lost:
            wanted[at][field] = wanted[at - 1][field]
    assert bench.run()[CALM:] == wanted[CALM:]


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
    assert (not (mistiming(4, field_us / 1e6) or haste(field_us / 1e6, DEFAULT_PWM_US))) == is_lit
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
