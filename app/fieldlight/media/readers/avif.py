"""AVIF, decoded by libavif through imagecodecs, which keeps the 10 and 12 bits that Pillow cuts to 8."""

import os
import struct
from pathlib import Path

import imagecodecs
import numpy as np

from fieldlight import limits
from fieldlight.media.readers import boxes
from fieldlight.media.readers.decoded import Animation, Decoded, full_scale
from fieldlight.media.readers.tracks import read_animation

_HIGH_DEPTH, _TWELVE_BITS = 0x40, 0x20


def read(path: Path, name: str) -> Decoded | Animation:
    data = path.read_bytes()
    if animation := read_animation(data, name):
        return animation
    properties = boxes.readable_properties(data, name)
    found = dict(properties)
    width, height = struct.unpack_from(">II", found[b"ispe"], 4)
    limits.check_picture_size(width, height, name)
    flags = found[b"av1C"][2]
    bits = 12 if flags & _TWELVE_BITS else 10 if flags & _HIGH_DEPTH else 8
    codes = np.atleast_3d(imagecodecs.avif_decode(data, numthreads=os.cpu_count()))
    return boxes.as_shown(full_scale(codes, bits), boxes.colour_tags(properties), properties)
