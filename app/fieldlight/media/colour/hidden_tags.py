"""A frame's chroma siting and alpha mode, which PyAV has no properties for, and the siting of untagged video."""

import re
from typing import NamedTuple

import av

from fieldlight.media.filters import ffmpeg_log, filter_chain, filtered

# Where a chroma sample lies among the luma samples that it covers: 0 is on the first, and 1 on the last.
SITES = {
    "left": (0.0, 0.5),
    "center": (0.5, 0.5),
    "topleft": (0.0, 0.0),
    "top": (0.5, 0.0),
    "bottomleft": (0.0, 1.0),
    "bottom": (0.5, 1.0),
}
# These follow JPEG and H.261. All others follow studio video (ITU-R BT.601) and MPEG-2, whose chroma lies left.
_CENTRED_CODECS = re.compile(r".*jpe?g(b|ls)?|amv|webp|tiff|mpeg1video|h26[13].?|flv|theora|vp[3-8].?|libvpx")
_CENTRED_FORMATS = re.compile(r"yuvj.*|yuv410p")


class HiddenTags(NamedTuple):
    siting: str | None = None  # a key of SITES
    is_premultiplied: bool = False


def hidden_tags(frame: av.VideoFrame) -> HiddenTags:
    """Too slow for every frame: ask once for a stream."""
    graph = filter_chain(frame, "sidedata=delete", "showinfo=checksum=0")
    with ffmpeg_log() as lines:
        filtered(graph, frame)
    words = "".join(text for _, author, text in lines if "showinfo" in author).split()
    return HiddenTags(
        next((name for name in SITES if f"cl:{name}" in words), None), "alpha_mode:premultiplied" in words
    )


def untagged_siting(codec: str, pixel_format: str) -> str:
    return "center" if _CENTRED_CODECS.fullmatch(codec) or _CENTRED_FORMATS.fullmatch(pixel_format) else "left"
