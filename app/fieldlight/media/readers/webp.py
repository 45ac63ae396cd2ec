"""Animated WebP, decoded by libwebp through Pillow."""

import struct
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image

from fieldlight import limits
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import EXIF_ORIENTATIONS, UPRIGHT
from fieldlight.media.readers.decoded import USUAL_DELAY, Animation, Decoded, Frames


def read(path: Path, name: str) -> Animation | None:
    """None for a still, which is Pillow's like any other."""
    # Pillow gives a frame's delay only once it has decoded the frame.
    chunks = list(_chunks(memoryview(path.read_bytes())[12:]))
    delays = [int.from_bytes(content[12:15], "little") / 1000 for kind, content in chunks if kind == b"ANMF"]
    if not delays:
        return None
    canvas = dict(chunks)[b"VP8X"]
    width, height = (1 + int.from_bytes(canvas[at : at + 3], "little") for at in (4, 7))
    limits.check_picture_size(width, height, name)
    return Animation([delay or USUAL_DELAY for delay in delays], partial(_frames_from, path, len(delays)))


def _chunks(data: memoryview) -> Iterator[tuple[bytes, memoryview]]:
    while len(data) >= 8:
        kind, size = struct.unpack_from("<4sI", data)
        yield kind, data[8 : 8 + size]
        data = data[8 + size + size % 2 :]


def _frames_from(path: Path, count: int, first: int) -> Frames:
    with Image.open(path, formats=["WEBP"]) as image:
        tags = ColourTags(icc=image.info.get("icc_profile"))
        orientation = EXIF_ORIENTATIONS.get(image.getexif().get(ExifTags.Base.Orientation, 1), UPRIGHT)
        for index in range(first, count):
            image.seek(index)
            yield Decoded(np.asarray(image), tags, orientation)
