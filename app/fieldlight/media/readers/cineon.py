"""Kodak's Cineon film scans, for which FFmpeg has no decoder."""

import struct
from pathlib import Path

import numpy as np

from fieldlight import limits
from fieldlight.media.colour.headers import DPX_ORIENTATIONS
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import UPRIGHT
from fieldlight.media.readers.decoded import Decoded, full_scale, unreadable

_DATA_OFFSET, _ORIENTATION, _FIRST_CHANNEL, _LAYOUT = 4, 192, 196, 680
# Cineon numbers the two mirror images the other way round.
_AS_DPX = {1: 2, 2: 1}
# Packings that put three samples into the top or the bottom of 32 bits.
_SHIFTS = {5: (22, 12, 2), 6: (20, 10, 0)}


def read(path: Path, name: str) -> Decoded:
    data = path.read_bytes()
    order = ">" if data[0] == 0x80 else "<"
    (start,) = struct.unpack_from(f"{order}I", data, _DATA_OFFSET)
    orientation, channels = struct.unpack_from("BB", data, _ORIENTATION)
    bits, width, height = struct.unpack_from(f"{order}2xBxII", data, _FIRST_CHANNEL)
    interleave, packing, is_signed, is_negative, padding = struct.unpack_from(f"{order}4BI", data, _LAYOUT)
    limits.check_picture_size(width, height, name)
    is_plain = channels in (1, 3) and not (interleave or is_signed or is_negative) and padding in (0, 0xFFFFFFFF)
    if not is_plain or not (bits in (8, 16) or (bits == 10 and packing in _SHIFTS)):
        raise unreadable(name, f"a Cineon file with a rare layout of {bits}-bit samples")
    row = width * channels
    if bits == 10:
        words = np.frombuffer(data, f"{order}u4", height * -(-row // 3), start).reshape(height, -1)
        codes = np.dstack([words >> shift & 1023 for shift in _SHIFTS[packing]]).reshape(height, -1)[:, :row]
    else:
        codes = np.frombuffer(data, f"{order}u{bits // 8}", height * row, start)
    samples = full_scale(codes.reshape(height, width, channels), bits)
    upright = DPX_ORIENTATIONS.get(_AS_DPX.get(orientation, orientation), UPRIGHT)
    return Decoded(samples, ColourTags(is_film_log=True), upright)
