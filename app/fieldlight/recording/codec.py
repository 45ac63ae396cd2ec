"""LC images to lossless packets and back. Codes are stored as they are, never rescaled."""

from fractions import Fraction
from typing import Any

import av
import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.engine.fields import Layout

FORMATS = ("mkv", "png")
# By (filtered, deeper than 8 bits).
_PIXEL_FORMATS = {
    "mkv": {(False, False): "gray", (False, True): "gray16le", (True, False): "gbrp", (True, True): "gbrp16le"},
    "png": {(False, False): "gray", (False, True): "gray16be", (True, False): "rgb24", (True, True): "rgb48be"},
}


def pixel_format(stored_as: str, layout: Layout) -> str:
    return _PIXEL_FORMATS[stored_as][layout.is_filtered, layout.display.top_code > 255]


class FieldEncoder:
    """FFVHuff encodes several times as fast as FFV1, and every FFmpeg decodes it."""

    def __init__(self, stored_as: str, layout: Layout, size: Size) -> None:
        self._format = pixel_format(stored_as, layout)
        self._codec: Any = av.CodecContext.create("ffvhuff" if stored_as == "mkv" else "png", "w")
        self._codec.width, self._codec.height = size
        self._codec.pix_fmt, self._codec.time_base, self._codec.thread_count = (self._format, Fraction(1, 25), 1)
        self._codec.options = {"pred": "left"} if stored_as == "mkv" else {"pred": "sub", "compression_level": "1"}
        self._codec.open()

    @property
    def extradata(self) -> bytes:
        return self._codec.extradata or b""

    def encode(self, codes: Array) -> memoryview:
        (packet,) = self._codec.encode(av.VideoFrame.from_ndarray(np.ascontiguousarray(codes), self._format))
        return memoryview(packet)
