"""Motion compensation and the eye that follows, in a real window."""

import json
from pathlib import Path

import numpy as np
import pytest

import oracle
from support import save, scene, shown, wait_for
from window_driver import RunningPlayer

pytestmark = pytest.mark.usefixtures("screen")


def test_the_key_takes_the_fringes_from_a_paused_picture_and_is_recorded():
    picture, middle = scene(0, 240, 320), np.s_[90:220, 40:280]
    moved = np.roll(picture, 12, axis=1)
    fringed = oracle.codes(oracle.retina(shown("rgb", moved).light(), 12, 180))
    with RunningPlayer(save(picture, "a.png"), "--pan", "12,0", "-p", "rgb", "--view", "eye", "--pause") as player:

        def looks_like(expected):
            wait_for(lambda: abs(player.pixels() - expected)[middle].mean() < 0.1 * abs(fringed - moved).mean())

        player.press("period", "shift+w")
        looks_like(fringed)
        player.press("shift+m")
        looks_like(moved)
        assert "rgb (motion on)" in player.ask("overlay.status_line(playback.shown)")
        player.press("r")
        player.expect("'frames' in renderer.recorder.status")
        player.press("r")
        player.expect("state.notice.startswith('Recorded')")
        player.press(*"glcd", "Return")
        player.expect("playback.shown.method_names == ['lcd']")
        player.press("shift+m")
        player.expect("'one field' in state.notice")
    (manifest,) = Path().glob("*/recording.json")
    assert json.loads(manifest.read_text())["pipeline"]["motion"] is True
