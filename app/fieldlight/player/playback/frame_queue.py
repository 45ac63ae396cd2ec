"""Finished cycles on their way from the renderer's thread to the screen."""

import threading
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.measure.following import PictureMotion
from fieldlight.motion.sighting import Sighting
from fieldlight.player.playback.clip import Clip, Item
from fieldlight.player.playback.cycle_light import CycleLight
from fieldlight.player.playback.look import Look

# A flashed cycle that comes late is replaced by the one before, which breaks a changing order.
_DEPTH_FLASHING, _DEPTH_STEADY, _DEPTH_LIVE = 6, 3, 2


@dataclass(eq=False)
class Rendering:
    """Shared by the cycles that show the same fields."""

    panes: tuple[GpuFields, ...]  # for the window's context
    made: tuple[GpuFields, ...]  # the same for the renderer's
    light: CycleLight | None = None  # None with --allow-flicker
    anchors: list[int] = field(default_factory=list)
    sighting: Sighting | None = None  # a recording has none
    cycle_seconds: float = 0.0
    motion: PictureMotion | None = None

    def find_motion(self) -> None:
        """That of a method which compensates, or else what one would find."""
        if self.motion is None and self.sighting:
            vectors = next((fields.motion for fields in self.made if fields.motion is not None), None)
            vectors = self.sighting.vectors(self.cycle_seconds) if vectors is None else vectors
            self.motion = None if vectors is None else PictureMotion(vectors)


@dataclass(eq=False)
class Ready:
    """One cycle."""

    clip: Clip
    generation: int
    item: Item  # the frame that it shows
    begun: list[Item]  # the frames that came due since the cycle before
    until: float  # when the frame after `item` is due
    is_last: bool  # whether there is none
    turn: int  # sets the order of the fields
    look: Look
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
        return [engine.method.name for engine in self.look.engines]


class Pace(NamedTuple):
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
        self._cycles: deque[Ready] = deque()
        self._discarded: list[Ready] | None = None
        self._has_failed = False
        self._is_live = False
        self.pace = Pace(1 / 60, is_flashing=False, speed=0)
        self.generation = 0
        self.taken: Ready | None = None
        # The cycles whose time has come, for the recorder. None while nothing records.
        self.passed: deque[Ready] | None = None

    def start_generation(self, pace: Pace, is_live: bool) -> int:
        with self._lock:
            self.generation += 1
            self._cycles.clear()
            self.pace, self._is_live = pace, is_live
            self._has_failed, self._discarded, self.taken = False, None, None
            return self.generation

    def put(self, generation: int, cycle: Ready | None) -> None:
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

    def recall(self, generation: int) -> tuple[Ready | None, list[Item]] | None:
        """After a `discard`: the last cycle that stands, and the frames that the others had taken."""
        with self._lock:
            if self._discarded is None or generation != self.generation:
                return None
            discarded, self._discarded = self._discarded, None
            return self._cycles[-1] if self._cycles else self.taken, [i for cycle in discarded for i in cycle.begun]

    def take(self, count: int, pace: Pace) -> list[Ready]:
        """Up to `count` cycles. `pace` is for those after them."""
        with self._lock:
            due = [self._cycles.popleft() for _ in range(min(count, len(self._cycles)))]
            self.taken, self.pace = due[-1] if due else self.taken, pace
        if (passed := self.passed) is not None:
            passed.extend(due)
        return due

    def outlook(self) -> tuple[Pace, list[Ready]]:
        """The pace and the waiting cycles, at one moment."""
        with self._lock:
            return self.pace, list(self._cycles)

    @property
    def has_room(self) -> bool:
        depth = _DEPTH_LIVE if self._is_live else _DEPTH_FLASHING if self.pace.is_flashing else _DEPTH_STEADY
        return len(self._cycles) < depth and not self._has_failed

    @property
    def is_empty(self) -> bool:
        return not self._cycles

    @property
    def has_failed(self) -> bool:
        with self._lock:
            return self._has_failed and not self._cycles
