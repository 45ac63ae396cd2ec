"""What a newcomer gets: the opening screen, one calm line, and only advice that can work."""

import argparse
import re
from functools import partial

import pytest

from fieldlight import resources
from fieldlight.arrays import Size
from fieldlight.cli import play
from fieldlight.player.opening import SIZES, largest_smooth_size
from simulated_screen import Desktop
from support import wait_for
from window_driver import RunningPlayer


@pytest.fixture
def desktop(monkeypatch):
    return partial(Desktop, monkeypatch)


def launch_of(words):
    parser = argparse.ArgumentParser()
    play.add_arguments(parser)
    return play.launch_of(parser.parse_args(words.split()))


def flashes(screen):
    return any(isinstance(swap.picture, int) for swap in screen.run(1.5))


@pytest.mark.parametrize(
    ("words", "pipelines"),
    [
        ("", ("rgb", "optimal")),
        ("--view error --size 320x180", ("rgb", "optimal")),
        ("--split stencil", ("stencil", "optimal")),
        ("-p stencil", ("stencil",)),
        ("--set eye_speed=12", ("rgbd",)),
        ("--display ccfl-6.4", ("rgbd",)),
        ("--view sequential", ("rgbd",)),
        ("--refresh 240", ("rgbd",)),
        ("--exact", ("rgbd",)),
        ("pattern:demo", ("rgbd",)),
    ],
)
def test_it_opens_on_rgb_beside_optimal_unless_a_flag_says_otherwise(words, pipelines):
    launch = launch_of(words)
    assert (launch.inputs, launch.choice.pipelines) == (("pattern:demo",), pipelines)


def test_an_eye_speed_that_was_given_is_kept():
    assert launch_of("").scales_eye
    assert not launch_of("--eye-speed 24").scales_eye


def test_the_user_s_own_default_method_wins():
    resources.user_config().mkdir(parents=True, exist_ok=True)
    (resources.user_config() / "defaults.yaml").write_text("pipeline: lpd")
    assert launch_of("").choice.pipelines == ("lpd",)


@pytest.mark.parametrize(("pixels_a_second", "size"), [(1e5, SIZES[0]), (25e6, Size(800, 450)), (1e9, SIZES[-1])])
def test_the_size_is_the_largest_that_the_renderer_keeps_up_with(pixels_a_second, size):
    assert largest_smooth_size(lambda size: size.area / pixels_a_second) == size


def test_someone_who_did_not_ask_gets_one_calm_line_and_no_warning(desktop, caplog):
    screen = desktop(60, launch={"asks_for_fields": False})
    assert not flashes(screen)
    assert screen.state.calm_line.startswith("This monitor is too slow")
    assert not caplog.text
    assert "seizures" not in screen.state.why_not_sequential
    screen.move_to(240)
    assert flashes(screen)
    assert screen.state.calm_line == ""


@pytest.mark.parametrize("rate", [60, 165, 240])
@pytest.mark.parametrize("pipeline", ["rgb", "rgbd", "mixed"])
@pytest.mark.parametrize(("has_vsync", "refresh"), [(True, None), (False, None), (False, 100), (False, 500)])
def test_each_fix_that_a_refusal_names_works(desktop, rate, pipeline, has_vsync, refresh):
    def screen(rate=rate, pipeline=pipeline, **launch):
        return desktop(rate, pipeline, has_vsync=has_vsync, launch={"refresh": refresh, **launch})

    refused = screen()
    refused.run(1)
    advice = refused.state.why_not_sequential
    assert bool(advice) != flashes(refused)
    if named := re.search(r"--refresh (\d+)", advice):
        assert flashes(screen(refresh=int(named[1])))
    if "such as rgb" in advice:
        assert flashes(screen(pipeline="rgb"))
    if "faster monitor" in advice:
        assert flashes(screen(rate=600, refresh=600 if "--refresh" in advice else refresh))
    if "--allow-flicker" in advice:
        assert flashes(screen(allows_flicker=True))


@pytest.mark.slow
@pytest.mark.usefixtures("screen")
def test_the_opening_explains_itself_and_its_hints_fade():
    def amber_in_the_corner():
        return (abs(player.pixels()[:80, :100] - (255, 199, 76)).max(axis=2) < 25).sum()

    with RunningPlayer("--pause") as player:
        assert player.ask("playback.shown.method_names") == ["rgb", "optimal"]
        assert player.ask("playback.shown.panes[0].size == _launch.demo_size")
        assert player.ask("state.eye.speed / _launch.demo_size.width") == 24 / 960
        player.expect("state.calm_line")
        wait_for(amber_in_the_corner, "the hint")
        wait_for(lambda: not amber_in_the_corner(), "the hint to fade")
        assert player.messages == ""
