"""How fast a method runs, with every field read back."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, repeat

from fieldlight.media.picture import Picture
from fieldlight.pipeline.engine import Engine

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
    draws_per_frame: float
    blocking_reads_per_frame: float
    ms_by_pass: dict[str, float]


def time_engine(engine: Engine, pictures: Iterator[Picture]) -> Speed:
    """The first frames compile the shaders and the next few time each pass alone; the rest give the speed."""
    gpu, activity = engine.gpu, engine.gpu.activity
    untimed = _WARM_UP_FRAMES + _PROFILED_FRAMES
    opening = list(islice(pictures, untimed + 2))
    size = opening[0].size
    # Copies, since the engine would skip the work for a picture that it has already.
    filler = map(replace, repeat(opening[-1], _REPEATS_OF_A_SHORT_INPUT if len(opening) < untimed + 2 else 0))
    stream = engine.stream(chain((opening.pop(0) for _ in range(len(opening))), pictures, filler))
    sum(1 for _ in islice(stream, _WARM_UP_FRAMES))
    by_pass = activity.seconds_by_pass = defaultdict[str, float](float)
    try:
        sum(1 for _ in islice(stream, _PROFILED_FRAMES))
    finally:
        activity.seconds_by_pass = None
    before, began = replace(activity), time.perf_counter()
    frames = untimed + sum(1 for _ in stream)
    seconds, timed = time.perf_counter() - began, activity.frames - before.frames
    return Speed(
        engine.method.name,
        str(size),
        gpu.renderer,
        frames,
        1000 * seconds / timed,
        (activity.draws - before.draws) / timed,
        (activity.blocking_reads - before.blocking_reads) / timed,
        {name: 1000 * total / _PROFILED_FRAMES for name, total in sorted(by_pass.items(), key=lambda item: -item[1])},
    )
