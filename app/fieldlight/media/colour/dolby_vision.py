"""Whether a Dolby Vision stream has a base layer that can be shown without Dolby's own processing."""

import re
import struct
from typing import NamedTuple

from fieldlight.media.declarations import SideData

_RECORD = re.compile(
    r"^ {6}DOVI configuration record: .*profile: (\d+),.* bl flag: (\d), compatibility id: (\d+)", re.M
)
_WITHOUT_BASE = (1, 3, 5)
# These have a base layer by definition, though early files leave their compatibility at 0.
_WITH_BASE = (0, 2, 4, 6, 7, 8, 9)
# The sample entries that MP4 keeps for streams without a base layer.
_OWN_CODEC_TAGS = ("dvh1", "dvhe", "dva1", "dvav", "dav1")
_RPU_PROFILE = 4  # its place in FFmpeg's AVDOVIRpuDataHeader


class DolbyVision(NamedTuple):
    name: str
    has_base_layer: bool
    is_certain: bool = True  # If not, the frames know better.


def of_container(summary: str, codec_tag: str) -> DolbyVision | None:
    """From FFmpeg's printed summary of a stream."""
    if not (record := _RECORD.search(summary)):
        return DolbyVision("Dolby Vision", False, is_certain=False) if codec_tag in _OWN_CODEC_TAGS else None
    profile, has_base, compatibility = map(int, record.groups())
    name = f"Dolby Vision profile {profile}"
    if profile in _WITHOUT_BASE or not has_base:
        return DolbyVision(name, False)
    if compatibility:
        return DolbyVision(f"{name}.{compatibility}", True)
    return DolbyVision(name, True, is_certain=False) if profile in _WITH_BASE else DolbyVision(name, False)


def of_frame(side_data: SideData, container: DolbyVision | None) -> DolbyVision | None:
    """A raw or remuxed stream has only each frame's RPU, whose own profile is 0 where the pixels are Dolby's IPT."""
    if container and container.is_certain:
        return container
    if not (metadata := side_data.get("DOVI_METADATA")):
        return container
    (header,) = struct.unpack_from("N", metadata)
    is_ipt = metadata[header + _RPU_PROFILE] == 0
    return DolbyVision("Dolby Vision coded as in profile 5", False) if is_ipt else DolbyVision("Dolby Vision", True)
