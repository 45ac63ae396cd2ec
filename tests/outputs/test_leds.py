"""The LED link's packets, its port, and what the output refuses."""

import threading
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from serial.tools.list_ports_common import ListPortInfo

from fieldlight.errors import FieldlightError
from fieldlight.outputs.leds import link as led_link
from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.output import LedOutput
from fieldlight.outputs.leds.packets import Flash, cycle_packets, dark_packet, misfit
from fieldlight.outputs.leds.settings import LedSettings
from led_wire import Wire, codes, crc16, cycle_of, parse
from support import ROOT, wait_for, write

GRID = np.ones((4, 4, 4, 4), np.float32)


@pytest.fixture
def wire():
    with Wire() as wire:
        yield wire


@pytest.fixture
def link(wire):
    link = LedLink(LedSettings(wire.port))
    assert wire.packet().fields == 0
    yield link
    link.close()


def test_any_levels_come_back_from_their_packets():
    assert crc16(b"123456789") == 0x29B1  # The check value of CRC-16/CCITT-FALSE.
    rng = np.random.default_rng(0)
    for sequence in range(250, 270):
        shape = rng.integers(1, 9), *rng.integers(1, 5, 2), 4
        backlight = (rng.integers(-2000, 6000, shape).clip(0, 4095) / 4095).astype(np.float32)
        frames = cycle_packets(sequence, backlight, 1 / 240).split(b"\0")[:-1]
        assert {len(frame) + 1 for frame in frames} == {10 + 6 * shape[1] * shape[2]}
        assert [parse(frame) for frame in frames] == [
            (sequence % 256, field, shape[0], 4167, levels.tolist()) for field, levels in enumerate(codes(backlight))
        ]


def test_the_manuals_examples_are_what_is_sent():
    page = (ROOT / "docs/led-protocol.md").read_text()
    backlight = np.zeros((3, 1, 1, 4))
    backlight[0, 0, 0] = np.array([0xABC, 0x123, 0, 0]) / 4095
    assert cycle_packets(7, backlight, 1 / 240)[:16].hex(" ") in page
    assert dark_packet().hex(" ") in page
    assert cycle_packets(7, backlight, 1 / 240, [Flash(3000, 1024, 0, 16)])[:16].hex(" ") in page


def test_a_schedule_leaves_the_fields_packets_as_they_were_and_has_an_index_that_no_field_has():
    schedule, _, rest = cycle_packets(7, GRID, 1 / 240, [Flash(3000, 1024, 0, 16)]).partition(b"\0")
    assert rest == cycle_packets(7, GRID, 1 / 240)
    assert parse(schedule)[:4] == (7, 255, 4, 4167)


def test_a_grid_is_refused_with_the_arithmetic():
    assert misfit(GRID.shape, 60, 254_400) is None
    assert "106 bytes × 4 fields × 10 bits × 60 cycles a second = 254400 baud" in misfit(GRID.shape, 60, 254_399)
    assert "16 zones, not 6×3 = 18" in misfit((4, 3, 6, 4), 60, 10**7)
    assert all(words in misfit((4, 24, 24, 4), 60, 10**6) for words in ("= 8318400 baud", "16 zones"))
    assert "(106 bytes × 4 fields + 34 for the schedule) × 10 bits × 60" in misfit(GRID.shape, 60, 274_799, 4)
    assert misfit(GRID.shape, 60, 274_800, 4) is None
    assert "8 fields, not 9" in misfit((9, 1, 1, 4), 60, 10**7)


def test_the_leds_are_told_once_to_go_dark_and_again_at_the_end(wire, link):
    output, cycle = LedOutput(link, lambda _: 1 / 240, print), cycle_of(GRID)
    for sequence, rest in enumerate((output.put_neutral, lambda cycle: output.put_steady(cycle, True))):
        output.begin_cycle(cycle, 0)
        assert [wire.packet()[:3] for _ in range(4)] == [(sequence, field, 4) for field in range(4)]
        assert not rest(cycle)
        assert wire.packet().fields == 0
        rest(cycle)
    link.close()
    assert [packet.fields for packet in wire.rest()] == [0]


def test_the_output_objects_to_what_the_leds_cant_light(link):
    def objection(rate, *backlights):
        return LedOutput(link, lambda _: rate and 1 / rate, print).objection(cycle_of(*backlights))

    assert objection(240, GRID) is objection(None, GRID) is None
    assert "split view" in objection(240, GRID, GRID)
    assert "144 Hz / 4 fields = 36" in objection(144, GRID)


