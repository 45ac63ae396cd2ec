"""What FFmpeg attaches to a decoded frame. Read it through here only: `frame.side_data` alone can crash."""

import ctypes
import gc
import struct

import av
from av.dictionary import Dictionary

from fieldlight.media.declarations import DECISIONS, NO_EFFECT, SideData
from fieldlight.media.picture import Orientation

# FFmpeg has these, and PyAV 18 knows them only by number.
_NEWER_NAMES = {"UNKNOWN_28": "LCEVC"}
_WANTED = {name for name, decision in DECISIONS.items() if decision.verdict is not NO_EFFECT}


def read_side_data(frame: av.VideoFrame) -> SideData:
    entries = frame.side_data[:]
    # PyAV 18 frees each entry's notes, such as a profile's name, though the frame owns them and frees them again.
    # A wrapper that is never released frees nothing, and costs 32 bytes.
    for part in gc.get_referents(*entries):
        if isinstance(part, Dictionary) and len(part):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(part))
    named = ((_NEWER_NAMES.get(entry.type.name, entry.type.name), entry) for entry in entries)
    return {name: bytes(entry) for name, entry in named if name in _WANTED}


def orientation_of(side_data: SideData) -> Orientation | None:
    """Read the display matrix itself: `frame.rotation` hides mirroring."""
    if "DISPLAYMATRIX" not in side_data:
        return None
    a, b, _, c, d = struct.unpack_from("5i", side_data["DISPLAYMATRIX"])
    return Orientation(True, c < 0, b < 0) if abs(b) > abs(a) else Orientation(False, a < 0, d < 0)


def peak_nits_of(side_data: SideData) -> float | None:
    """The content's brightest pixel if it is tagged, or else the mastering display's."""
    peak = 0.0
    if data := side_data.get("CONTENT_LIGHT_LEVEL"):
        peak = struct.unpack_from("I", data)[0]
    if not peak and (data := side_data.get("MASTERING_DISPLAY_METADATA")):
        numerator, denominator, _, has_luminance = struct.unpack_from("4i", data, 72)
        peak = numerator / denominator if has_luminance and denominator else 0.0
    return peak if 100 <= peak <= 10000 else None
