"""The numbers of the pixel under the pointer. They are read on the renderer's thread, so no swap waits for them."""

import time
from collections.abc import Callable
from typing import NamedTuple

from fieldlight.gpu.context import Gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.following import given_motion
from fieldlight.player.playback.frame_queue import Rendering
from fieldlight.views.pixel import Pixel, read_pixel
from fieldlight.views.shot import steady_anchor

_INTERVAL_SECONDS = 0.06


class Spot(NamedTuple):
    pane: int
    x: int
    y: int


class PixelProbe:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self.spot: Spot | None = None  # set from any thread
        self.reading: tuple[Spot, Pixel] | None = None
        self.on_reading: Callable[[], None] = lambda: None
        self._read: tuple[Rendering, Spot, Eye] | None = None
        self._read_at = 0.0

    def update(self, frame: Rendering, eye: Eye, is_on: bool) -> None:
        spot = self.spot
        if not (is_on and spot and _is_in(frame, spot)):
            self.reading = self._read = None
            return
        eye = given_motion(eye, frame.motion)
        if self._read != (frame, spot, eye) and time.perf_counter() > self._read_at + _INTERVAL_SECONDS:
            self._read, self._read_at = (frame, spot, eye), time.perf_counter()
            fields = frame.made[spot.pane]
            anchor = frame.anchors[spot.pane] if frame.anchors else steady_anchor(self._gpu, fields, eye=eye)
            self.reading = spot, read_pixel(self._gpu, fields, spot.x, spot.y, eye, anchor)
            self.on_reading()


def _is_in(frame: Rendering, spot: Spot) -> bool:
    """The spot may have been found in an earlier file or layout."""
    size = frame.made[0].size
    return spot.pane < len(frame.made) and spot.x < size.width and spot.y < size.height
