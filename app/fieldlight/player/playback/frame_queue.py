"""Finished frames on their way from the renderer's thread to the screen."""

import threading
from collections import deque
from dataclasses import dataclass, field

from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.player.playback.clip import Clip, Item
from fieldlight.player.playback.look import Look
from fieldlight.player.playback.timeline import pop_due

_DEPTH = 4


@dataclass(eq=False)
class Ready:
    clip: Clip
    item: Item
    look: Look
    panes: tuple[GpuFields, ...]  # for the window's context
    made: tuple[GpuFields, ...]  # the same for the renderer's
    anchors: list[int] = field(default_factory=list)

    @property
    def time(self) -> float:
        return self.item.time

    @property
    def method_names(self) -> list[str]:
        if self.clip.recording:
            return [str(self.clip.recording.manifest["pipeline"].get("name", "recording"))]
        return [engine.method.name for engine in self.look.engines]


class FrameQueue:
    """A seek starts a new generation, and frames of older ones are refused. No call waits for long."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._frames: deque[Ready] = deque()
        self._ended = False
        self.generation = 0
        self.taken: Ready | None = None
        # Frames whose time has come, shown or not, for the recorder. None while nothing records.
        self.passed: deque[Ready] | None = None

    def start_generation(self) -> int:
        with self._lock:
            self.generation += 1
            self._frames.clear()
            self._ended, self.taken = False, None
            return self.generation

    def put(self, generation: int, frame: Ready | None) -> None:
        """None marks the end of the clip."""
        with self._lock:
            if generation == self.generation:
                self._ended = frame is None
                self._frames.extend([frame] if frame else [])

    def recall(self) -> list[Item]:
        """Take back the frame on screen and those waiting, to be rendered another way."""
        with self._lock:
            waiting = [frame.item for frame in self._frames]
            if self.taken and not (waiting and waiting[0] is self.taken.item):
                waiting.insert(0, self.taken.item)
            self._frames.clear()
            self._ended = False
            return waiting

    def take(self, position: float, at_least_one: bool = False) -> list[Ready]:
        with self._lock:
            if at_least_one and self._frames:
                position = max(position, self._frames[0].time)
            due = pop_due(self._frames, position)
            self.taken = due[-1] if due else self.taken
        if (passed := self.passed) is not None:
            passed.extend(due)
        return due

    def waiting(self) -> list[Ready]:
        with self._lock:
            return list(self._frames)

    @property
    def has_room(self) -> bool:
        return len(self._frames) < _DEPTH and not self._ended

    @property
    def is_empty(self) -> bool:
        return not self._frames

    @property
    def has_run_out(self) -> bool:
        with self._lock:
            return self._ended and not self._frames
