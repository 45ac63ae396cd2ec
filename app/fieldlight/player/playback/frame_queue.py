"""Finished cycles on their way from the renderer's thread to the screen."""

import threading
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from fieldlight.engine.cycles import Cycle
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.measure.following import PictureMotion
from fieldlight.motion.lazy_motion import LazyMotion
from fieldlight.player.playback.chosen_engines import ChosenEngines
from fieldlight.player.playback.clip import Clip, ClipFrame
from fieldlight.player.playback.cycle_light import CycleLight

# A flashed cycle that comes late is replaced by the one before, which breaks a changing order.
_DEPTH_FLASHING, _DEPTH_STEADY, _DEPTH_LIVE = 6, 3, 2


@dataclass(eq=False)
class Rendering:
    """Shared by the cycles that show the same fields."""

    panes: tuple[GpuFields, ...]  # for the window's context
    made: tuple[GpuFields, ...]  # the same for the renderer's
    light: CycleLight | None = None  # None with --allow-flicker
    anchors: list[int] = field(default_factory=list)
    lazy_motion: LazyMotion | None = None  # a recording has none
    cycle_seconds: float = 0.0
    motion: PictureMotion | None = None

    def find_motion(self) -> None:
        """That of a method which compensates, or else what one would find."""
        if self.motion is None and self.lazy_motion:
            vectors = next((fields.motion for fields in self.made if fields.motion is not None), None)
            vectors = self.lazy_motion.vectors(self.cycle_seconds) if vectors is None else vectors
            self.motion = None if vectors is None else PictureMotion(vectors)


@dataclass(eq=False)
class RenderedCycle:
    """One cycle."""

    clip: Clip
    generation: int
    item: ClipFrame  # the frame that it shows
    begun: list[ClipFrame]  # the frames that came due since the cycle before
    until: float  # when the frame after `item` is due
    is_last: bool  # whether there is none
    cycle: Cycle | None  # a recording's fields were made long ago
    chosen: ChosenEngines
    rendering: Rendering

    @property
    def time(self) -> float:
        return self.item.time

    @property
    def panes(self) -> tuple[GpuFields, ...]:
        return self.rendering.panes

    @property
    def made(self) -> tuple[GpuFields, ...]:
        return self.rendering.made

    @property
    def anchors(self) -> list[int]:
        return self.rendering.anchors

    @property
    def motion(self) -> PictureMotion | None:
        return self.rendering.motion

    @property
    def method_names(self) -> list[str]:
        if self.clip.recording:
            return [str(self.clip.recording.manifest["pipeline"].get("name", "recording"))]
        return [engine.method.name for engine in self.chosen.engines]


class CycleTiming(NamedTuple):
    """How the screen takes cycles, from which the renderer tells what each is to show."""

    seconds: float  # a cycle
    is_flashing: bool
    speed: float  # 0 while paused
    position: float | None = None  # of the video, in the middle of the next cycle; None before the first frame
    held_frame: int = -1  # while paused, the number of the frame to go on to


class FrameQueue:
    """A seek starts a new generation, and cycles of older ones are refused. No call waits for long."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._cycles: deque[RenderedCycle] = deque()
        self._discarded: list[RenderedCycle] | None = None
        self._has_failed = False
        self._is_live = False
        self.timing = CycleTiming(1 / 60, is_flashing=False, speed=0)
        self.generation = 0
        self.taken: RenderedCycle | None = None
        # The cycles whose time has come, for the recorder. None while nothing records.
        self.passed: deque[RenderedCycle] | None = None

    def start_generation(self, timing: CycleTiming, is_live: bool) -> int:
        with self._lock:
            self.generation += 1
            self._cycles.clear()
            self.timing, self._is_live = timing, is_live
            self._has_failed, self._discarded, self.taken = False, None, None
            return self.generation

    def put(self, generation: int, cycle: RenderedCycle | None) -> None:
        """None says that the clip can give no more."""
        with self._lock:
            if generation != self.generation:
                return
            if cycle is None:
                self._has_failed = True
            else:
                (self._cycles if self._discarded is None else self._discarded).append(cycle)

    def discard(self, keep: int = 0) -> None:
        """The waiting cycles, but for the first `keep`, are to be made another way."""
        with self._lock:
            later = [self._cycles.pop() for _ in range(len(self._cycles) - keep)][::-1]
            self._discarded, self._has_failed = later + (self._discarded or []), False

    def recall(self, generation: int) -> tuple[RenderedCycle | None, list[ClipFrame]] | None:
        """After a `discard`: the last cycle that stands, and the frames that the others had taken."""
        with self._lock:
            if self._discarded is None or generation != self.generation:
                return None
            discarded, self._discarded = self._discarded, None
            return self._cycles[-1] if self._cycles else self.taken, [i for cycle in discarded for i in cycle.begun]

    def take(self, count: int, timing: CycleTiming) -> list[RenderedCycle]:
        """Up to `count` cycles. `timing` is for those after them."""
        with self._lock:
            due = [self._cycles.popleft() for _ in range(min(count, len(self._cycles)))]
            self.taken, self.timing = due[-1] if due else self.taken, timing
        if (passed := self.passed) is not None:
            passed.extend(due)
        return due

    def outlook(self) -> tuple[CycleTiming, list[RenderedCycle]]:
        """The timing and the waiting cycles, at one moment."""
        with self._lock:
            return self.timing, list(self._cycles)

    @property
    def has_room(self) -> bool:
        depth = _DEPTH_LIVE if self._is_live else _DEPTH_FLASHING if self.timing.is_flashing else _DEPTH_STEADY
        return len(self._cycles) < depth and not self._has_failed

    @property
    def has_failed(self) -> bool:
        with self._lock:
            return self._has_failed and not self._cycles
