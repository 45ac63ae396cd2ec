"""A file's sound as one unbroken run of stereo samples."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import av
from av.filter import Graph

from fieldlight.arrays import Array
from fieldlight.media.container import open_container

SAMPLE_RATE = 48_000
_LEAD_SECONDS = 1.0


def audio_blocks(path: Path, origin: float, start: float, speed: float) -> Iterator[tuple[float, Array]]:
    """(video time of the first sample, (n, 2) float32) from a little before `start`, at `speed` but in tune."""
    with open_container(str(path), path) as container:
        stream: Any = container.streams.best("audio")
        if start > _LEAD_SECONDS:
            container.seek(int((origin + start - _LEAD_SECONDS) * av.time_base))
        graph, time = None, 0.0
        for frame in _frames(container, stream):
            if graph is None:
                time = (origin if frame.time is None else frame.time) - origin
                if time + 2 * _LEAD_SECONDS < start:
                    continue
                graph = _graph(frame, speed)
            for samples in _filtered(graph, frame):
                yield time, samples
                time += len(samples) * speed / SAMPLE_RATE
        for samples in _filtered(graph, None) if graph else ():
            yield time, samples
            time += len(samples) * speed / SAMPLE_RATE


def _frames(container: Any, stream: Any) -> Iterator[av.AudioFrame]:
    for packet in container.demux(stream):
        try:
            yield from packet.decode()
        except av.InvalidDataError:
            continue  # The resampler fills the hole with silence.


def _graph(frame: av.AudioFrame, speed: float) -> Graph:
    graph = Graph()
    source = graph.add_abuffer(
        sample_rate=frame.sample_rate, format=frame.format, layout=frame.layout, time_base=frame.time_base
    )
    # `async` makes the samples follow their time stamps, so that counting samples tells the time.
    steps = [
        ("aresample", f"{SAMPLE_RATE}:async=1:min_hard_comp=0.02"),
        ("aformat", "sample_fmts=flt:channel_layouts=stereo"),
    ]
    # One atempo goes down to half speed.
    stages = 0 if speed == 1 else 1 if speed >= 0.5 else 2
    steps += [("atempo", str(speed ** (1 / stages))) for _ in range(stages)]
    graph.link_nodes(source, *(graph.add(*step) for step in steps), graph.add("abuffersink")).configure()
    return graph


def _filtered(graph: Graph, frame: av.AudioFrame | None) -> Iterator[Array]:
    graph.push(frame)
    while True:
        try:
            yield graph.pull().to_ndarray().reshape(-1, 2)
        except (av.BlockingIOError, av.EOFError):
            return
