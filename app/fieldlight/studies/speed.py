"""How fast a method runs, with every field read back."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import PICTURES_AHEAD, Engine
from fieldlight.engine.gpu_fields import read_back
from fieldlight.gpu.context import Activity

_WARM_UP_FRAMES = 2
_PROFILED_FRAMES = 3
_REPEATS_OF_A_SHORT_INPUT = 30


@dataclass(frozen=True)
class Speed:
    pipeline: str
    size: str
    renderer: str
    frames: int
    ms_per_frame: float
    host_ms_per_frame: float  # processor time of the calling thread, which a faster GPU doesn't shorten
    draws_per_frame: float
    blocking_reads_per_frame: float
    ms_by_pass: dict[str, float]


class _Tally(NamedTuple):
    frames: int
    draws: int
    blocking_reads: int
    seconds: float
    host_seconds: float

    @classmethod
    def of(cls, activity: Activity) -> "_Tally":
        return cls(activity.frames, activity.draws, activity.blocking_reads, time.perf_counter(), time.thread_time())


def _lengthened(cycles: Iterator[Cycle], fewest: int) -> Iterator[Cycle]:
    count = 0
    for last in cycles:
        count += 1
        yield last
    if 0 < count < fewest:
        # Copies, since the engine would skip the work for a picture that it has already.
        for repeat in range(1, 1 + _REPEATS_OF_A_SHORT_INPUT):
            yield replace(last, picture=replace(last.picture), number=last.number + repeat)


def time_engine(engine: Engine, cycles: Iterator[Cycle]) -> Speed:
    """The first frames compile the shaders and the next few time each pass alone; the rest give the speed."""
    gpu, activity = engine.gpu, engine.gpu.activity
    untimed = _WARM_UP_FRAMES + _PROFILED_FRAMES
    stream = read_back(gpu, engine.run(_lengthened(cycles, untimed + PICTURES_AHEAD + 1)))
    size, *_ = [fields.size for fields, _ in islice(stream, _WARM_UP_FRAMES)]
    by_pass = activity.seconds_by_pass = defaultdict[str, float](float)
    try:
        sum(1 for _ in islice(stream, _PROFILED_FRAMES))
    finally:
        activity.seconds_by_pass = None
    first = last = _Tally.of(activity)
    frames = untimed
    for _ in stream:
        frames += 1
        # The last cycles take no picture in, and do only part of a step.
        if activity.frames > last.frames:
            last = _Tally.of(activity)
    timed = last.frames - first.frames
    return Speed(
        engine.method.name,
        str(size),
        gpu.renderer,
        frames,
        1000 * (last.seconds - first.seconds) / timed,
        1000 * (last.host_seconds - first.host_seconds) / timed,
        (last.draws - first.draws) / timed,
        (last.blocking_reads - first.blocking_reads) / timed,
        {name: 1000 * total / _PROFILED_FRAMES for name, total in sorted(by_pass.items(), key=lambda item: -item[1])},
    )
