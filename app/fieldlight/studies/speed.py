"""How fast a method runs, with every field read back."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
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


def time_engine(engine: Engine, cycles: Iterator[Cycle]) -> Speed:
    """The first frames compile the shaders and the next few time each pass alone; the rest give the speed."""
    gpu, activity = engine.gpu, engine.gpu.activity
    untimed = _WARM_UP_FRAMES + _PROFILED_FRAMES
    fewest = untimed + PICTURES_AHEAD + 1
    opening = list(islice(cycles, fewest))
    size, last_read = opening[0].picture.size, opening[-1]
    # Copies, since the engine would skip the work for a picture that it has already.
    repeats = range(1, 1 + (_REPEATS_OF_A_SHORT_INPUT if len(opening) < fewest else 0))
    filler = (replace(last_read, picture=replace(last_read.picture), number=last_read.number + n) for n in repeats)
    stream = read_back(gpu, engine.run(chain((opening.pop(0) for _ in range(len(opening))), cycles, filler)))
    sum(1 for _ in islice(stream, _WARM_UP_FRAMES))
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
