"""HEIF, decoded by libheif, which joins a grid's tiles, crops, and turns the picture upright.

pi-heif, the twin of pillow-heif without x265, is discontinued, and its libheif has a known heap overflow.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pillow_heif

from fieldlight import limits
from fieldlight.media.readers import boxes
from fieldlight.media.readers.decoded import Animation, Decoded, full_scale
from fieldlight.media.readers.tracks import read_animation


def read(path: Path, name: str) -> Decoded | Animation:
    data = path.read_bytes()
    if animation := read_animation(data, name):
        return animation
    properties = boxes.readable_properties(data, name)
    file = pillow_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    image = file[file.primary_index]
    width, height = image.size
    limits.check_picture_size(width, height, name)
    codes = np.atleast_3d(np.array(image))
    tags = replace(boxes.colour_tags(properties), is_premultiplied=image.premultiplied_alpha)
    return Decoded(full_scale(codes, image.info["bit_depth"]), tags)
