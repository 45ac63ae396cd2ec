"""The real presenter and its guard, on simulated monitors."""

from functools import partial
from itertools import groupby

import pytest

from simulated_screen import Desktop


@pytest.fixture
def desktop(monkeypatch):
    return partial(Desktop, monkeypatch)


def fields(swaps):
    return [swap for swap in swaps if isinstance(swap.picture, int)]


def views(swaps):
    return [view for view, _ in groupby(swap.view for swap in swaps)]


@pytest.mark.parametrize("tells", [True, False])
@pytest.mark.parametrize(
    ("pipeline", "refused", "allowed"),
    [
        ("rgb", 144, 150),
        ("rgb", 120, 180),
        ("rgbrgb", 144, 180),
        ("rgbd", 180, 200),
        ("stencil", 60, 239.76),
        ("two-field", 75, 120),
        ("rgbcy5", 240, 250),
        ("cfa4", 240, 600),
        ("cfa3", 250, 480),
        ("rgbkkk", 240, 300),
    ],
)
def test_each_method_flashes_from_its_own_rate(desktop, pipeline, refused, allowed, tells):
    screen = desktop(refused, pipeline, tells=tells)
    assert not fields(screen.run(5))
    assert screen.state.view == "eye"
    assert "strobe" in screen.state.why_not_sequential
    swaps = desktop(allowed, pipeline, tells=tells).run(2)
    assert fields(swaps) == swaps != []
    assert fields(desktop(refused, pipeline, tells=tells, launch={"allows_flicker": True}).run(1))


@pytest.mark.parametrize("tells", [True, False])
@pytest.mark.parametrize("slower", [60, 120, 144, 165])
@pytest.mark.parametrize("phase", range(4))
def test_a_slower_monitor_stops_it_within_a_cycle_and_a_fast_one_brings_it_back(desktop, slower, phase, tells):
    screen = desktop(240, tells=tells)
    screen.run(1 + phase / 240)
    screen.move_to(slower)
    # From swap times alone, a rate this near takes longer to tell from jitter.
    assert len(fields(screen.run(10))) <= (8 if slower == 165 and not tells else 4)
    assert f"at {slower // 10}" in screen.state.why_not_sequential
    screen.move_to(240)
    assert fields(screen.run(5))
    assert views(screen.swaps) == ["sequential", "eye", "sequential"]
    assert screen.state.why_not_sequential == ""


@pytest.mark.parametrize("slower", [60, 200])
def test_a_driver_that_syncs_to_another_monitor_is_caught(desktop, slower):
    screen = desktop(240)
    screen.run(1)
    screen.move_to(slower, keeps_sync=True)
    assert len(fields(screen.run(10))) <= 4
    assert f"{slower} Hz" in screen.state.why_not_sequential


def test_refresh_cannot_promise_more_than_the_monitor_reports(desktop):
    assert not fields(desktop(60, has_vsync=False, launch={"refresh": 240}).run(1))
    assert fields(desktop(240, has_vsync=False, launch={"refresh": 240}).run(1))


@pytest.mark.parametrize("tells", [True, False])
@pytest.mark.parametrize(("first", "then", "flashes"), [(240, 60, False), (60, 240, True)])
def test_a_move_in_a_steady_view_is_known_before_the_first_field(desktop, first, then, flashes, tells):
    screen = desktop(first, view="perceived", tells=tells)
    screen.run(1)
    screen.move_to(then)
    screen.run(2)
    screen.presenter.guard.choose_view("sequential")
    assert bool(fields(screen.run(2))) == flashes


def test_it_stays_in_the_view_that_the_user_chose(desktop):
    screen = desktop(60)
    screen.run(1)
    screen.presenter.guard.choose_view("eye")
    screen.move_to(240)
    assert not fields(screen.run(10))
    assert screen.state.why_not_sequential == ""


@pytest.mark.parametrize(("view", "shown"), [("sequential", ["sequential", "eye", "sequential"]), ("lc", ["lc"])])
def test_a_safe_method_brings_it_back_and_an_unsafe_one_never_flashes(desktop, view, shown):
    screen = desktop(240, view=view)
    screen.run(1)
    screen.choose("mixed")
    screen.run(5)
    screen.choose("rgbw")
    screen.run(1)
    assert {swap.pipeline for swap in fields(screen.swaps)} == {"rgbd", "rgbw"}
    assert (views(screen.swaps), screen.state.why_not_sequential) == (shown, "")


def test_a_rate_that_is_not_held_is_tried_ever_more_rarely_and_resumed_once_it_is(desktop):
    screen = desktop(240, has_vsync=False, tells=False, cost=0.006, launch={"refresh": 240})
    assert views(screen.run(90)).count("sequential") == 3
    assert "can't be held" in screen.state.why_not_sequential
    screen.monitor.cost = 0.0005
    assert views(screen.run(60)) == ["sequential"]


@pytest.mark.parametrize(
    "trouble", [{"jitter": 0.002}, {"jitter": 0.004, "queues": True}, {"stall_share": 0.005}], ids=str
)
def test_jitter_and_stalls_do_not_stop_it(desktop, trouble):
    screen = desktop(240, **trouble)
    swaps = screen.run(40)
    assert views(swaps) == ["sequential"]
    assert [swap.picture for swap in fields(swaps)] == [n % 4 for n in range(len(fields(swaps)))]
    assert len(fields(swaps)) > 0.9 * 240 * 40


def test_playback_advances_once_a_cycle_and_events_are_polled_between_cycles(desktop):
    screen = desktop(240, stall_share=0.005)
    swaps = screen.run(5)
    assert any(swap.picture == "neutral" for swap in swaps)
    cycles = sum(swap.picture == 0 for swap in swaps)
    assert screen.advanced == pytest.approx([1 / 60] * cycles, rel=0.03)
    assert screen.begun == cycles
    assert screen.polled_after == {None, 3, "neutral"}
