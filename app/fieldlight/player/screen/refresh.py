"""Measuring a monitor's real rate, and whether swaps wait for it at all."""

import statistics
from collections.abc import Callable, Generator
from itertools import pairwise

# Yields the pause to make before each swap, is sent the time at which that swap ended, and returns the rate in Hz.
Measurement = Generator[float, float, float | None]

_QUEUED_SWAPS = 4  # drivers take the first few without waiting
# Swaps in each run of a round, and the round's pause as a share of the period. Later rounds are for jitter:
# they average more of it, and leave it more room.
_ROUNDS = ((16, 0.35), (32, 0.25), (64, 0.2), (64, 0.2))
_SYNCED_SWAPS = 32
_SPAN = 6
_AGREEMENT = 0.025
_SHORTEST_PERIOD, _LONGEST_PERIOD = 1 / 1100, 1 / 20
_PATIENCE_SECONDS = 2.0


def measurement(is_synced: bool) -> Measurement:
    """A swap that waits for the monitor absorbs a pause. One that is merely slow doesn't, and gives None.

    With `is_synced`, swaps are known to wait for it, and only the rate is in question.
    """
    began = now = yield 0.0
    for _ in range(_QUEUED_SWAPS):
        now = yield 0.0
    if is_synced:
        # A compositor's timer need keep to no grid, so after a delay it is the usual interval that counts.
        times = yield from _swap_times(now, _SYNCED_SWAPS, 0.0)
        period = statistics.median(later - earlier for earlier, later in pairwise(times))
        return 1 / period if _SHORTEST_PERIOD < period < _LONGEST_PERIOD else None
    has_passed_a_pause_on = False
    for swaps, share in _ROUNDS:
        before, now = yield from _period(now, swaps, 0.0)
        if not _SHORTEST_PERIOD < before < _LONGEST_PERIOD:
            break
        paused, now = yield from _period(now, swaps, share * before)
        if abs(paused / before - 1 - share) < share / 2:
            if has_passed_a_pause_on:
                break
            has_passed_a_pause_on = True
        elif abs(paused / before - 1) < _AGREEMENT:
            # Once more, as a passing load can slow the first run by just the pause.
            after, now = yield from _period(now, swaps, 0.0)
            if abs(after / paused - 1) < _AGREEMENT:
                return 1 / statistics.fmean((before, paused, after))
        if now > began + _PATIENCE_SECONDS:
            break
    return None


def _swap_times(start: float, swaps: int, pause: float) -> Generator[float, float, list[float]]:
    times = [start]
    for _ in range(swaps):
        times.append((yield pause))
    return times


def _period(start: float, swaps: int, pause: float) -> Generator[float, float, tuple[float, float]]:
    """The period, and the last swap's time. Over a span of swaps jitter cancels; spans with a stall are left out."""
    times = yield from _swap_times(start, swaps, pause)
    spans = [later - earlier for earlier, later in zip(times, times[_SPAN:], strict=False)]
    typical = statistics.median_low(spans)
    regular = [span for span in spans if abs(span - typical) <= 0.7 * typical / _SPAN]
    return statistics.fmean(regular) / _SPAN, times[-1]


def measure_refresh(swap: Callable[[], float], sleep: Callable[[float], None], is_synced: bool = False) -> float | None:
    """A whole measurement at once. `swap` returns when it ended."""
    steps = measurement(is_synced)
    pause = next(steps)
    try:
        while True:
            sleep(pause)
            pause = steps.send(swap())
    except StopIteration as end:
        return end.value
