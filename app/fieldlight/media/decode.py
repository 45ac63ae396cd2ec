"""One pass through a video stream: frames with sound time stamps, deinterlaced, in spite of damage."""

import logging
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
from av.container import InputContainer
from av.filter import Graph
from av.video.stream import VideoStream

from fieldlight import limits

_log = logging.getLogger(__name__)

Timed = tuple[av.VideoFrame, float]

# FFmpeg's own VP8 and VP9 decoders drop the alpha channel.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
_FRAME_THREADS_ABOVE = 1280 * 720
_LONGEST_BROADCAST_GAP = 10.0


def decode_frames(container: InputContainer, stream: VideoStream, name: str) -> Iterator[av.VideoFrame]:
    """Every frame that can be decoded. Damage is skipped, with one warning."""
    decoder = _decoder(stream)
    warned = False
    end = 0.0

    def warn(problem: str) -> None:
        nonlocal warned
        if not warned:
            _log.warning("%s is %s; using the frames that can be read", name, problem)
        warned = True

    def decode(packet: Any) -> list[av.VideoFrame]:
        try:
            frames = decoder.decode(packet)
        except av.FFmpegError as error:
            warn(f"damaged or truncated ({error.strerror})")
            return []
        if (packet is not None and packet.is_corrupt) or any(frame.is_corrupt for frame in frames):
            warn("damaged or truncated")
        return frames

    try:
        for packet in container.demux():
            if packet.pts is not None and packet.time_base:
                end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
            if packet.stream_index == stream.index and packet.size:
                yield from decode(packet)
    except (av.FFmpegError, IndexError) as error:
        warn(f"damaged or truncated ({error})")
    yield from decode(None)
    promised = (container.duration or 0) / av.time_base
    if end and end < promised - max(0.25, 2 / float(stream.average_rate or 25)):
        warn(f"truncated: it ends at {end:.2f} s of {promised:.2f} s")


def _decoder(stream: VideoStream) -> Any:
    decoder: Any = stream.codec_context
    has_alpha = any(key.casefold() == "alpha_mode" and value == "1" for key, value in stream.metadata.items())
    if has_alpha and _ALPHA_DECODERS.get(decoder.name) in av.codecs_available:
        decoder = av.CodecContext.create(_ALPHA_DECODERS[decoder.name], "r")
    decoder.options = {"max_pixels": str(limits.PICTURE_PIXELS)}
    # One thread decodes small video fast enough, and for less work in all.
    if stream.width * stream.height > _FRAME_THREADS_ABOVE:
        decoder.thread_type = "AUTO"
    return decoder


def with_times(
    frames: Iterator[av.VideoFrame], time_base: float, origin: float, rate: float, may_jump: bool
) -> Iterator[Timed]:
    """Seconds from `origin`, always rising. A stamp that is missing or steps back is replaced.

    `may_jump` is for broadcast streams, where a long step forward is a splice and not a pause.
    """
    previous: float | None = None
    step = 1 / rate
    for frame in frames:
        expected = 0.0 if previous is None else previous + step
        time = expected if frame.pts is None else frame.pts * time_base - origin
        jumped = may_jump and time > expected + _LONGEST_BROADCAST_GAP
        if previous is not None and (time <= previous + 1e-9 or jumped):
            origin += time - expected
            time = expected
        previous, step = time, (frame.duration or 0) * time_base or 1 / rate
        yield frame, time


def deinterlaced(frames: Iterator[Timed]) -> Iterator[Timed]:
    """One progressive frame for each frame, through FFmpeg's bwdif from the first interlaced one on."""
    graph: Graph | None = None
    shape: tuple[int, int, str] | None = None
    times: deque[float] = deque()

    def push(into: Graph, frame: av.VideoFrame | None) -> Iterator[Timed]:
        into.vpush(frame)
        while times:
            try:
                result = into.vpull()
            except (av.BlockingIOError, av.EOFError):
                return
            yield result, times.popleft()

    for index, (frame, time) in enumerate(frames):
        if graph and shape != (frame.width, frame.height, frame.format.name):
            yield from push(graph, None)
            graph = None
        if graph is None and frame.interlaced_frame and min(frame.width, frame.height) >= 8:
            graph, shape = _bwdif(frame), (frame.width, frame.height, frame.format.name)
        if graph is None:
            yield frame, time
        else:
            times.append(time)
            frame.pts = index
            yield from push(graph, frame)
    if graph:
        yield from push(graph, None)


def _bwdif(frame: av.VideoFrame) -> Graph:
    graph = Graph()
    source = graph.add_buffer(width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1))
    graph.link_nodes(source, graph.add("bwdif", "mode=send_frame:deint=interlaced"), graph.add("buffersink"))
    graph.configure()
    return graph
