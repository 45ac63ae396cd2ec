"""Break-up, colour error, power and flicker while playing. Runs on the renderer's thread."""

import math
import time
from collections import deque
from typing import NamedTuple

from fieldlight.display.profile import Display
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.measure.backlight import power_figures
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.measure.following import given_motion
from fieldlight.player.playback.frame_queue import Rendering

HISTORY = 60
_INTERVAL_SECONDS = 0.2
_SAMPLES = 15_000
# Readings come less often where they would take more of the thread's time than this.
_LARGEST_SHARE = 0.2
_LONGEST_INTERVAL_SECONDS = 1.0


class LiveReading(NamedTuple):
    power: float
    # These need a target to compare with, which a recording may lack.
    cbu: float | None = None
    cbu_ratio: float | None = None
    color_error: float | None = None
    color_error_tail: float | None = None
    flicker_visibility: float = 0.0
    flicker_free_rate: float = 0.0


class LiveFigures:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._measured: tuple[Rendering, Eye] | None = None
        self._due = 0.0
        self._meter: tuple[Display, Meter] | None = None
        self.history: deque[tuple[LiveReading, ...]] = deque(maxlen=HISTORY)

    def update(self, frame: Rendering, eye: Eye) -> None:
        eye, began = given_motion(eye, frame.motion), time.perf_counter()
        if self._measured != (frame, eye) and began > self._due:
            self._measured = frame, eye
            self.history.append(tuple(self.read(fields, eye) for fields in frame.made))
            interval = (time.perf_counter() - began) / _LARGEST_SHARE
            self._due = began + min(max(interval, _INTERVAL_SECONDS), _LONGEST_INTERVAL_SECONDS)

    def read(self, fields: GpuFields, eye: Eye) -> LiveReading:
        power, display = power_figures(fields.backlight, fields.layout)["power"], fields.layout.display
        if self._meter is None or self._meter[0] is not display:
            self._meter = display, Meter(self._gpu, display)
        stride = max(1, round(math.sqrt(fields.size.area / _SAMPLES)))
        return LiveReading(power, **self._meter[1].glance(fields, eye, stride))
