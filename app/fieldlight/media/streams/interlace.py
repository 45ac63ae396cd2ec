"""Interlaced video as progressive frames, one for each pair of fields."""

from collections import deque
from collections.abc import Iterator

import av
from av.filter import Graph

from fieldlight.media.filters import filter_chain, filtered
from fieldlight.media.streams.stamps import Timed

# By FFmpeg's AVFieldOrder. Its header describes 4 and 5 the other way round, but this is how files use them.
FIELD_ORDERS = {2: "tff", 3: "bff", 4: "tff", 5: "bff"}
# Their decoders give each field as a picture, and flag no other picture as interlaced.
FIELDS_AS_PICTURES = ("hevc", "vvc")
_SMALLEST_SIDE = 8


def is_top_field(field: av.VideoFrame) -> bool:
    """PyAV hides the flag, but a filter can select by it."""
    try:
        filtered(filter_chain(field, "select=eq(interlace_type,TOPFIRST)"), field)
    except av.BlockingIOError:
        return False
    return True


def woven(pictures: Iterator[av.VideoFrame], top_first: bool) -> Iterator[av.VideoFrame]:
    """Separately coded fields as interlaced frames. Pairs go by parity, so no seek or lost field shifts them."""
    first: av.VideoFrame | None = None
    for picture in pictures:
        is_second = picture.interlaced_frame and is_top_field(picture) != top_first
        if first:
            yield _weave(first, picture if is_second and _shape(first) == _shape(picture) else first, top_first)
        if not picture.interlaced_frame:
            yield picture
        first = picture if picture.interlaced_frame and not is_second else None
    if first:
        yield _weave(first, first, top_first)


def _weave(first: av.VideoFrame, second: av.VideoFrame, top_first: bool) -> av.VideoFrame:
    filters = ("weave=top", "setfield=tff") if top_first else ("weave=bottom", "setfield=bff")
    frame = filtered(filter_chain(first, *filters), first, second)
    frame.pts, frame.duration = first.pts, 2 * (first.duration or 0)
    return frame


def deinterlaced(frames: Iterator[Timed], field_order: str | None = None) -> Iterator[Timed]:
    """Through FFmpeg's bwdif, from the first interlaced frame on. With `field_order`, every frame is interlaced."""
    marking = [f"setfield={field_order}"] if field_order else []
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
        if graph and shape != _shape(frame):
            yield from push(graph, None)
            graph = None
        if graph is None and (field_order or frame.interlaced_frame) and min(_shape(frame)[:2]) >= _SMALLEST_SIDE:
            graph = filter_chain(frame, *marking, "bwdif=mode=send_frame:deint=interlaced", threads=0)
            shape = _shape(frame)
        if graph is None:
            yield frame, time
        else:
            times.append(time)
            frame.pts = index
            yield from push(graph, frame)
    if graph:
        yield from push(graph, None)


def _shape(frame: av.VideoFrame) -> tuple[int, int, str]:
    return frame.width, frame.height, frame.format.name
