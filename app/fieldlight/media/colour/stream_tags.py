"""What a container says of a video stream, and what FFmpeg says of each frame's colour."""

import math
import re
from dataclasses import dataclass

import av
from av.container import InputContainer
from av.video.reformatter import ColorRange
from av.video.stream import VideoStream

from fieldlight.arrays import Size
from fieldlight.media.colour import dolby_vision
from fieldlight.media.colour.headers import HEADER_BYTES, Header, read_header
from fieldlight.media.colour.png_tags import png_tags_of_header
from fieldlight.media.colour.tags import UNSPECIFIED, ColourTags
from fieldlight.media.declarations import SideData
from fieldlight.media.filters import ffmpeg_log
from fieldlight.media.frames import NO_CROP, Crop, is_float, is_xyz

_CROP = re.compile(r"^ {6}Frame cropping: (\d+)/(\d+)/(\d+)/(\d+)$", re.I | re.M)
_RANGES: dict[int, bool] = {ColorRange.JPEG: True, ColorRange.MPEG: False}


@dataclass(frozen=True)
class StreamTags:
    crop: Crop = NO_CROP
    # These stand in for what FFmpeg reports.
    colour: ColourTags | None = None
    pixel_aspect: float | None = None
    codec: str = ""
    header: Header | None = None  # of the first frame
    dolby: dolby_vision.DolbyVision | None = None


def read_stream_tags(container: InputContainer, stream: VideoStream, first_packet: memoryview) -> StreamTags:
    decoder, summary = stream.codec_context, _summary(container, stream)
    # MP4's clean aperture, or Matroska's PixelCrop.
    crop = Crop(*map(int, found.groups())) if (found := _CROP.search(summary)) else NO_CROP
    # FFmpeg tags only an animated PNG's first frame, and drops chromaticities that it has no name for.
    colour = png_tags_of_header(decoder.extradata) if decoder.name == "apng" and decoder.extradata else None
    is_cropped_matroska = crop != NO_CROP and container.format.name.startswith("matroska")
    return StreamTags(
        crop,
        colour,
        _aspect_before_crop(stream, crop) if is_cropped_matroska else None,
        decoder.name,
        read_header(bytes(first_packet[:HEADER_BYTES])),
        dolby_vision.of_container(summary, _codec_tag(stream)),
    )


def frame_tags(frame: av.VideoFrame, side_data: SideData) -> ColourTags:
    if is_xyz(frame.format):
        return ColourTags()
    gamma = _png_gamma(frame)
    return ColourTags(
        icc=side_data.get("ICC_PROFILE"),
        primaries=frame.color_primaries,
        transfer=UNSPECIFIED if gamma else frame.color_trc,
        matrix=frame.colorspace,
        full_range=frame.format.name.startswith("yuvj") or _RANGES.get(frame.color_range),
        gamma=gamma,
        # OpenEXR's alpha always is, and no other format that FFmpeg reads has floats with alpha.
        is_premultiplied=is_float(frame.format),
    )


def _png_gamma(frame: av.VideoFrame) -> float | None:
    try:
        ratio = re.fullmatch(r"([1-9]\d*)/(\d+)", frame.metadata.get("gamma", ""))
    except UnicodeDecodeError:
        return None
    return int(ratio[2]) / int(ratio[1]) if ratio else None


def _aspect_before_crop(stream: VideoStream, crop: Crop) -> float | None:
    """mkvmerge leaves the display size of the whole picture beside a crop. Taken at its word, that would stretch."""
    kept = crop.remainder(Size(stream.width, stream.height))
    if min(kept) <= 0 or not stream.sample_aspect_ratio:
        return None
    own = float(stream.codec_context.sample_aspect_ratio or 1)
    shown = float(stream.sample_aspect_ratio) * kept.width / kept.height
    return own if math.isclose(shown, own * stream.width / stream.height, rel_tol=0.002) else None


def _codec_tag(stream: VideoStream) -> str:
    try:
        return stream.codec_tag
    except UnicodeDecodeError:
        return ""


def _summary(container: InputContainer, stream: VideoStream) -> str:
    """What FFmpeg prints about a stream. PyAV shows a container's side data nowhere else."""
    if not container.format.name.startswith(("mov", "matroska", "mpegts")):
        return ""
    with ffmpeg_log():
        summary: str = container.dumps_format()  # type: ignore[attr-defined]
    sections = re.split(r"^ +Stream #0:", summary, flags=re.M)[1:]
    return next((section for section in sections if re.match(rf"{stream.index}\D", section)), "")
