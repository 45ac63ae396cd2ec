"""The real firmware in simavr, fed what the real sender writes to a pseudo-terminal.

The sender's bytes are read cycle by cycle and given a simulated time, so the machine's load changes nothing.
"""

import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from support import ROOT

FIELD_US = 4167
# Cycles of four fields. The firmware waits for 400 ms of good ones.
CALM = 24
VSYNC_US = 50
MANUAL = (ROOT / "docs/hardware.md").read_text()


class Flash(NamedTuple):
    start: int
    end: int
    levels: list  # of the chain's 72 channels


def build(folder, *options, source=ROOT / "firmware"):
    subprocess.run(["make", "-C", source, f"BUILD={folder}", *options], check=True, capture_output=True)
    return folder / "backlight.elf"


@cache
def programs(parent):
    """The board, and the firmware with its default options."""
    folder = Path(tempfile.mkdtemp(dir=parent))
    source = Path(__file__).with_name("led_board.c")
    subprocess.run(["gcc", "-O2", "-o", folder / "board", source, "-lsimavr", "-lelf"], check=True)
    return folder / "board", build(folder)


def rests_high(pull_up_ohms):
    """Each of three Adafruit boards pulls BLANK down with 10 kΩ, and a TLC5947 needs 0.7 of its supply."""
    pull_down_ohms = 10_000 / 3
    return pull_down_ohms / (pull_down_ohms + pull_up_ohms) >= 0.7


class Bench:
    """A script of what happens on the wires."""

    def __init__(self, tmp_path_factory, wire, link):
        self.board, self.firmware = programs(tmp_path_factory.getbasetemp())
        self.wire, self.link, self.baud = wire, link, 1_000_000
        self.pull_up_ohms = 1000 * float(re.search(r"every BLANK, with \**([\d.]+) kΩ", MANUAL)[1])
        self.sync, self.field_us = "photodiode", FIELD_US
        self.now, self.events, self.slots = 20_000, [], []
        self.send(wire.frame(), 2000)

    def send(self, data, time):
        if data:
            self.events.append((time, f"send {data.hex()}"))

    def pulse(self, time):
        """The patch is lit for a whole field, so only its rising edge is on time."""
        length = VSYNC_US if self.sync == "vsync" else self.field_us
        self.events += [(time, "sync 1"), (time + length, "sync 0")]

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

    def simulate(self):
        jumper = "closed" if self.sync == "vsync" else "open"
        events = [*self.events, (5000, f"jumper {jumper}"), (self.now + 30_000, "end")]
        script = "".join(f"{time} {what}\n" for time, what in sorted(events, key=lambda event: event[0]))
        command = [self.board, self.firmware, str(self.baud), str(int(rests_high(self.pull_up_ohms)))]
        output = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout
        lines = [line.split() for line in output.splitlines() if line.strip()]
        self.resets = lines.count(["reset"])
        self.flashes = [Flash(int(line[1]), int(line[2]), channels(line[3])) for line in lines if line[0] == "light"]
        self.figures = {line[0]: int(line[1]) for line in lines if line[0] in ("unread", "stack")}
        assert self.figures["unread"] <= 2, "the UART would have overrun"
        assert self.figures["stack"] >= 64
        return self.flashes

    def run(self):
        """For each cycle, each field's levels, or None where it was dark."""
        self.simulate()
        lit = {
            slot: flash.levels
            for cycle in self.slots
            for slot in cycle
            for flash in self.flashes
            if 0 < flash.start - slot < self.field_us
        }
        assert len(lit) == len(self.flashes), "light outside the fields"
        return [[lit.get(slot) for slot in cycle] for cycle in self.slots]


def channels(bits):
    """The first bit shifted in is the top bit of the last chip's channel 23."""
    return [int(bits[start : start + 12], 2) for start in range(0, len(bits), 12)][::-1]


def random_cycles(count, fields=4, side=4, seed=0):
    return list(np.random.default_rng(seed).integers(0, 4096, (count, fields, side, side, 4)) / 4095)
