"""The far end of an LED link: a pseudo-terminal, and a reader written from docs/led-protocol.md."""

import os
import select
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from fieldlight.display.profile import load_display


class Packet(NamedTuple):
    sequence: int
    field: int
    fields: int
    field_us: int
    levels: list  # a row a zone


def crc16(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ (0x1021 if crc & 0x8000 else 0)) & 0xFFFF
    return crc


def parse(frame):
    body, frame = b"", frame.rstrip(b"\0")
    while frame:
        body, frame = body + frame[1 : frame[0]] + b"\0", frame[frame[0] :]
    body, crc = body[:-3], body[-3:-1]
    assert crc16(body) == int.from_bytes(crc, "big")
    sequence, field, fields, zones = body[:4]
    assert len(body) == 6 + 6 * zones
    number = int.from_bytes(body[6:], "little")
    levels = [[number >> 12 * (4 * zone + led) & 4095 for led in range(4)] for zone in range(zones)]
    return Packet(sequence, field, fields, int.from_bytes(body[4:6], "little"), levels)


def codes(backlight):
    """(fields, zones, 4)"""
    return np.rint(np.asarray(backlight, float) * 4095).astype(int).reshape(len(backlight), -1, 4)


def cycle_of(*backlights, display=None):
    layout = SimpleNamespace(display=display or load_display("ideal"))
    return SimpleNamespace(panes=[SimpleNamespace(backlight=backlight, layout=layout) for backlight in backlights])


class Wire:
    def __init__(self):
        self._far, self._near = os.openpty()
        self.port = os.ttyname(self._near)
        self._unread = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()
        os.close(self._near)

    def unplug(self):
        if self._far is not None:
            os.close(self._far)
            self._far = None

    def frame(self, patience=60):
        """The next packet's bytes, with its final zero. None if none comes."""
        while b"\0" not in self._unread.lstrip(b"\0"):
            if not select.select([self._far], [], [], patience)[0]:
                return None
            self._unread += os.read(self._far, 1 << 16)
        frame, _, self._unread = self._unread.lstrip(b"\0").partition(b"\0")
        return frame + b"\0"

    def packet(self):
        return parse(self.frame())

    def rest(self):
        return [parse(frame) for frame in iter(lambda: self.frame(0.05), None)]
