"""The video's clock, which picture and sound both follow."""

from collections import deque
from typing import NamedTuple, Protocol, TypeVar


class _Timed(Protocol):
    @property
    def time(self) -> float: ...


T = TypeVar("T", bound=_Timed)


class Timeline(NamedTuple):
    """Immutable, so that other threads can read it without a lock."""

    position: float = 0.0  # seconds of video at the moment `since`
    since: float = 0.0
    speed: float = 1.0
    is_running: bool = False

    def at(self, now: float) -> float:
        return self.position + (now - self.since) * self.speed * self.is_running

    def rebased(self, now: float) -> "Timeline":
        return self._replace(position=self.at(now), since=now)


def pop_due(frames: deque[T], position: float) -> list[T]:
    """Remove the frames that have begun by `position`. The last is to be shown; the others were missed."""
    due = []
    while frames and frames[0].time <= position:
        due.append(frames.popleft())
    return due
