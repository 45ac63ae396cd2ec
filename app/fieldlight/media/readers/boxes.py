"""The boxes of a HEIF or AVIF file that say how to show it. The decoders' bindings hide them."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from fieldlight.arrays import Array
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import UPRIGHT, Orientation
from fieldlight.media.readers.decoded import Decoded, unreadable

Box = tuple[bytes, memoryview]

_VERSION_AND_FLAGS = 4
_VISUAL_SAMPLE_ENTRY = 78
_UNREAD_MATRICES = {10: "constant-luminance BT.2020", 11: "SMPTE ST 2085", 13: "constant-luminance", 14: "ICtCp"}


class Track(NamedTuple):
    number: int
    is_alpha: bool
    is_premultiplied: bool
    properties: list[Box]


def boxes(data: memoryview) -> Iterator[Box]:
    while len(data) >= 8:
        size, kind = struct.unpack_from(">I4s", data)
        header = 16 if size == 1 else 8
        size = int.from_bytes(data[8:16]) if size == 1 else size or len(data)
        if size < header:
            return
        yield kind, data[header:size]
        data = data[size:]


def find(data: memoryview, *path: bytes) -> memoryview:
    """The content of the first box on that path, empty if there is none."""
    for wanted in path:
        data = next((content for kind, content in boxes(data) if kind == wanted), data[:0])
    return data


def readable_properties(data: bytes, name: str) -> list[Box]:
    """The primary image's, unless its matrix must be refused."""
    properties = _primary_properties(memoryview(data))
    check_matrix(properties, name)
    return properties


def _primary_properties(file: memoryview) -> list[Box]:
    """A grid's own properties come first, then what its first tile adds about depth and colour."""
    meta = find(file, b"meta")[_VERSION_AND_FLAGS:]
    primary = int.from_bytes(find(meta, b"pitm")[_VERSION_AND_FLAGS:])
    own = _item_properties(meta, primary)
    references = find(meta, b"iref")
    width = 4 if references and references[0] else 2
    for kind, link in boxes(references[_VERSION_AND_FLAGS:]):
        if kind == b"dimg" and int.from_bytes(link[:width]) == primary:
            tile = _item_properties(meta, int.from_bytes(link[width + 2 : 2 * width + 2]))
            missing = {b"av1C", b"colr"} - dict(own).keys()
            return own + [box for box in tile if box[0] in missing]
    return own


def _item_properties(meta: memoryview, item: int) -> list[Box]:
    properties = list(boxes(find(meta, b"iprp", b"ipco")))
    table = find(meta, b"iprp", b"ipma")
    item_width, index_width = 4 if table[0] else 2, 1 + (table[3] & 1)
    at = 8
    while at < len(table):
        first = at + item_width + 1
        end = first + table[first - 1] * index_width
        if int.from_bytes(table[at : first - 1]) == item:
            # The top bit marks a property as essential.
            mask = (1 << 8 * index_width - 1) - 1
            indices = (int.from_bytes(table[i : i + index_width]) & mask for i in range(first, end, index_width))
            return [properties[index - 1] for index in indices if index]
        at = end
    return []


def tracks(file: memoryview) -> Iterator[Track]:
    """The tracks of an image sequence, without thumbnails and depth maps."""
    for kind, track in boxes(find(file, b"moov")):
        handler = bytes(find(track, b"mdia", b"hdlr")[8:12]) if kind == b"trak" else b""
        if handler not in (b"pict", b"vide", b"auxv") or find(track, b"tref", b"thmb"):
            continue
        header = find(track, b"tkhd")
        (number,) = struct.unpack_from(">I", header, 20 if header[0] else 12)
        _, entry = next(boxes(find(track, b"mdia", b"minf", b"stbl", b"stsd")[8:]))
        properties = list(boxes(entry[_VISUAL_SAMPLE_ENTRY:]))
        is_auxiliary = bool(find(track, b"tref", b"auxl"))
        purpose = bytes(dict(properties).get(b"auxi", b"alpha"))
        if not is_auxiliary or b"alpha" in purpose or b"auxid:1" in purpose:
            yield Track(number, is_auxiliary, bool(find(track, b"tref", b"prem")), properties)


def check_matrix(properties: list[Box], name: str) -> None:
    """The decoders would refuse these matrices without saying why, or take them for another."""
    for kind, content in properties:
        is_nclx = kind == b"colr" and bytes(content[:4]) == b"nclx"
        if is_nclx and (matrix := _UNREAD_MATRICES.get(int.from_bytes(content[8:10]))):
            raise unreadable(name, f"a picture with the {matrix} matrix", "Save it again as RGB, or as BT.2020 YCbCr")


def colour_tags(properties: list[Box]) -> ColourTags:
    """For samples that the decoder has made into full-range RGB."""
    tags = ColourTags()
    for kind, content in properties:
        if kind == b"colr" and bytes(content[:4]) == b"nclx":
            primaries, transfer = struct.unpack_from(">HH", content, 4)
            tags = replace(tags, primaries=primaries, transfer=transfer)
        elif kind == b"colr" and bytes(content[:4]) in (b"prof", b"rICC"):
            tags = replace(tags, icc=bytes(content[4:]))
        elif kind == b"clli":
            tags = replace(tags, peak_nits=int.from_bytes(content[:2]) or tags.peak_nits)
        elif kind == b"mdcv":
            tags = replace(tags, peak_nits=tags.peak_nits or int.from_bytes(content[16:20]) / 10_000 or None)
    return tags


def as_shown(samples: Array, tags: ColourTags, properties: list[Box]) -> Decoded:
    """Cropped, then turned, then mirrored. EXIF's orientation only repeats these, and doesn't count."""
    found = dict(properties)
    if b"clap" in found:
        samples = _clean_aperture(samples, found[b"clap"])
    transpose, flip_x, flip_y = UPRIGHT
    for _ in range(found[b"irot"][0] & 3 if b"irot" in found else 0):  # Quarter turns, anticlockwise.
        transpose, flip_x, flip_y = not transpose, flip_y, not flip_x
    if b"imir" in found:
        flip_x, flip_y = (not flip_x, flip_y) if found[b"imir"][0] & 1 else (flip_x, not flip_y)
    return Decoded(samples, tags, Orientation(transpose, flip_x, flip_y))


def _clean_aperture(samples: Array, box: memoryview) -> Array:
    """The box gives a size, and an offset from the centre. One that doesn't fit is ignored, as in browsers."""
    numbers = struct.unpack_from(">8i", box)
    if 0 in numbers[1::2]:
        return samples
    width, height, right, down = (Fraction(*numbers[i : i + 2]) for i in range(0, 8, 2))
    rows, columns = samples.shape[:2]
    left, top = int(right + (columns - width) / 2), int(down + (rows - height) / 2)
    if min(left, top) < 0 or min(width, height) < 1 or left + width > columns or top + height > rows:
        return samples
    return samples[top : top + round(height), left : left + round(width)]
