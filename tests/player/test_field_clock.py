"""The field clock and the video's clock against simulated monitors."""

from collections import deque
from typing import NamedTuple

import numpy as np
import pytest

from fieldlight.player.playback.timeline import Timeline
from fieldlight.player.screen.clock import FieldClock
from fieldlight.player.screen.refresh import measure_refresh
from simulated_screen import Monitor


class Frame(NamedTuple):
    time: float


def play(monitor, clock, count, frame_times, guards=False):
    """As the presenter does. Rows of (time, refresh, field or -1, the frame's time)."""
    frames, rows, timeline = deque(map(Frame, frame_times)), [], Timeline(0, monitor.now, 1, True)
    while frames:
        is_neutral = clock.is_between_cycles and not clock.is_cycle_due(guards)
        if clock.is_between_cycles and not is_neutral:
            middle = max(monitor.now, clock.due(monitor.now)) + clock.period * count / 2
            while frames and frames[0].time <= timeline.at(middle):
                shown = frames.popleft()
        field = -1 if is_neutral else clock.next_field(count)
        if not monitor.has_vsync:
            monitor.sleep(clock.due(monitor.now) - monitor.now - monitor.cost)
        clock.swapped(monitor.swap())
        rows.append((timeline.at(monitor.now), monitor.refresh, field, shown.time))
    return np.array(rows).T


def steady(rate, seconds=600):
    return np.arange(round(seconds * rate)) / rate


@pytest.mark.parametrize(
    ("rate", "count", "frame_times"),
    [
        (239.76, 4, steady(24000 / 1001)),
        (240, 4, steady(60)),
        (180, 3, steady(25)),
        (360, 5, steady(120)),
        (480, 6, np.cumsum([0, *np.random.default_rng(0).uniform(1 / 120, 1 / 15, 16_000)])),
    ],
)
@pytest.mark.slow
def test_ten_minutes_with_jitter_and_stalls(rate, count, frame_times):
    monitor = Monitor(rate, stall_share=0.001)
    clock = FieldClock(measure_refresh(monitor.swap, monitor.sleep), has_vsync=True)
    monitor.stalls = 0
    times, refreshes, fields, frames = play(monitor, clock, count, frame_times)
    assert times[-1] > 599
    assert 1 / clock.period == pytest.approx(rate, abs=0.01)
    assert clock.late == pytest.approx(monitor.stalls, rel=0.05)
    assert clock.failure() is None

    lit = np.flatnonzero(fields >= 0)
    cycles = lit[: len(lit) // count * count].reshape(-1, count)
    assert (fields[cycles] == np.arange(count)).all()
    assert (frames[cycles] == frames[cycles[:, :1]]).all()
    # Each field has its own place among the refreshes, and only a stall puts a cycle's rest out of it.
    places = (refreshes[lit] - fields[lit]) % count
    assert (places != np.median(places)).sum() <= count * monitor.stalls
    # No drift: a cycle shows the frame that the video is at, at the end as at the start.
    middles = times[cycles[:, 0]] + count / rate / 2
    wanted = frame_times[np.searchsorted(frame_times, middles, "right") - 1]
    assert (abs(frames[cycles[:, 0]] - wanted) <= np.diff(frame_times).max() + 1e-9).mean() > 0.998


def test_pacing_by_the_clock_keeps_the_rate_and_the_order():
    clock = FieldClock(240, has_vsync=False)
    times, _, fields, _ = play(Monitor(240, False, stall_share=0.002), clock, 4, steady(30))
    assert 1 / np.diff(times).mean() == pytest.approx(240, abs=0.01)
    assert (fields == np.arange(len(fields)) % 4).all()
    assert 0 < clock.jitter < 0.004


@pytest.mark.parametrize(
    "monitor", [Monitor(240, cost=0.005), Monitor(240, stall_share=0.2), Monitor(240, False, cost=0.006)]
)
def test_a_rate_that_is_not_held_is_reported(monitor):
    clock = FieldClock(240, monitor.has_vsync)
    play(monitor, clock, 4, steady(30, 4))
    assert "fields" in clock.failure()


@pytest.mark.parametrize("seed", range(20))
def test_slow_swaps_do_not_pass_for_vsync(seed):
    slow, real = Monitor(240, False, 0.05, 0.003, seed), Monitor(239.76, stall_share=0.05, seed=seed)
    assert measure_refresh(slow.swap, slow.sleep) is None
    assert measure_refresh(real.swap, real.sleep) == pytest.approx(239.76, rel=0.02)


@pytest.mark.parametrize(("count", "guards", "extra"), [(4, True, 19), (4, False, 0), (3, True, 0)])
def test_the_retention_guard_evens_out_each_field_s_polarity(count, guards, extra):
    _, refreshes, fields, _ = play(Monitor(240), FieldClock(240, True), count, steady(1), guards)
    assert (fields < 0).sum() == extra
    assert (refreshes[fields == 0] % 2).mean() == pytest.approx(0.5, abs=0.01) or (count, guards) == (4, False)


@pytest.mark.parametrize("jitter", [0.002, 0.004])
@pytest.mark.parametrize("rate", [60, 144, 240])
def test_vsync_is_found_through_jitter(rate, jitter):
    monitors = [Monitor(rate, jitter=jitter, queues=jitter > 0.002, seed=seed) for seed in range(100)]
    rates = [measure_refresh(monitor.swap, monitor.sleep) for monitor in monitors]
    found = [found for found in rates if found]
    assert len(found) >= 98
    assert found == pytest.approx([rate] * len(found), rel=0.025)


@pytest.mark.parametrize("cost", [0.002, 0.004, 0.016])
def test_slow_swaps_with_jitter_do_not_pass_for_vsync(cost):
    monitors = [Monitor(240, False, 0.02, cost, seed, jitter=0.002) for seed in range(200)]
    assert not any(measure_refresh(monitor.swap, monitor.sleep) for monitor in monitors)
