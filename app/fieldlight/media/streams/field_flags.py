"""Interlacing that a container flags and FFmpeg overlooks: all of AVI's, and Matroska's where it names no order."""

import re
import struct
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

_HEAD_BYTES = 1 << 16
_SEGMENT, _TRACKS, _TRACK_ENTRY, _VIDEO, _FLAG_INTERLACED = 0x18538067, 0x1654AE6B, 0xAE, 0xE0, 0x9A
# OpenDML's video properties: the number of fields, and the first line of each.
_AVI_PROPERTIES = struct.Struct("<32xI28xI28xI")


def overlooked_field_order(path: Path, container_format: str, stream_index: int) -> str | None:
    if not container_format.startswith(("avi", "matroska")):
        return None
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return _of_avi(head, stream_index) if container_format == "avi" else _of_matroska(head, stream_index)


def _of_avi(head: bytes, stream_index: int) -> str | None:
    streams = head.partition(b"movi")[0].split(b"strlstrh")[1:]
    found = stream_index < len(streams) and re.search(rb"vprp\x64\0\0\0(.{100})", streams[stream_index], re.S)
    if not found:
        return None
    fields, first_line, second_line = _AVI_PROPERTIES.unpack(found[1])
    return None if fields != 2 else "bff" if first_line > second_line else "tff"


def _of_matroska(head: bytes, stream_index: int) -> str | None:
    """Nearly all interlaced video but DV has its top field first."""
    track = next(islice(_elements(head, _SEGMENT, _TRACKS, _TRACK_ENTRY), stream_index, None), b"")
    return "tff" if any(int.from_bytes(flag) == 1 for flag in _elements(track, _VIDEO, _FLAG_INTERLACED)) else None


def _elements(data: bytes, wanted: int, *inner: int) -> Iterator[bytes]:
    """The content of each element on that path. The first byte of an identifier or a size tells how long it is."""
    at = 0
    while at < len(data) and (size_at := at + 9 - data[at].bit_length()) < len(data):
        size_bytes = 9 - data[size_at].bit_length()
        start = size_at + size_bytes
        end = start + int.from_bytes(data[size_at:start]) % (1 << 7 * size_bytes)
        if int.from_bytes(data[at:size_at]) == wanted:
            yield from _elements(data[start:end], *inner) if inner else [data[start:end]]
        at = end
