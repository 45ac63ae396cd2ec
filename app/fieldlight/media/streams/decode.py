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
from fieldlight.media.streams.seeking import from_key_frame
from fieldlight.media.streams.splices import may_jump, spliced
from fieldlight.media.streams.stamps import StampSorter, Timed

_log = logging.getLogger(__name__)

# FFmpeg's own VP8 and VP9 decoders drop the alpha channel.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
_FRAME_THREADS_ABOVE = 1280 * 720


def decode_frames(
    container: InputContainer, stream: VideoStream, name: str, skim_to: int | None = None
) -> Iterator[av.VideoFrame]:
    """Every frame that can be decoded, or those from the key frame before the stamp `skim_to`.

    Damage is skipped, with one warning.
    """
    decoder, sorter = _decoder(stream), StampSorter()
    warned = False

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

    def demux() -> Iterator[Any]:
        last_stamps: dict[int, int] = {}  # by stream
        try:
            for packet in container.demux():
                if packet.pts is not None:
                    index = packet.stream_index
                    last_stamps[index] = max(last_stamps.get(index, 0), packet.pts + (packet.duration or 0))
                yield packet
        except (av.FFmpegError, IndexError) as error:
            warn(f"damaged or truncated ({error})")
        end = max(
            (float(stamp * (container.streams[index].time_base or 0)) for index, stamp in last_stamps.items()),
            default=0,
        )
        # A broadcast format promises nothing: its length is a guess from its last stamps.
        promised = 0 if may_jump(container) else (container.duration or 0) / av.time_base
        if end and end < promised - max(0.25, 2 / float(stream.average_rate or 25)):
            warn(f"truncated: it ends at {end:.2f} s of {promised:.2f} s")

    packets = spliced(container, stream, demux())
    for packet in packets if skim_to is None else from_key_frame(packets, skim_to):
        if packet.pts is not None and decoder.has_b_frames and not packet.is_discard:
            sorter.expect(packet.pts)
        yield from sorter.sorted(decode(packet))
    yield from sorter.sorted(decode(None))
    yield from sorter.rest()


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
