"""A file's sound as one unbroken run of stereo samples."""

from collections.abc import Iterator
from itertools import chain, dropwhile, groupby
from pathlib import Path
from typing import Any

import av
from av.filter import Graph

from fieldlight.arrays import Array
from fieldlight.media.streams.container import main_video_stream, open_container
from fieldlight.media.streams.seeking import must_skim
from fieldlight.media.streams.splices import spliced

SAMPLE_RATE = 48_000
_LEAD_SECONDS = 1.0


def audio_blocks(path: Path, origin: float, start: float, speed: float) -> Iterator[tuple[float, Array]]:
    """(video time of the first sample, (n, 2) float32) from a little before `start`, at `speed` but in tune."""
    with open_container(str(path), path) as container:
        time = None
        # A filter graph takes one kind of frame, and a broadcast changes kind between programmes.
        for _, run in groupby(_frames(container, path, origin, start), _kind):
            first = next(run)
            if time is None:
                time = (origin if first.time is None else first.time) - origin
            graph = _graph(first, speed, origin + time)
            for frame in chain([first], run, [None]):
                for samples in _filtered(graph, frame):
                    yield time, samples
                    time += len(samples) * speed / SAMPLE_RATE


def _kind(frame: av.AudioFrame) -> tuple[int, str, str]:
    return frame.sample_rate, frame.format.name, frame.layout.name


def _frames(container: Any, path: Path, origin: float, start: float) -> Iterator[av.AudioFrame]:
    sound, video = container.streams.best("audio"), main_video_stream(container, str(path))
    if start > _LEAD_SECONDS and not must_skim(container, path):
        container.seek(int((origin + start - _LEAD_SECONDS) * av.time_base))
    packets = spliced(container, video, container.demux(video, sound), sound)
    if start > 2 * _LEAD_SECONDS:
        wanted = origin + start - 2 * _LEAD_SECONDS
        packets = dropwhile(lambda packet: packet.pts is not None and packet.pts * packet.time_base < wanted, packets)
    for packet in chain(packets, [None]):
        try:
            frames = sound.codec_context.decode(packet)
        except av.FFmpegError:
            continue  # The resampler fills the hole with silence.
        for frame in frames:
            frame.time_base = sound.time_base
            yield frame


def _graph(frame: av.AudioFrame, speed: float, begins: float) -> Graph:
    """Its first sample belongs at `begins` seconds on the file's clock."""
    graph = Graph()
    source = graph.add_abuffer(
        sample_rate=frame.sample_rate, format=frame.format, layout=frame.layout, time_base=frame.time_base
    )
    anchor = "" if frame.pts is None else f":first_pts={round(begins * frame.sample_rate)}"
    # `async` makes the samples follow their time stamps, so that counting samples tells the time.
    steps = [
        ("aresample", f"{SAMPLE_RATE}:async=1:min_hard_comp=0.02{anchor}"),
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
