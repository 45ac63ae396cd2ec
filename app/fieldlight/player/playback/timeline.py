"""The video's clock, which picture and sound both follow."""

from typing import NamedTuple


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
