"""The player on a bare OpenGL 3.3, making its frames in a shared context as it does on a GPU."""

from pathlib import Path

import pytest

import oracle
from support import encode, save, scene, shown, wait_for
from window_driver import RunningPlayer

pytestmark = pytest.mark.paced

BELOW_THE_STATUS = slice(70, None)


@pytest.fixture(autouse=True)
def bare_gl(screen, monkeypatch):
    monkeypatch.setenv("MESA_GL_VERSION_OVERRIDE", "3.3FC")
    monkeypatch.setenv("MESA_GLSL_VERSION_OVERRIDE", "330")
    monkeypatch.setenv("FIELDLIGHT_CHECK_GL", "1")
    monkeypatch.setenv("PROBE_AS_ON_A_GPU", "1")


def check_rig(player):
    assert player.ask("window.gpu.version").startswith("3.3")
    assert player.ask("renderer.gpu is window.worker_gpu")


def test_the_window_shows_what_the_shared_context_made():
    picture = scene(0, 240, 320)
    with RunningPlayer(save(picture, "a.png"), "-p", "rgb") as player:
        check_rig(player)
        player.press("o")
        for key, pipeline in (("1", "rgb"), ("2", "rgbw"), ("5", "dfsc-4x4")):
            player.press(key)
            player.expect_pixels(oracle.codes(oracle.retina(shown(pipeline, picture).light())))
        player.press("v")
        player.expect_pixels(picture, rows=BELOW_THE_STATUS)
        player.quit()


def test_a_video_flashes_by_every_hotkey_and_shows_in_every_view():
    video = encode([scene(n, 48, 64) for n in range(25)], "a.mkv")
    with RunningPlayer(video, "--loop", "--refresh", 120, "--allow-flicker") as player:
        check_rig(player)

        def plays_on():
            number, swaps = player.ask("[playback.shown.item.number, presenter.swaps]")
            player.expect(f"playback.shown.item.number != {number} and presenter.swaps > {swaps + 4}")

        for key, pipeline in zip("12345678b", player.ask("_launch.hotkey_pipelines"), strict=True):
            player.press(key)
            player.expect(f"playback.shown.method_names == ['{pipeline}'] and presenter.is_flashing")
            plays_on()
        player.press("6", "x", "i", "r")
        for view in ("eye", "perceived", "fields", "slow", "backlight", "error", "lc"):
            player.press("v")
            player.expect(f"state.view == '{view}'")
            plays_on()
        player.press("r", "s")
        wait_for(lambda: "Recorded" in player.messages and any(Path().glob("*.png")))
        player.quit()