def test_fields_too_short_for_the_reference_firmware_are_sent_with_one_warning(wire, link):
    warnings, cycle = [], cycle_of(GRID[:, :1, :1])
    output = LedOutput(link, lambda _: 1 / 720, warnings.append, is_projector=True)
    assert output.objection(cycle) is None
    for _ in range(2):
        output.begin_cycle(cycle, 0)
        assert [wire.packet().fields for _ in range(4)] == [4] * 4
    (warning,) = warnings
    assert "1724 µs" in warning


def test_the_delay_holds_a_cycle_back(wire, monkeypatch):
    clock = SimpleNamespace(perf_counter=lambda: 0.0)
    monkeypatch.setattr(led_link, "time", clock)
    link = LedLink(LedSettings(wire.port, delay=0.01))
    link.send_cycle(GRID, 1 / 240)
    assert wire.packet().fields == 0
    assert wire.rest() == []
    clock.perf_counter = lambda: 0.01
    assert wire.packet().fields == 4
    link.close()


def test_a_stalled_port_holds_nobody_up_and_then_gets_the_newest_cycle(wire, link):
    entered, released, real_write = threading.Event(), threading.Event(), link._port.write
    link._port.write = lambda data: (entered.set(), released.wait(), real_write(data))
    link.send_cycle(GRID[:1], 1 / 240)
    entered.wait()
    for _ in range(5):
        link.send_cycle(GRID[:1], 1 / 240)
    released.set()
    assert [wire.packet().sequence for _ in range(2)] == [0, 5]


@pytest.mark.parametrize(("unplugs", "words"), [(True, "unplugged"), (False, "takes no more data")])
def test_a_failed_port_is_an_objection_and_one_warning(wire, link, unplugs, words):
    warnings, cycle = [], cycle_of(GRID)
    output = LedOutput(link, lambda _: 1 / 240, warnings.append, is_projector=True)
    link._port.write_timeout = 0.02
    if unplugs:
        wire.unplug()

    def has_failed():
        for _ in range(50):
            output.begin_cycle(cycle, 0)
            time.sleep(0.0005)
        return output.objection(cycle)

    assert words in wait_for(has_failed)
    output.put_steady(cycle, False)
    output.put_steady(cycle, False)
    assert warnings == [link.failure]


def fail(link):
    wait_for(lambda: link.send_cycle(GRID, 1 / 240) or link.failure)


def test_only_the_same_device_is_opened_when_its_name_comes_back(monkeypatch):
    monkeypatch.setattr(led_link, "_RETRY_SECONDS", 0.005)
    listed, looks = [], []
    monkeypatch.setattr(led_link.list_ports, "comports", lambda: looks.append(1) or list(listed))

    def plug_in(wire, serial_number):
        port = ListPortInfo(wire.port)
        port.serial_number = serial_number
        listed[:] = [port]
        Path("new").symlink_to(wire.port)
        Path("new").replace("backlight")

    with Wire() as first, Wire() as stranger, Wire() as second:
        plug_in(first, "A")
        link = LedLink(LedSettings("backlight"))
        plug_in(stranger, "B")
        first.unplug()
        fail(link)
        assert "Plug it in again" in link.failure
        looks.clear()
        wait_for(lambda: len(looks) > 2)
        assert link.failure and stranger.rest() == []

        plug_in(second, "A")
        assert second.packet().fields == 0
        assert link.failure is None
        link.send_cycle(GRID, 1 / 240)
        assert second.packet().fields == 4
        second.unplug()
        fail(link)
        link.close()


@pytest.mark.parametrize("name", ["missing", "", "loop://", "notes.txt", "."])
def test_what_is_no_port_is_refused_with_those_that_are(name, monkeypatch):
    port = ListPortInfo("/dev/ttyACM7")
    port.description = "Uno"
    monkeypatch.setattr(led_link.list_ports, "comports", lambda: [port])
    write("notes.txt", "mine")
    with pytest.raises(FieldlightError, match=r"no serial port.*/dev/ttyACM7 \(Uno\)"):
        LedLink(LedSettings(name))
    assert Path("notes.txt").read_text() == "mine"


def test_mistakes_in_the_flags_need_no_window(cli, wire, link):
    cli("play", "--leds", "missing", fails=True).refused("no serial port 'missing'")
    cli("play", "--leds", wire.port, fails=True).refused("in use")
    cli("play", "--leds-delay", "4", fails=True).refused("Add --leds PORT")
    cli("play", "--leds-repeat", "2", fails=True).refused("--leds-repeat needs a port")
    cli("play", "--leds", wire.port, "--leds-repeat", "2", "--pack", "dlp-4x6", fails=True).refused("with --pack")
