"""The picture before playing, the options page and a system's fonts."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

import oracle
from fieldlight.player.overlay.fonts import Fonts
from support import save, scene, shown, wait_for
from window_driver import RunningPlayer

# The player, held where it starts to compile.
HELD = """
import sys
from fieldlight.player.playback.render_thread import RenderThread
RenderThread.warm_up = lambda *_: (print("held", flush=True), sys.stdin.read())
import runpy
runpy.run_module("fieldlight", run_name="__main__")
"""


def corner(screen):
    return np.asarray(ImageGrab.grab((0, 0, 320, 240), xdisplay=screen))[..., :3].astype(int)


def test_grey_words_are_up_before_the_methods_compile(screen):
    command = [sys.executable, "-c", HELD, "play", save(scene(0, 240, 320), "a.png")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "held\n"
            wait_for(lambda: corner(screen).max() > 150)
            pixels = corner(screen)
        finally:
            process.kill()
    assert pixels[105:135, 110:210].sum() == pixels.sum()
    assert np.ptp(pixels, axis=2).max() < 20


def test_an_option_changes_a_paused_picture_and_is_recorded(screen):
    picture, below = scene(0, 240, 320), np.s_[160:]
    fields = shown("rgb", picture).light()
    with RunningPlayer(save(picture, "a.png"), "-p", "rgb", "--view", "fields", "--pause") as player:
        player.press("t", *["Left"] * 20, "Escape", "o")
        player.expect("playback.shown.chosen.engines[0].method.options['levels'] == [0, 1, 1]")
        player.ask("setattr(state, 'view', 'perceived')")
        player.expect_pixels(oracle.codes(fields[1:].sum(axis=0)), rows=below)
        player.press("h", "Next", "Escape", "r")
        player.expect("state.help_turns == 1 and 'frames' in renderer.recorder.status")
        player.press("r")
        player.expect("state.notice.startswith('Recorded')")
    (manifest,) = Path().glob("*/recording.json")
    assert json.loads(manifest.read_text())["pipeline"]["levels"] == [0, 1, 1]


@pytest.mark.parametrize("character", "測试の한")
def test_the_system_s_fonts_give_chinese_japanese_and_korean(character):
    fonts = Fonts(16)
    assert fonts.having(character) is not fonts.usual
