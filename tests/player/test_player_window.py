"""The player under Xvfb: keys in, pixels out."""

import csv
import itertools
import subprocess

import numpy as np
import pytest

import fieldlight
import oracle
from support import FIELDLIGHT, encode, save, scene, shown, wait_for
from window_driver import RunningPlayer

pytestmark = pytest.mark.usefixtures("screen")
BELOW_THE_STATUS = slice(70, None)


@pytest.fixture
def picture():
    return scene(0, 240, 320)


def play(*arguments):
    result = subprocess.run(
        [*FIELDLIGHT, "play", *map(str, arguments), "--present-log", "log.csv"], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    with open("log.csv") as file:  # noqa: PTH123
        return list(csv.DictReader(file)), result.stderr


def test_keys_switch_methods_and_views_and_the_pixels_follow(picture, tmp_path):
    with RunningPlayer(save(picture, tmp_path / "a.png"), "-p", "rgbw") as player:
        assert "no vsync" in player.ask("state.why_not_sequential")
        retina = oracle.codes(oracle.retina(shown("rgbw", picture).light()))
        player.expect_pixels(retina, rows=BELOW_THE_STATUS)
        wait_for(lambda: abs(player.pixels() - retina)[:30].max() > 100, "the status line")
        player.press("o")
        for key, pipeline in (("1", "rgb"), ("Tab", "rgbw"), ("5", "dfsc-4x4")):
            player.press(key)
            light = shown(pipeline, picture).light()
            player.expect_pixels(oracle.codes(oracle.retina(light)))
        player.press("v")
        player.expect_pixels(picture)
        player.press("v")
        tiles = oracle.codes(light).reshape(2, 2, 120, 2, 160, 2, 3).mean(axis=(3, 5))
        player.expect_pixels(np.vstack([np.hstack(row) for row in tiles]), tolerance=3)
        player.quit()


@pytest.mark.slow
def test_hotkeys_compile_nothing():
    with RunningPlayer("pattern:bars", "--size", "970x100", "--refresh", 240, "--allow-flicker") as player:
        compiles = "[window.gpu.activity.compiles, renderer.gpu.activity.compiles]"
        before = player.ask(compiles)
        for key, pipeline in zip("12345678b", player.ask("_launch.hotkey_pipelines"), strict=True):
            player.press(key)
            player.expect(f"playback.shown.method_names == ['{pipeline}']")
        assert player.ask(compiles) == before
        player.press("6")
        player.expect("playback.shown.method_names == ['rgbd']")
        status = player.ask("overlay.status_line(playback.shown)")
        assert all(part in status for part in ("rgbd", "D = (", "sequential", "fields/s"))


def test_sequential_shows_each_frame_s_fields_in_order():
    rows, _ = play("pattern:bars", "--size", "160x90", "--refresh", 240, "--allow-flicker", "--frames", 30)
    assert {(row["pipeline"], row["view"]) for row in rows} == {("rgbd", "sequential")}
    assert [int(row["field"]) for row in rows] == [0, 1, 2, 3] * (len(rows) // 4)
    assert list(rows[0]) == ["time", "frame", "field", "pipeline", "view", "name"]
    assert [row["name"] for row in rows] == list("DRGB") * (len(rows) // 4)
    cycles = np.array([int(row["frame"]) for row in rows]).reshape(-1, 4)
    assert (cycles == cycles[:, :1]).all()
    assert (np.diff(cycles[:, 0]) >= 0).all()
    assert (cycles[0, 0], cycles[-1, 0]) == (0, 29)


def test_the_window_shows_single_fields_in_the_sequential_view(picture, tmp_path):
    fields, seen = oracle.codes(shown("rgbw", picture).light()), set()
    with RunningPlayer(save(picture, tmp_path / "a.png"), "-p", "rgbw", "--refresh", 7, "--allow-flicker") as player:

        def all_seen():
            errors = abs(fields - player.pixels())[:, BELOW_THE_STATUS].max(axis=(1, 2, 3))
            seen.update(np.flatnonzero(errors <= 1))
            return len(seen) == 4

        wait_for(all_seen, lambda: f"four fields; saw {seen}")


def test_a_strobing_rate_is_not_shown_without_the_flag():
    rows, messages = play("pattern:bars", "--size", "160x90", "--view", "sequential", "--refresh", 60, "--frames", 5)
    assert {(row["view"], row["name"]) for row in rows} == {("eye", "")}
    assert messages.index("faster monitor") < messages.index("--allow-flicker")


def test_a_poll_that_blocks_leaves_no_colour_field_up(picture, tmp_path):
    with RunningPlayer(save(picture, tmp_path / "a.png"), "--refresh", 240, "--allow-flicker") as player:
        player.ask("hold_the_title_bar(window)")
        player.expect("title_bar.is_held")
        neutral = oracle.codes(shown("rgbd", picture).light().mean(axis=0))
        player.expect_pixels(neutral, tolerance=2, rows=BELOW_THE_STATUS)
        swaps = player.ask("presenter.swaps")
        player.ask("title_bar.let_go.set()")
        player.expect(f"presenter.is_flashing and presenter.swaps > {swaps + 8}")
        player.quit()


def test_r_records_the_frames_that_play(tmp_path):
    video = encode([scene(n % 5, 48, 64) for n in range(400)], tmp_path / "a.mkv")
    with RunningPlayer(video, "-p", "rgbw", "--pause") as player:
        player.press("r", "space")
        player.expect("playback.shown.item.number >= 12")
        player.press("space", "r")
        wait_for(lambda: "Recorded" in player.messages)
        last = player.ask("playback.shown.item.number")
        player.quit()
    recording = fieldlight.open_recording("fieldlight-001")
    assert (len(recording), recording.complete, recording.info["gaps"]) == (last + 1, True, [])
    for fields, frame in zip(recording, fieldlight.read_frames(video), strict=False):
        assert fields.time == frame.time
        assert np.array_equal(fields.lc, shown("rgbw", frame).lc)


@pytest.mark.slow
def test_a_real_video_plays_and_pauses(data):
    video = data / "video" / "bigbuckbunny.mp4"
    with RunningPlayer(video, "--size", "640x360", "--view", "perceived", "--loop") as player:
        player.expect("playback.shown.item.number > 3")
        player.press("space", "o")
        player.expect("playback.is_paused and not state.shows_status")
        number = player.ask("playback.shown.item.number")
        frame = next(itertools.islice(fieldlight.read_frames(video, size=(640, 360)), number, None))
        player.expect_pixels(frame.rgb(), tolerance=2)
        player.quit()
