"""One pass through a video stream: its packets, and from them frames with sound time stamps, in spite of damage."""

import logging
import math
from collections.abc import Iterator
from typing import Any

import av
from av.container import InputContainer
from av.video.stream import VideoStream

from fieldlight import limits
from fieldlight.media.declarations import Declarations
from fieldlight.media.streams.splices import may_jump, spliced
from fieldlight.media.streams.stamps import StampSorter

_log = logging.getLogger(__name__)

# FFmpeg's own VP8 and VP9 decoders drop the alpha channel.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
_FRAME_THREADS_ABOVE = 1280 * 720


class Damage:
    """It is skipped, with one warning for a pass."""

    def __init__(self, name: str) -> None:
        self._name, self._has_warned = name, False

    def warn(self, problem: str) -> None:
        if not self._has_warned:
            _log.warning("%s is %s; using the frames that can be read", self._name, problem)
        self._has_warned = True


def read_packets(container: InputContainer, stream: VideoStream, damage: Damage) -> Iterator[Any]:
    return spliced(container, stream, _demux(container, stream, damage))


def _demux(container: InputContainer, stream: VideoStream, damage: Damage) -> Iterator[Any]:
    last_stamps: dict[int, int] = {}  # by stream
    try:
        for packet in container.demux():
            if packet.pts is not None:
                index = packet.stream_index
                last_stamps[index] = max(last_stamps.get(index, 0), packet.pts + (packet.duration or 0))
            yield packet
    except (av.FFmpegError, IndexError) as error:
        damage.warn(f"damaged or truncated ({error})")
    end = max(
        (float(stamp * (container.streams[index].time_base or 0)) for index, stamp in last_stamps.items()), default=0
    )
    # A broadcast format promises nothing: its length is a guess from its last stamps.
    promised = 0 if may_jump(container) else (container.duration or 0) / av.time_base
    if end and end < promised - max(0.25, 2 / float(stream.average_rate or 25)):
        damage.warn(f"truncated: it ends at {end:.2f} s of {promised:.2f} s")


def decode_frames(
    stream: VideoStream, packets: Iterator[Any], damage: Damage, declarations: Declarations
) -> Iterator[av.VideoFrame]:
    """Every frame that can be decoded."""
    decoder, sorter = _decoder(stream), StampSorter()
    first_aspect = 0.0

    def decode(packet: Any) -> list[av.VideoFrame]:
        try:
            frames = decoder.decode(packet)
        except av.FFmpegError as error:
            damage.warn(f"damaged or truncated ({error.strerror})")
            return []
        if (packet is not None and packet.is_corrupt) or any(frame.is_corrupt for frame in frames):
            damage.warn("damaged or truncated")
        return frames

    for packet in packets:
        if packet.pts is not None and decoder.has_b_frames and not packet.is_discard:
            sorter.expect(packet.pts)
        frames = decode(packet)
        if frames and frames[-1].key_frame:
            aspect = decoder.width / max(decoder.height, 1) * float(decoder.sample_aspect_ratio or 1)
            first_aspect = first_aspect or aspect
            if not math.isclose(aspect, first_aspect, rel_tol=0.05):
                declarations.declare("change of aspect")
        yield from sorter.sorted(frames)
    yield from sorter.sorted(decode(None))
    yield from sorter.rest()


def _decoder(stream: VideoStream) -> Any:
    decoder: Any = stream.codec_context
    has_alpha = any(key.casefold() == "alpha_mode" and value == "1" for key, value in stream.metadata.items())
    if has_alpha and _ALPHA_DECODERS.get(decoder.name) in av.codecs_available:
        decoder = av.CodecContext.create(_ALPHA_DECODERS[decoder.name], "r")
        # VP8 and VP9 leave these to the container.
        decoder.color_primaries, decoder.color_trc = stream.color_primaries, stream.color_trc
    decoder.options = {"max_pixels": str(limits.PICTURE_PIXELS)}
    # One thread decodes small video fast enough, and for less work in all.
    if stream.width * stream.height > _FRAME_THREADS_ABOVE:
        decoder.thread_type = "AUTO"
    return decoder
