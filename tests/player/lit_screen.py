"""The whole player but its window, on a simulated monitor, keeping the light of each swap."""

from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Size
from fieldlight.gpu.headless import headless_gpu
from fieldlight.player.controls.actions import Actions
from fieldlight.player.controls.controls import Controls
from fieldlight.player.controls.keys import load_bindings
from fieldlight.player.launch import Launch
from fieldlight.player.playback import playback as playback_module
from fieldlight.player.playback.contexts import RenderContexts
from fieldlight.player.playback.feed import Feed
from fieldlight.player.playback.playback import Playback, open_first
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.screen import guard, presenter, refresh_rate, window_output
from fieldlight.player.screen.window import Event
from fieldlight.player.state import Choice, State
from oracle import linear
from simulated_screen import Monitor

_ADVANCE = Feed.advance
_GRID = 12


class Swap(NamedTuple):
    time: float
    light: np.ndarray  # (panes, rows, columns, 3)
    fields: int  # of the cycle that it is a field of, or 1


class LitScreen(window_output.WindowOutput):
    """It is the window too. The renderer works between refreshes, so that no load changes the result."""

    poll_may_block = is_synced = False
    size, moves, scale = Size(48, 32), 0, 1

    def __init__(
        self, monkeypatch, source, pipelines, rate, view="sequential", keeps_light=True, displays=("ideal",), **launch
    ):
        self.monitor, self.reported_rate, self.gpu = Monitor(rate, jitter=1e-5, cost=1e-5), rate, headless_gpu()
        for module in (guard, refresh_rate, presenter, playback_module, window_output):
            monkeypatch.setattr(module, "time", self)
        monkeypatch.setattr(self.gpu, "waits_for_passes", False)
        monkeypatch.setattr(Feed, "advance", lambda feed, due, _: _ADVANCE(feed, due, 10))
        choice = Choice(tuple(pipelines), *displays, repeats=launch.pop("repeats", 1))
        launch = Launch((str(source),), choice, ("rgb", "rgbw", "cfa4"), **launch)
        self.state = State(launch.choice, view, launch.eye, loops=launch.loops)
        super().__init__(self, self.state)
        self.renderer = RenderThread(RenderContexts(self.gpu), launch, self.state)
        self.playback = Playback(launch, self.state, self.renderer, *open_first(launch, launch.inputs, [0], self.state))
        self.renderer.first_size()
        self.presenter = presenter.Presenter(self, [self], launch, self.state, self.playback, None)
        self.presenter.refresh_rate.measure_at_once(self.monitor.swap)
        self.swaps, self._launch, self._keeps_light, self._lights = [], launch, keeps_light, {}

    def run(self, seconds, held_key=None):
        end, repeats_at = self.monitor.now + seconds, self.monitor.now
        if held_key:
            parts = self._launch, self.state, self.playback, self.renderer, self.presenter, self
            controls = Controls(self, self.state, self.playback, Actions(self, *parts), load_bindings())
        while self.monitor.now < end and not self.state.wants_to_quit:
            if not self.presenter.is_mid_cycle:
                while held_key and repeats_at <= self.monitor.now:
                    controls.handle(Event("key", held_key))
                    repeats_at += 1 / 30
                self.renderer.run_calls(0)
                while self.renderer.work():
                    pass
            self.presenter.turn()
        self.renderer.close()
        return self

    @property
    def flashed(self):
        return [swap for swap in self.swaps if swap.fields > 1]

    def perf_counter(self):
        return self.monitor.now

    def sleep(self, seconds):
        self.monitor.sleep(seconds)

    def poll(self, wait=0.0):
        self.monitor.sleep(wait)

    def swap(self):
        self.swaps.append(Swap(self.monitor.swap(), *self._back_buffer))
        return self.monitor.now

    def put_field(self, cycle, field):
        super().put_field(cycle, field)
        self._back_buffer = self._back_buffer[0], cycle.panes[0].layout.count

    def clear_screen(self):
        self._back_buffer = np.zeros((2, _GRID, _GRID, 3)), 1

    def put_neutral(self, cycle):
        self.clear_screen() if self.state.view == "lc" else super().put_neutral(cycle)

    def _draw(self, panes, shots):
        self._drawn = None
        lights = [self._light(*each) for each in zip(panes, shots, strict=True)] if self._keeps_light else [0]
        self._back_buffer = np.array([lights[0], lights[-1]]), 1

    def _light(self, fields, shot):
        if (fields, shot) not in self._lights:
            picture = shot.render(self.gpu, fields)
            rows, columns = (((np.arange(_GRID) + 0.5) * side / _GRID).astype(int) for side in picture.shape[:2])
            self._lights[fields, shot] = linear(picture[rows][:, columns])
        return self._lights[fields, shot]


def most_flashes(swaps, rate):
    """In any second, over a quarter of either side. For a source that doesn't change."""
    refreshes = np.round((np.array([swap.time for swap in swaps]) - swaps[0].time) * rate).astype(int)
    up = np.searchsorted(refreshes, np.arange(refreshes[-1] + 1), side="right") - 1
    light = np.array([swap.light for swap in swaps])[up]
    slow = []
    for refresh, index in enumerate(up):
        # The mean of a few refreshes takes out exactly what repeats at 49.5 Hz or more.
        count = swaps[index].fields
        width = max(n for n in range(1, count + 1) if n == 1 or (count % n == 0 and rate / n >= 49.5))
        first = refresh
        while first > refresh - width + 1 and first > 0 and swaps[up[first - 1]].fields == count:
            first -= 1
        slow.append(light[first : first + width].mean(axis=0))
    return count_flashes(np.arange(len(slow)) / rate, np.array(slow))


def count_flashes(times, light):
    """`light` is (pictures, sides, rows, columns, 3). It follows each distinct signal by itself."""
    signals, inverse = np.unique(light.reshape(len(light), -1).round(3), axis=1, return_inverse=True)
    counts = np.array([_most_changes(times, signal) for signal in signals.T])[inverse.ravel()]
    by_pixel = counts.reshape(len(light[0]), -1, 3).max(axis=2)
    return np.quantile(by_pixel, 0.75, axis=1, method="higher").max() / 2


def _most_changes(times, signal):
    changes, peak, trough, is_rising = [], signal[0], signal[0], None
    for time, value in zip(times.tolist(), signal.tolist(), strict=True):
        peak, trough = max(peak, value), min(trough, value)
        if is_rising is not True and value - trough >= 0.1:
            changes, peak, is_rising = [*changes, time], value, True
        elif is_rising is not False and peak - value >= 0.1:
            changes, trough, is_rising = [*changes, time], value, False
    return max((sum(start <= time < start + 1 for time in changes) for start in changes), default=0)
