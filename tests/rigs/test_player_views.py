"""The probe, the split grids and a recording's original, in a real window."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import oracle
from support import encode, save, scene, shown, wait_for, write
from window_driver import RunningPlayer, xdotool

pytestmark = pytest.mark.usefixtures("screen")
SPOT = "renderer.probe.reading and renderer.probe.reading[0]"


def test_the_probe_names_the_pixel_that_is_drawn_under_the_pointer():
    rows, columns = np.indices((48, 64))
    picture = np.dstack([4 * columns, 4 * rows, 0 * rows]).astype(np.uint8)
    with RunningPlayer(save(picture, "a.png"), "-p", "rgbw", "--split", "rgb", "--view", "original") as player:
        player.press("o", "plus", "plus", "plus")
        player.point(100, 100, "mousedown", 1)
        player.expect("_controls._drag is not None")
        player.point(133, 83)
        xdotool("mouseup", 1)
        player.expect("state.zoom == 3 and state.centre[0] < 0.47 and not state.notice")
        drawn, reads = player.pixels() // 4, player.ask("window.gpu.activity.blocking_reads")
        assert player.ask(SPOT) is None
        player.press("shift+i")
        for x, y in ((7, 200), (101, 64), (170, 30), (319, 239)):
            player.point(x, y)
            player.expect(f"({SPOT}) == {(int(x >= 160), *drawn[y, x, :2].tolist())}")
        wait_for(lambda: (player.pixels() // 4 != drawn)[100:].mean() > 0.1, "the table")
        # As on a HiDPI screen, where the pointer moves in units of two pixels.
        player.ask("setattr(sys.modules['glfw'], 'get_window_size', lambda _: (160, 120))")
        player.point(40, 100)
        player.expect(f"({SPOT}) == {(0, *drawn[200, 80, :2].tolist())}")
        assert player.ask("window.gpu.activity.blocking_reads") == reads
        player.press("shift+i")
        player.expect("renderer.probe.reading is None")


def test_the_split_view_and_its_screenshot_show_every_field(own_home):
    # Keys that a user has taken for something else stay theirs.
    (own_home / "config/fieldlight").mkdir(parents=True)
    write(own_home / "config/fieldlight/keys.yaml", "status: shift+o\nscreenshot: shift+i")
    picture, grids = scene(0, 240, 320), []
    for pipeline in ("rgb", "rgbw"):
        tiles = [*oracle.codes(shown(pipeline, picture).light()), 0 * picture]
        grids.append(np.vstack([np.hstack(tiles[:2]), np.hstack(tiles[2:4])]))
    both = np.hstack(grids).astype(int)
    with RunningPlayer(save(picture, "a.png"), "-p", "rgbw", "--split", "rgb", "--view", "fields") as player:
        player.press("shift+o", "shift+i")
        player.expect("state.notice.startswith('Saved')")
        assert abs(np.asarray(Image.open("fieldlight-001.png")) - both).max() <= 1
        means = player.pixels()[60:180].reshape(2, 60, 4, 80, 3)[:, :, :, 4:-4].mean(axis=(1, 3))
        assert abs(means - both.reshape(2, 240, 4, 320, 3)[:, :, :, 16:-16].mean(axis=(1, 3))).max() < 2


def test_a_recording_shows_its_original_or_says_why_not(cli):
    pictures = [scene(n, 240, 320) for n in range(7)]
    cli("record", encode(pictures, "a.mkv", rate=1), "-o", "out", "-p", "rgb")
    np.save("out/backlight.npy", np.load("out/backlight.npy") / 4)
    with RunningPlayer("out", "--pause") as player:
        player.press("o", "shift+o", "Right")
        player.expect_pixels(pictures[5], rows=np.s_[:200])
    Path("a.mkv").unlink()
    with RunningPlayer("out", "--pause", "--view", "error", "--eye-speed", 0) as player:
        player.press("o")
        player.expect_pixels(oracle.codes(oracle.linear(pictures[0]) / 4), rows=np.s_[100:200])
        assert "a.mkv, is missing" in player.ask("playback.clip.why_no_original")
        wait_for(lambda: (abs(player.pixels() - (255, 199, 77)).max(axis=2) < 40).sum() > 20, "the notice, in amber")
