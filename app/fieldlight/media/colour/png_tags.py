"""The colour chunks of a PNG or an animated one."""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO

from fieldlight.media.colour.tags import UNSPECIFIED, ColourTags

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_CHUNKS = (b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"cLLI", b"mDCV")
_LARGEST_PROFILE = 1 << 24
_SRGB = ColourTags(primaries=1, transfer=13)


def png_tags(file: IO[bytes]) -> ColourTags:
    """From a file at its first chunk. As the PNG standard has it, cICP outranks a profile."""
    chunks = dict(_header_chunks(file, _COLOUR_CHUNKS))
    if len(code_points := chunks.get(b"cICP", b"")) == 4 and tuple(code_points[:2]) != (UNSPECIFIED, UNSPECIFIED):
        primaries, transfer, _, full_range = code_points
        return ColourTags(primaries=primaries, transfer=transfer, full_range=bool(full_range), peak_nits=_peak(chunks))
    tags = _SRGB if b"sRGB" in chunks else _gamma_and_chromaticities(chunks)
    return replace(tags, icc=_profile(chunks[b"iCCP"])) if b"iCCP" in chunks else tags


def png_tags_of_header(header: bytes) -> ColourTags:
    return png_tags(io.BytesIO(header.removeprefix(SIGNATURE)))


def is_animated_png(path: Path) -> bool:
    """FFmpeg's own test takes an animation for a still when a long profile comes first."""
    with path.open("rb") as file:
        return file.read(len(SIGNATURE)) == SIGNATURE and any(_header_chunks(file, (b"acTL",)))


def _header_chunks(file: IO[bytes], names: tuple[bytes, ...]) -> Iterator[tuple[bytes, bytes]]:
    while len(head := file.read(8)) == 8 and head[4:] != b"IDAT":
        length = int.from_bytes(head[:4])
        if head[4:] in names and length <= _LARGEST_PROFILE:
            yield head[4:], file.read(length)
            length = 0
        file.seek(length + 4, io.SEEK_CUR)


def _gamma_and_chromaticities(chunks: dict[bytes, bytes]) -> ColourTags:
    inverse_gamma = int.from_bytes(chunks.get(b"gAMA", b"")[:4])
    tags = ColourTags(gamma=100_000 / inverse_gamma if inverse_gamma else None)
    if len(chunks.get(b"cHRM", b"")) != 32:
        return tags
    white, red, green, blue = ((x / 100_000, y / 100_000) for x, y in struct.iter_unpack(">ii", chunks[b"cHRM"]))
    return replace(tags, chromaticities=(red, green, blue, white))


def _profile(chunk: bytes) -> bytes:
    """Bytes that don't unpack are kept, to be reported like any other broken profile."""
    try:
        return zlib.decompressobj().decompress(chunk.partition(b"\0")[2][1:], _LARGEST_PROFILE)
    except zlib.error:
        return chunk


def _peak(chunks: dict[bytes, bytes]) -> float | None:
    content, display = chunks.get(b"cLLI", b"")[:4], chunks.get(b"mDCV", b"")[16:20]
    return (int.from_bytes(content) or int.from_bytes(display)) / 10_000 or None
