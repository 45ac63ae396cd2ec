"""Animated AVIF and HEIF, whose frames are a video track that FFmpeg decodes."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, repeat

import av
import numpy as np
from av.container import InputContainer
from av.video.reformatter import Interpolation, VideoReformatter
from av.video.stream import VideoStream

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.media.colour.tags import UNSPECIFIED
from fieldlight.media.readers import boxes
from fieldlight.media.readers.decoded import USUAL_DELAY, Animation, Frames, full_scale
from fieldlight.media.streams.container import open_container

_ACCURATE = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT


def read_animation(data: bytes, name: str) -> Animation | None:
    tracks = list(boxes.tracks(memoryview(data)))
    colour = next((track for track in tracks if not track.is_alpha), None)
    if colour is None:
        return None
    boxes.check_matrix(colour.properties, name)
    alpha = next((track for track in tracks if track.is_alpha), None)
    with open_container(name, io.BytesIO(data)) as container:
        stream = _stream(container, colour)
        limits.check_picture_size(stream.width, stream.height, name)
        packets = (packet for packet in container.demux(stream) if packet.size and not packet.is_discard)
        timed = sorted((packet.pts or 0, float((packet.duration or 0) * packet.time_base)) for packet in packets)
    return Animation([delay or USUAL_DELAY for _, delay in timed], partial(_frames_from, data, name, colour, alpha))


def _stream(container: InputContainer, track: boxes.Track) -> VideoStream:
    """FFmpeg lists the still items first, under numbers that the tracks may share."""
    return [stream for stream in container.streams.video if stream.id == track.number][-1]


def _decode(data: bytes, name: str, track: boxes.Track, first: int) -> Iterator[av.VideoFrame]:
    with open_container(name, io.BytesIO(data)) as container:
        yield from islice(container.decode(_stream(container, track)), first, None)


def _frames_from(data: bytes, name: str, colour: boxes.Track, alpha: boxes.Track | None, first: int) -> Frames:
    tags = replace(boxes.colour_tags(colour.properties), is_premultiplied=colour.is_premultiplied)
    mattes = _decode(data, name, alpha, first) if alpha else repeat(None)
    scaler = VideoReformatter()
    for frame, matte in zip(_decode(data, name, colour, first), mattes, strict=False):
        if (tags.primaries, tags.transfer) == (UNSPECIFIED, UNSPECIFIED):
            tags = replace(tags, primaries=frame.color_primaries, transfer=frame.color_trc)
        layout = "rgb48le" if frame.format.components[0].bits > 8 else "rgb24"
        samples: Array = scaler.reformat(frame, format=layout, interpolation=_ACCURATE).to_ndarray()
        if matte:
            samples = np.dstack([samples, _first_plane(matte)])
        yield boxes.as_shown(samples, tags, colour.properties)


def _first_plane(frame: av.VideoFrame) -> Array:
    plane, bits = frame.planes[0], frame.format.components[0].bits
    rows = np.frombuffer(bytes(plane), "<u2" if bits > 8 else np.uint8).reshape(plane.height, -1)
    return full_scale(rows[:, : plane.width], bits)
