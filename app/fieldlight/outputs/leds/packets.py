"""The LED protocol's bytes, and what fits a link. See docs/led-protocol.md."""

import binascii
import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.measure.flashes import FASTEST_FLASH_HZ
from fieldlight.wording import counted

TOP_LEVEL = 4095
# The reference firmware's limits.
MOST_FIELDS, MOST_ZONES = 8, 16
SLOWEST_CYCLE_HZ = FASTEST_FLASH_HZ
MOST_FLASHES = 4
SHIFT_US = 700  # from a sync pulse until the levels are in the chips

_HEADER = struct.Struct("<BBBBH")
_ZONE_BYTES = 6
# A schedule is formed like a field's packet, with an index that no field has. Firmware that predates it drops it.
_SCHEDULE_INDEX = 255
_FLASH = struct.Struct("<HHBB")
_OVERHEAD_BYTES = _HEADER.size + 4  # with the checksum, the first count and the final zero
_BITS_PER_BYTE = 10  # with start and stop


class Flash(NamedTuple):
    """One strip's light in each field."""

    start_us: int  # after the field's sync
    length_us: int
    first_zone: int
    zones: int


def cycle_packets(sequence: int, backlight: Array, field_seconds: float, flashes: Sequence[Flash] = ()) -> bytes:
    """`backlight` is (fields, rows, columns, 4) in 0..1. A packet a field, so the first needn't wait for the rest."""
    fields, rows, columns, _ = backlight.shape
    levels = np.rint(np.clip(backlight, 0, 1) * TOP_LEVEL).astype(np.uint32).reshape(fields, -1, 2)
    pairs = (levels[..., 0] | levels[..., 1] << 12).astype("<u4")
    packed = pairs.view(np.uint8).reshape(fields, -1, 4)[..., :3]
    field_us = min(round(field_seconds * 1e6), 0xFFFF)
    schedule = b""
    if flashes:
        header = _HEADER.pack(sequence % 256, _SCHEDULE_INDEX, fields, len(flashes), field_us)
        schedule = _framed(header + b"".join(_FLASH.pack(*flash) for flash in flashes))
    return schedule + b"".join(
        _framed(_HEADER.pack(sequence % 256, field, fields, rows * columns, field_us) + packed[field].tobytes())
        for field in range(fields)
    )


def dark_packet() -> bytes:
    """The leading zero ends whatever was half sent."""
    return b"\0" + _framed(_HEADER.pack(0, 0, 0, 0, 0))


def misfit(shape: tuple[int, ...], cycle_rate: float, baud: int, flashes: int = 0) -> str | None:
    """Why a backlight of that shape is too much for the firmware, or for the wire."""
    fields, rows, columns, _ = shape
    zones = rows * columns
    packet_bytes = _OVERHEAD_BYTES + _ZONE_BYTES * zones
    schedule_bytes = _OVERHEAD_BYTES + _FLASH.size * flashes if flashes else 0
    needed = math.ceil((fields * packet_bytes + schedule_bytes) * _BITS_PER_BYTE * round(cycle_rate, 2))
    too_many_zones = f"the LED firmware holds {MOST_ZONES} zones, not {columns}×{rows} = {zones}. Try --set zones=4x4"
    if needed > baud:
        fix = "Raise --leds-baud and the firmware's BAUD, or use fewer zones"
        levels = f"{packet_bytes} bytes × {counted(fields, 'field')}"
        cycle = f"({levels} + {schedule_bytes} for the schedule)" if flashes else levels
        return (
            f"{columns}×{rows} zones don't fit the LED link: {cycle} × "
            f"{_BITS_PER_BYTE} bits × {round(cycle_rate, 2):g} cycles a second = {needed} baud, and it has {baud}. "
            + (f"Also, {too_many_zones}" if zones > MOST_ZONES else fix)
        )
    if fields > MOST_FIELDS:
        return f"the LED firmware holds {MOST_FIELDS} fields, not {fields}. Use another method"
    return too_many_zones if zones > MOST_ZONES else None


def mistiming(fields: int, field_seconds: float, repeats: int = 1) -> str | None:
    """Why the LEDs must stay dark at this pace."""
    if (cycle_rate := 1 / (fields * field_seconds)) < SLOWEST_CYCLE_HZ:
        each = f" / {repeats} refreshes each" if repeats > 1 else ""
        return (
            f"the LEDs stay dark below 50 cycles a second, and {repeats / field_seconds:.0f} Hz / "
            f"{counted(fields, 'field')}{each} = {cycle_rate:.0f}. "
            "Use a faster monitor or mode, or a method with fewer fields"
        )
    return None


def haste(field_seconds: float, pwm_us: int) -> str | None:
    """Only a warning, since another receiver may be quicker."""
    if field_seconds * 1e6 >= SHIFT_US + pwm_us:
        return None
    return (
        f"the reference LED firmware needs {SHIFT_US + pwm_us} µs a field, and stays dark at "
        f"{field_seconds * 1e6:.0f}. Use a slower mode"
    )


def _framed(body: bytes) -> bytes:
    """With its CRC-16, in COBS. No packet is long enough for a run of 254 bytes."""
    body += binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "big")
    return b"".join(bytes([len(run) + 1]) + run for run in body.split(b"\0")) + b"\0"
