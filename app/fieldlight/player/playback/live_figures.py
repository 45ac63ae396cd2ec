"""Break-up and power while playing, from a sample of the pixels. Runs on the renderer's thread."""

import math
import time
from collections import deque
from typing import NamedTuple

from fieldlight.gpu.context import Gpu
from fieldlight.measure.backlight import power_figures
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import breakup
from fieldlight.measure.following import given_motion
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.player.playback.frame_queue import Rendering

HISTORY = 60
_INTERVAL_SECONDS = 0.2
_SAMPLES = 15_000


class Reading(NamedTuple):
    cbu: float | None  # a recording has no target to compare with
    power: float


class LiveFigures:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._measured: tuple[Rendering, Eye] | None = None
        self._measured_at = 0.0
        self.history: deque[tuple[Reading, ...]] = deque(maxlen=HISTORY)

    def update(self, frame: Rendering, eye: Eye) -> None:
        eye = given_motion(eye, frame.motion)
        if self._measured != (frame, eye) and time.perf_counter() > self._measured_at + _INTERVAL_SECONDS:
            self._measured, self._measured_at = (frame, eye), time.perf_counter()
            self.history.append(tuple(self._read(fields, eye) for fields in frame.made))

    def _read(self, fields: GpuFields, eye: Eye) -> Reading:
        stride = max(1, round(math.sqrt(fields.size.area / _SAMPLES)))
        with self._gpu as gpu:
            cbu = float(breakup(gpu, fields, eye, stride=stride).result()[0]) if fields.target else None
        return Reading(cbu, power_figures(fields.backlight, fields.layout)["power"])
