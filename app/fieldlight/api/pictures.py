"""Pictures that are small enough to keep in a notebook."""

import io

import numpy as np
from PIL import Image

from fieldlight.arrays import Array

WIDTH = 880


def reduced(codes: Array, longest_side: int) -> Array:
    image = Image.fromarray(codes)
    image.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    return np.asarray(image)


def as_png(codes: Array) -> bytes:
    file = io.BytesIO()
    Image.fromarray(codes).save(file, "png")
    return file.getvalue()
