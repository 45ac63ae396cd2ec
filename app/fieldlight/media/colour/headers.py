"""What the header of a DPX, OpenEXR or PNG picture says, and FFmpeg's decoder doesn't pass on."""

import struct
from dataclasses import dataclass, replace

from fieldlight.media.colour import png_tags
from fieldlight.media.colour.tags import UNSPECIFIED, Chromaticities, ColourTags
from fieldlight.media.picture import Orientation

HEADER_BYTES = 1 << 16
# By SMPTE ST 268's codes, which give the way that a line runs, and then the way that lines follow each other.
DPX_ORIENTATIONS = {
    1: Orientation(False, True, False),
    2: Orientation(False, False, True),
    3: Orientation(False, True, True),
    4: Orientation(True, False, False),
    5: Orientation(True, True, False),
    6: Orientation(True, False, True),
    7: Orientation(True, True, True),
}
_DPX_BYTE_ORDERS = {b"SDPX": ">", b"XPDS": "<"}
_CREATOR, _ORIENTATION, _TRANSFER = 160, 768, 801
_PRINTING_DENSITY, _LINEAR, _LOGARITHMIC, _ACADEMY_DENSITY = 1, 2, 3, 13
_EXR = b"\x76\x2f\x31\x01"
_EXR_CHROMATICITIES = b"chromaticities\0chromaticities\0\x20\0\0\0"


@dataclass(frozen=True)
class Header:
    orientation: Orientation | None = None
    chromaticities: Chromaticities | None = None
    is_film_log: bool = False
    # A key of `DECISIONS`, where the header's transfer is not taken at its word.
    doubt: str | None = None

    def amend(self, tags: ColourTags) -> ColourTags:
        transfer = UNSPECIFIED if self.doubt else tags.transfer
        return replace(tags, transfer=transfer, chromaticities=self.chromaticities, is_film_log=self.is_film_log)


def read_header(head: bytes) -> Header | None:
    """From the first `HEADER_BYTES` of a picture, which may be a file or a frame of a video."""
    if head[:4] in _DPX_BYTE_ORDERS and len(head) > _TRANSFER:
        return _dpx_header(head)
    if head.startswith(png_tags.SIGNATURE):
        return Header(chromaticities=png_tags.png_tags_of_header(head).chromaticities)
    if head.startswith(_EXR) and len(values := head.partition(_EXR_CHROMATICITIES)[2][:32]) == 32:
        red, green, blue, white = struct.iter_unpack("<ff", values)
        return Header(chromaticities=(red, green, blue, white))
    return None


def _dpx_header(head: bytes) -> Header:
    (orientation,) = struct.unpack_from(f"{_DPX_BYTE_ORDERS[head[:4]]}H", head, _ORIENTATION)
    transfer, doubt = head[_TRANSFER], None
    if transfer in (_LOGARITHMIC, _ACADEMY_DENSITY):
        doubt = "unnamed log"
    elif transfer == _LINEAR and head.startswith(b"Lavc", _CREATOR):
        doubt = "FFmpeg's linear DPX"
    is_film_log = transfer in (_PRINTING_DENSITY, _LOGARITHMIC, _ACADEMY_DENSITY)
    return Header(DPX_ORIENTATIONS.get(orientation), is_film_log=is_film_log, doubt=doubt)
