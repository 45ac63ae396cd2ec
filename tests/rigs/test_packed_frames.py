"""Packed frames, the exact lc view and the patch, read back from a real window. And quadrants, which are large."""

import csv
import os
import subprocess
from pathlib import Path

import av
import numpy as np
import pytest

from support import save, shown, wait_for
from unpacking import BITS, codes_in, linear, quadrants_in
from window_driver import RunningPlayer

pytestmark = pytest.mark.paced

PICTURE = np.random.default_rng(1).integers(0, 256, (45, 71, 3), np.uint8)


@pytest.fixture
def full_hd_screen(monkeypatch):
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        os.close(writer)
        with os.fdopen(reader) as numbers:
            monkeypatch.setenv("DISPLAY", f":{numbers.readline().strip()}")
        yield
        server.terminate()


def light_of(method):
    return 255 * shown(method, PICTURE, "linear").light().clip(0, 1)


def expect_codes(player, packing, expected):
    def are_shown():
        return np.array_equal(codes_in(player.pixels(), packing)[:, :45, :71], expected)

    wait_for(are_shown, lambda: player.messages)


@pytest.mark.parametrize(("packing", "method"), [("channels", "rgb"), ("dlp-3x7", "rgb"), ("dlp-4x6", "rgbw")])
def test_the_window_unpacks_to_the_fields(screen, packing, method):
    expected = shown(method, PICTURE, linear(BITS[packing])).lc
    with RunningPlayer(save(PICTURE, "a.png"), "--pack", packing, "--refresh", 60) as player:
        expect_codes(player, packing, expected)
        assert player.pixels().shape == PICTURE.shape
        player.press("question", "v", "plus", "6")
        wait_for(lambda: "can't light rgbd" in player.messages, lambda: player.messages)
        assert "It can light" in player.messages and "bit planes" in player.messages
        player.press("f")
        player.expect("window.size == (800, 600) and presenter.is_flashing")
        expect_codes(player, packing, expected)
        assert not player.pixels()[45:].any() and not player.pixels()[:, 71:].any()


def test_the_window_holds_each_field_s_light_in_a_quadrant(full_hd_screen):
    slowly = "--refresh", 5, "--allow-flicker"  # A software renderer needs the time.
    with RunningPlayer(save(PICTURE, "a.png"), "--pack", "quad", "-p", "dfsc-4x4", *slowly) as player:
        wait_for(lambda: player.pixels().any(), lambda: player.messages)
        assert abs(quadrants_in(player.pixels(), 45, 71) - light_of("dfsc-4x4")).max() < 0.51


@pytest.mark.parametrize(
    ("method", "flags", "slots"),
    [
        ("rgbw", [], "0123"),
        ("rgb", [], "012-"),
        ("rgbcy5", [], "01234---"),
        ("rgbw", ["--slots", 2], "00112233"),
        ("lcd", [], "0000"),
    ],
)
def test_an_export_holds_the_slots_in_order(cli, method, flags, slots):
    cli("export", save(PICTURE, "a.png"), "--pack", "quad", "-p", method, *flags, "--frames", 1, "-o", "out.mkv")
    with av.open("out.mkv") as movie:
        assert movie.streams.video[0].guessed_rate == 120
        found = np.concatenate([quadrants_in(frame.to_ndarray(format="rgb24"), 45, 71) for frame in movie.decode()])
    light = light_of(method)
    assert abs(found - [0 * light[0] if slot == "-" else light[int(slot)] for slot in slots]).max() < 0.51


def test_a_slow_output_stays_black_and_a_small_one_is_named(screen):
    with RunningPlayer("pattern:bars", "--size", "900x64", "--pack", "dlp-4x6", "--refresh", 30) as player:
        wait_for(lambda: "would strobe at 30 Hz; they need 50 Hz" in player.messages, lambda: player.messages)
        player.press("f")
        wait_for(lambda: "the framebuffer is only 800x600" in player.messages, lambda: player.messages)
        assert not player.pixels().any()


def test_the_exact_lc_view_with_the_patch(screen):
    expected = np.repeat(shown("rgbw", PICTURE).lc[..., None], 3, axis=3)
    expected[:, :8, -8:] = np.array([255, 0, 0, 0])[:, None, None, None]
    flags = [
        "-p",
        "rgbw",
        "--exact",
        "--patch-size",
        "8",
        "--patch-corner",
        "top-right",
        "--refresh",
        "10",
        "--allow-flicker",
    ]
    with RunningPlayer(save(PICTURE, "a.png"), *flags) as player:
        for field in expected:
            wait_for(lambda field=field: np.array_equal(player.pixels(), field), lambda: player.messages)
        assert "rgbw on ideal" in player.messages


def test_the_user_s_leds_light_any_four_fields_at_the_projector_s_field_rate(screen):
    ours, theirs = os.openpty()
    flags = "--pack", "dlp-4x6", "-p", "rgbd", "--refresh", 60, "--leds", os.ttyname(theirs)
    with os.fdopen(ours, "rb"), os.fdopen(theirs, "rb"), RunningPlayer(save(PICTURE, "a.png"), *flags) as player:
        player.expect("presenter.clock.fields_shown > 3")
        assert player.ask("presenter._outputs[1]._field_time(4)") == pytest.approx(1 / 240)
        wait_for(lambda: "yours" in player.messages, lambda: player.messages)


def test_two_slots_a_field_alternate_two_frames(screen):
    flags = [
        "--pack",
        "quad",
        "--slots",
        "2",
        "-p",
        "rgbw",
        "--refresh",
        "20",
        "--allow-flicker",
        "--present-log",
        "log.csv",
    ]
    with RunningPlayer(save(PICTURE, "a.png"), *flags) as player:
        player.expect("presenter.clock.fields_shown > 6")
        player.ask("setattr(state, 'wants_to_quit', True)")
        player.process.wait(30)
    rows = [row for row in csv.DictReader(Path("log.csv").read_text().splitlines()) if row["field"] != "-1"]
    assert [row["name"] for row in rows] == ["R R G G", "B B W W"] * max(3, len(rows) // 2)
