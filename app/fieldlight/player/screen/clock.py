"""The field clock: which field each refresh shows. It knows nothing of windows, only of swap times."""

import math
from collections import deque
from itertools import islice

RETENTION_GUARD_SECONDS = 30.0
_LATE_PERIODS = 1.5
_JUDGED_SECONDS = 2.0
_TOLERATED_SHARE = 0.1
_LONGEST_CATCH_UP_SECONDS = 0.25
_SHORTEST_PERIODS = 0.5
# The first estimate of the period counts for this many refreshes of evidence.
_PRIOR_REFRESHES = 60
# A stall makes one interval long, and jitter can't add up. Runs of these lengths that are long throughout,
# and lose more than this between them, mean a slower monitor.
_SLOW_RUNS = (3, 4, 6, 8)
_MOST_JITTER_SECONDS = 0.005


class FieldClock:
    """Fields always go out in order. After a missed refresh the cycle is finished, and neutral refreshes
    fill the time until the next cycle is due, so that each field keeps its place among the refreshes.
    """

    def __init__(self, rate: float, has_vsync: bool) -> None:
        self.has_vsync = has_vsync
        self.period = self._first_period = 1 / rate
        self.late = 0
        self.fields_shown = 0
        self._intervals: deque[float] = deque(maxlen=max(8, round(rate * _JUDGED_SECONDS)))
        self._late_recently = 0
        self._recent_seconds = 0.0
        self.restart()

    def restart(self) -> None:
        """Start afresh after a time without swaps."""
        self._last_swap: float | None = None
        self._first_period = self.period
        self._grid = self._first_swap = 0.0  # when the last refresh was due, and the first
        self._refresh = -1
        self._origin = 0  # a refresh on which a cycle starts
        self._field, self._count = 0, 1
        self._guarded_at = 0
        self._intervals.clear()
        self._late_recently, self._recent_seconds = 0, 0.0

    @property
    def is_between_cycles(self) -> bool:
        return self._field == 0

    def is_cycle_due(self, guards_retention: bool = False) -> bool:
        """Between cycles: whether the coming refresh starts one, or is neutral."""
        coming = self._refresh + 1
        # An LCD inverts its drive every refresh, so an even cycle would leave a lasting bias on each pixel.
        is_biased = (coming - self._guarded_at) * self.period > RETENTION_GUARD_SECONDS and self._count % 2 == 0
        if guards_retention and is_biased:
            self._guarded_at, self._origin = coming, self._origin + 1
        return not self.has_vsync or (coming - self._origin) % self._count == 0

    def next_field(self, count: int) -> int:
        """The field for the coming refresh, in a cycle of `count`."""
        if count != self._count:
            self._count, self._origin = count, self._refresh + 1
        field, self._field = self._field, (self._field + 1) % count
        self.fields_shown += 1
        return field

    def due(self, now: float) -> float:
        """When the coming refresh is to appear."""
        if self._last_swap is None:
            return now
        if self.has_vsync:
            return self._grid + self.period
        return max(self._grid + self.period, self._last_swap + _SHORTEST_PERIODS * self.period)

    def swapped(self, now: float, counts: bool = True) -> None:
        """Without `counts`, lateness is not held against the clock: the picture was steady."""
        if self._last_swap is None:
            self._grid = self._first_swap = now
            self._refresh += 1
        elif self.has_vsync:
            self._follow_monitor(now)
        else:
            self._refresh += 1
            self._grid += self.period
            if now - self._grid > (_LONGEST_CATCH_UP_SECONDS if counts else self.period):
                self._grid = now
        if self._last_swap is not None and counts:
            self._note(now - self._last_swap)
        self._last_swap = now

    def _follow_monitor(self, now: float) -> None:
        # Jitter must not pass for a refresh missed or gained, so the rounding leans towards one.
        periods = (now - self._grid) / self.period
        passed = 0 if periods < 0.3 else max(1, math.floor(periods + 0.3))
        self._refresh += passed
        self._grid += passed * self.period
        self._grid += 0.1 * max(-0.2 * self.period, min(now - self._grid, 0.2 * self.period))
        elapsed = self._grid - self._first_swap + _PRIOR_REFRESHES * self._first_period
        self.period = elapsed / (self._refresh + _PRIOR_REFRESHES)

    def _note(self, interval: float) -> None:
        limit = _LATE_PERIODS * self._first_period
        if len(self._intervals) == self._intervals.maxlen:
            self._late_recently -= self._intervals[0] > limit
            self._recent_seconds -= min(self._intervals[0], 2 * limit)
        self._intervals.append(interval)
        self.late += interval > limit
        self._late_recently += interval > limit
        # Capped, so that one long stall doesn't pass for a low rate.
        self._recent_seconds += min(interval, 2 * limit)

    @property
    def rate(self) -> float:
        """Swaps a second, lately."""
        intervals = list(self._intervals)
        return len(intervals) / sum(intervals) if intervals else 1 / self.period

    @property
    def jitter(self) -> float:
        """The standard deviation of recent intervals, in seconds."""
        intervals = list(self._intervals)
        mean = sum(intervals) / max(len(intervals), 1)
        return math.sqrt(sum((interval - mean) ** 2 for interval in intervals) / max(len(intervals), 1))

    @property
    def has_slowed(self) -> bool:
        """Whether the last few swaps came as they would from a slower monitor."""
        return self.has_vsync and any(
            run * (min(islice(reversed(self._intervals), run)) - self._first_period) > _MOST_JITTER_SECONDS
            for run in _SLOW_RUNS
            if run <= len(self._intervals)
        )

    def failure(self) -> str | None:
        """Why the rate isn't being held, if it isn't."""
        count = len(self._intervals)
        if self._recent_seconds < _JUDGED_SECONDS / 2:
            return None
        if count * self.period < (1 - _TOLERATED_SHARE) * self._recent_seconds:
            return f"only {self.rate:.0f} of {1 / self.period:.0f} fields a second were shown"
        # With vsync, a swap that only returns late was still shown on time, and true misses are counted above.
        if not self.has_vsync and self._late_recently > _TOLERATED_SHARE * count:
            return f"{self._late_recently / count:.0%} of the fields came late"
        return None
