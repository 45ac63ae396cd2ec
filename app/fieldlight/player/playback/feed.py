"""A clip's frames, decoded ahead, as the cycles come to them."""

import queue
import time
from collections import deque
from collections.abc import Callable, Sequence

from fieldlight.errors import FieldlightError
from fieldlight.media.prefetch import Prefetcher
from fieldlight.player.playback.clip import Clip, ClipFrame
from fieldlight.player.priority import at_low_priority


class Feed:
    def __init__(self, clip: Clip, start: float, warn: Callable[[str], None]) -> None:
        self.clip, self._start, self._warn = clip, start, warn
        self.current: ClipFrame | None = None
        self._decoder: Prefetcher[ClipFrame] | None = None
        self._ahead: deque[ClipFrame] = deque()
        self._has_ended = False

    @property
    def has_run_out(self) -> bool:
        """Whether no frame follows the current one."""
        return self._has_ended and not self._ahead

    def peek(self, patience: float | None) -> ClipFrame | None:
        """The frame after the current one, if the decoder has it within so many seconds."""
        if not self._ahead and not self._has_ended:
            self._decoder = self._decoder or Prefetcher(at_low_priority(self.clip.items(self._start)))
            try:
                item = self._decoder.get(patience)
            except queue.Empty:
                return None
            except FieldlightError as error:
                self._warn(str(error))
                item = None
            self._ahead.extend([item] if item else [])
            self._has_ended = item is None
        return self._ahead[0] if self._ahead else None

    def advance(self, is_due: Callable[[float, int], bool], patience: float) -> list[ClipFrame]:
        """Move on past the frames whose time and number are due, and return them. The first frame always is."""
        passed: list[ClipFrame] = []
        deadline = time.perf_counter() + patience
        while True:
            current = self.current
            expects_one = current is None or is_due(current.time + 1 / self.clip.rate, current.number + 1)
            item = self.peek(max(0.0, deadline - time.perf_counter()) if expects_one else 0)
            if item is None or (current and not is_due(item.time, item.number)):
                return passed
            self.current = self._ahead.popleft()
            passed.append(item)

    def rewind(self, current: ClipFrame | None, since: Sequence[ClipFrame]) -> None:
        self.current = current
        self._ahead.extendleft(reversed(since))

    def close(self) -> None:
        if self._decoder:
            self._decoder.close()
