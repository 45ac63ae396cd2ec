"""Which frame and which order each cycle shows: the real playback and renderer, on a simulated clock."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

import fieldlight
from fieldlight.engine.engine import Engine
from fieldlight.gpu.headless import headless_gpu
from fieldlight.media.source import InputOptions
from fieldlight.player.launch import Launch
from fieldlight.player.playback import playback as playback_module
from fieldlight.player.playback.contexts import RenderContexts
from fieldlight.player.playback.feed import Feed
from fieldlight.player.playback.playback import Playback, open_first
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.state import Choice, State
from fieldlight.views.shot import Shot
from support import encode, save, scene, shown, wait_for

CFA4 = ["RGBR", "GBRG", "BRGB"]


class Screen:
    def __init__(self, name, pipeline, view="sequential", **more):
        launch = Launch((str(name),), Choice((pipeline,), "ideal"), (), **more)
        self.now, self.state = 100.0, State(launch.choice, view, launch.eye)
        self.renderer = RenderThread(RenderContexts(headless_gpu()), launch, self.state)
        index, clip = open_first(launch, launch.inputs, [0], self.state)
        self.playback = Playback(launch, self.state, self.renderer, index, clip)
        self.renderer.start()

    def run(self, cycles, flashes=True, rate=60):
        """The screen waits for the renderer and the decoder, so that no load changes the result."""
        frames, rows = self.renderer.frames, []
        for _ in range(cycles):
            wait_for(lambda: not frames.has_room and frames._discarded is None)
            self.playback.advance(self.now, flashes / rate)
            self.now += 1 / rate + 1e-9
            if self.state.wants_to_quit:
                break
            rows.append(self.playback.shown)
        return rows

    def stop_recording(self):
        recorder = self.renderer.recorder
        passed = recorder.switch_off()
        self.renderer.call(lambda: recorder.finish(passed))
        wait_for(lambda: "Recorded" in self.state.notice)
        return fieldlight.open_recording("fieldlight-001")


@pytest.fixture
def open_screen(monkeypatch):
    screens = []
    monkeypatch.setattr(headless_gpu(), "waits_for_passes", False)
    monkeypatch.setattr(playback_module, "time", SimpleNamespace(perf_counter=lambda: screens[-1].now))
    advance = Feed.advance
    monkeypatch.setattr(Feed, "advance", lambda feed, due, _: advance(feed, due, 10))

    def make(*arguments, **options):
        screens.append(Screen(*arguments, **options))
        return screens[-1]

    yield make
    for screen in screens:
        screen.renderer.close()
        assert screen.renderer.failure is None


def orders(cycles):
    return ["".join(cycle.panes[-1].names) for cycle in cycles]


def clip(rate, frames=25):
    return encode([scene(n % 4, 24, 32) for n in range(frames)], "a.mkv", rate=rate)


@pytest.mark.parametrize(("frame_rate", "cycle_rate"), [(25, 60), (60, 60), (100, 60), (24, 90)])
def test_every_cycle_turns_the_order_and_shows_the_frame_that_is_due(open_screen, frame_rate, cycle_rate):
    screen = open_screen(clip(frame_rate), "cfa4")
    cycles = screen.run(200, rate=cycle_rate)
    assert len(cycles) == pytest.approx(25 * cycle_rate / frame_rate, abs=1)
    assert orders(cycles) == [CFA4[n % 3] for n in range(len(cycles))]
    # The first six were made before the screen's rate was known.
    middles = (np.arange(len(cycles)) + 0.5) * frame_rate / cycle_rate
    assert abs(np.array([cycle.item.number for cycle in cycles]) + 0.5 - middles)[10:].max() < 0.6


@pytest.mark.parametrize("frame_rate", [24, 60])
def test_the_next_cycle_s_statistics_are_asked_for_ahead(open_screen, monkeypatch, frame_rate):
    peek, render, waits = Feed.peek, Engine.render, []
    monkeypatch.setattr(Feed, "peek", lambda feed, patience: peek(feed, 10))

    def counting(engine, *arguments):
        before = engine.gpu.activity.blocking_reads
        fields = render(engine, *arguments)
        waits.append(engine.gpu.activity.blocking_reads - before)
        return fields

    monkeypatch.setattr(Engine, "render", counting)
    screen = open_screen(clip(frame_rate, frames=40), "two-field")
    screen.renderer.gpu.waits_for_passes = False  # As on a real GPU.
    screen.run(25)
    assert waits[0] > 0
    assert waits[10:25] == [0] * 15


def test_a_pause_holds_the_frame_and_not_the_order(open_screen):
    screen = open_screen(clip(25), "cfa4")
    cycles = screen.run(10)
    screen.playback.set_paused(True)
    paused = screen.run(20)
    screen.playback.step(True)
    stepped = screen.run(5)
    screen.playback.set_paused(False)
    cycles += paused + stepped + screen.run(20)
    assert {cycle.item.number for cycle in paused} == {stepped[-1].item.number - 1}
    assert orders(cycles) == [CFA4[n % 3] for n in range(len(cycles))]
    assert {b.item.number - a.item.number for a, b in pairwise(cycles)} == {0, 1}
    assert (screen.playback.repeated, screen.playback.missed) == (0, 0)


def test_a_still_is_solved_once_for_each_order(open_screen):
    screen = open_screen(save(scene(0, 24, 32), "a.png"), "cfa4")
    cycles = screen.run(3)
    draws = headless_gpu().activity.draws
    cycles += screen.run(90)
    assert orders(cycles) == CFA4 * 31
    assert headless_gpu().activity.draws == draws


def test_a_paused_picture_settles_in_a_steady_view(open_screen):
    screen = open_screen(clip(25), "optimal", view="eye", is_paused=True)
    cycles = screen.run(12, flashes=False)
    assert np.array_equal(cycles[-1].panes[0].backlight, shown("optimal", scene(0, 24, 32), frames=12).backlight)


def test_fields_that_are_seen_side_by_side_keep_their_order_until_a_step(open_screen):
    screen = open_screen(clip(25), "cfa4", view="fields")
    assert set(orders(screen.run(20, flashes=False))) == {"RGBR"}
    screen.playback.step(True)
    assert orders(screen.run(3, flashes=False))[-1] == "GBRG"


@pytest.mark.parametrize("cycle_rate", [None, 60])
@pytest.mark.parametrize("flashes", [True, False])
def test_r_records_what_record_would(open_screen, cli, cycle_rate, flashes):
    screen = open_screen(clip(20, 10), "cfa4", cycle_rate=cycle_rate)
    screen.renderer.recorder.switch_on()
    screen.run(100, flashes)
    taken = screen.stop_recording()
    cli("record", "a.mkv", "-p", "cfa4", "-o", "out", *(["--cycle-rate", cycle_rate] if cycle_rate else []))
    assert (len(taken), taken.info["frame_rate"]) == ((30, 60) if cycle_rate else (10, 20))
    for ours, theirs in zip(taken, fieldlight.open_recording("out"), strict=True):
        assert (ours.names, ours.time) == (theirs.names, theirs.time)
        assert np.array_equal(ours.lc, theirs.lc)


def test_a_panned_take_with_a_seek_in_it_plays_with_its_original(open_screen):
    video = encode([scene(n, 24, 32) for n in range(25)], "a.mkv", rate=25)
    screen = open_screen(video, "rgb", cycle_rate=50, input=InputOptions(pan=(3, 0)))
    screen.renderer.recorder.switch_on()
    screen.run(5)
    screen.playback.seek(0.6)
    screen.run(5)
    assert max(fields.time for fields in screen.stop_recording()) > 0.6
    for cycle in open_screen("fieldlight-001", "rgb").run(8):
        original, perceived = (Shot(view).render(headless_gpu(), cycle.panes[0]) for view in ("original", "perceived"))
        assert cycle.panes[0].target
        assert abs(original.astype(int) - perceived).max() <= 1
