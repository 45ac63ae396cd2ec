"""FFmpeg's filters, and its log, which is the only place where PyAV shows some of a file's tags."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import av
import av.logging
from av.filter import Graph

_log_level_lock = threading.Lock()


def filter_chain(frame: av.VideoFrame, *filters: str, threads: int = 1) -> Graph:
    """For frames like this one. Filters are written as on FFmpeg's command line, and 0 threads means all."""
    graph = Graph()
    graph.threads = threads
    source = graph.add_buffer(width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1))
    nodes = [graph.add(name, settings) for name, _, settings in (text.partition("=") for text in filters)]
    graph.link_nodes(source, *nodes, graph.add("buffersink")).configure()
    return graph


def filtered(graph: Graph, *frames: av.VideoFrame) -> av.VideoFrame:
    for frame in frames:
        graph.vpush(frame)
    return graph.vpull()


@contextmanager
def ffmpeg_log() -> Iterator[list[tuple[int, str, str]]]:
    """The level, author and text of what FFmpeg prints meanwhile. The level is the whole process's, so be brief."""
    with _log_level_lock, av.logging.Capture(local=False) as lines:
        level = av.logging.get_level()
        av.logging.set_level(av.logging.INFO)
        try:
            yield lines
        finally:
            av.logging.set_level(level)
