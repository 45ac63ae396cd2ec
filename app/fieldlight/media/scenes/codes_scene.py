"""Every code, for checking that a link carries a picture bit for bit."""

from collections.abc import Callable

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.colorimetry import srgb_encode

_STEPS, _TOP = 256, 65535
_COLOURS = ((1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1))


def codes_scene(size: Size) -> Callable[[float], Array]:
    """Ramps in even steps of sRGB's code, the same in even steps of light, and a checkerboard of single pixels."""
    even = np.linspace(0, 1, _STEPS)
    ramps = [np.outer(steps, colour) for steps in (even, srgb_encode(even)) for colour in _COLOURS]
    still = np.full((size.height, size.width, 4), _TOP, np.uint16)
    *bands, last = np.array_split(still[..., :3], len(ramps) + 1)
    # A ramp that is wider than the picture goes on in further lines.
    lines = -(-_STEPS // size.width)
    for band, ramp in zip(bands, ramps, strict=True):
        y, x = np.indices(band.shape[:2])
        along = y * lines // max(len(band), 1) * size.width + x
        band[:] = np.round(ramp * _TOP)[along * _STEPS // (lines * size.width)]
    last[:] = (np.indices(last.shape[:2]).sum(axis=0) % 2 * _TOP)[..., None]
    return lambda _: still
