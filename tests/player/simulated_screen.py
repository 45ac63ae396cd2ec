"""Simulated monitors on a simulated clock, and a desktop of them that drives the real presenter."""

import math
import random
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Size
from fieldlight.display.profile import load_display
from fieldlight.engine.fields import Layout
from fieldlight.measure.eye import Eye
from fieldlight.methods.method import load_method
from fieldlight.player.launch import Launch
from fieldlight.player.screen import guard, presenter, refresh_rate
from fieldlight.player.state import Choice, State


class Monitor:
    """A swap returns a little after the next refresh or, without vsync, after its own cost.

    It returns up to `jitter` seconds late. A driver that `queues` a frame loses no refresh by that.
    """

    def __init__(self, rate, has_vsync=True, stall_share=0.0, cost=0.0005, seed=0, jitter=None, queues=False):
        self.period, self.has_vsync, self.stall_share, self.cost = 1 / rate, has_vsync, stall_share, cost
        self.random, self.now, self.refresh, self.stalls = random.Random(seed), 100.0, 0, 0
        self.jitter, self.queues = jitter, queues

    def sleep(self, seconds):
        self.now += max(seconds, 0)

    def swap(self):
        if self.random.random() < self.stall_share:
            self.stalls += 1
            self.now += self.random.uniform(1.2, 12) * self.period
        self.now += self.cost * self.random.uniform(0.8, 1.2)
        if self.has_vsync:
            coming = math.floor(self.now / self.period) + 1
            self.refresh = self.refresh + 1 if self.queues and coming <= self.refresh + 2 else coming
            self.now = max(
                self.now, self.refresh * self.period + self.random.uniform(0, self.jitter or self.period / 5)
            )
        elif self.jitter:
            self.now += self.random.uniform(0, self.jitter)
        return self.now


@cache
def frame_of(pipeline):
    options = load_method(pipeline).options
    layout = Layout.of(options, load_display("ideal"))
    levels = np.array([(*kind.colour, 0) for kind in layout.kinds], float)[:, None, None]
    pane = SimpleNamespace(names=tuple(options["fields"]), layout=layout, size=Size(8, 8), backlight=levels)
    return SimpleNamespace(
        panes=(pane,),
        item=SimpleNamespace(number=0),
        method_names=[pipeline],
        chosen=pipeline,
        clip=SimpleNamespace(recording=None),
        rendering=SimpleNamespace(light=None),
    )


class Swap(NamedTuple):
    time: float
    picture: object  # a field's index, "neutral" or "steady"
    pipeline: str
    view: str


class Desktop:
    """Stands in for the window, its output and the playback. `tells` is whether it reports moves and rates."""

    poll_may_block = is_synced = False
    size = Size(8, 8)

    def __init__(self, monkeypatch, rate, pipeline="rgbd", view="sequential", tells=True, launch=None, **monitor):
        self.monitor, self.tells = Monitor(rate, **monitor), tells
        self.moves, self.reported_rate = 0, rate * tells
        clock = SimpleNamespace(perf_counter=lambda: self.monitor.now, sleep=self.monitor.sleep)
        for module in (guard, refresh_rate, presenter):
            monkeypatch.setattr(module, "time", clock)
        self.state = State(Choice((pipeline,), "ideal"), view, Eye())
        self.shown = self._picture = self._move = None
        self.swaps, self.polled_after, self.advanced, self.begun = [], set(), [], 0
        options = Launch((), self.state.choice, (), **launch or {})
        self.presenter = presenter.Presenter(self, [self], options, self.state, self, None)
        self.presenter.refresh_rate.measure_at_once(self.monitor.swap)

    def run(self, seconds):
        """Returns the swaps of that time."""
        first, end = len(self.swaps), self.monitor.now + seconds
        while self.monitor.now < end:
            self.presenter.turn()
        return self.swaps[first:]

    def move_to(self, rate, keeps_sync=False):
        """The system tells of it at the next poll. With `keeps_sync`, swaps still wait for the old monitor."""
        if not keeps_sync:
            self.monitor.period = 1 / rate
        self._move = rate

    def choose(self, pipeline):
        self.state.choice = Choice((pipeline,), "ideal")

    def swap(self):
        self.swaps.append(Swap(self.monitor.swap(), self._picture, self.shown.method_names[0], self.state.view))
        return self.monitor.now

    def poll(self, wait=0.0):
        self.polled_after.add(self._picture)
        self.monitor.sleep(wait)
        if self._move and self.tells:
            self.moves, self.reported_rate, self._move = self.moves + 1, self._move, None

    def flush(self):
        pass

    def advance(self, starts, lasts=0.0):
        self.shown = frame_of(self.state.choice.pipelines[0])
        self.advanced += [lasts] if lasts else []

    def objection(self, cycle):
        return None

    def begin_cycle(self, cycle, starts):
        self.begun += 1

    def put_field(self, cycle, field):
        self._picture = field

    def put_neutral(self, cycle):
        self._picture = "neutral"

    def put_steady(self, cycle, always):
        drew, self._picture = always or self._picture != "steady", "steady"
        return drew
