"""A controller in Python, in a real window: reloading, failing, and what must never run it."""

import shutil
from pathlib import Path

import pytest

from support import save, scene, wait_for, write
from window_driver import ProbedPlayer

pytestmark = pytest.mark.usefixtures("screen")
CODE = """import os, helper
open('ran', 'w').close()
def f(picture):
    assert not os.path.exists('fail')
    return [[[[1, 0, 0]]], [[[0, 1, 0]]], [[[0, 0, 1]]], [[[%s] * 3]]]
"""
WHITE = "round(float(playback.shown.panes[0].backlight[3, 0, 0, 0]), 2)"


@pytest.fixture(autouse=True)
def files():
    save(scene(0, 48, 64), "a.png")
    write("my.py", CODE % "helper.WHITE")
    write("helper.py", "WHITE = 0.2")
    write("my.yaml", "fields: R G B W\ncontroller: my.py:f")


def test_saves_reload_and_failures_leave_the_player_running():
    with ProbedPlayer("a.png", "-p", "my.yaml", "--view", "perceived") as player:
        player.expect(f"{WHITE} == 0.2")
        write("helper.py", "WHITE = 0.4")
        player.expect(f"{WHITE} == 0.4")
        for broken, words in (("(", "SyntaxError"), ("1 / 0", "my.py:5: f raised Zero"), ("2", "outside the range")):
            write("my.py", CODE % broken)
            player.expect(f"{words!r} in state.problem")
            assert player.ask(WHITE) == 0.4
        write("my.py", CODE % "0.6")
        player.expect(f"{WHITE} == 0.6 and not state.problem")
        write("fail", "")
        player.ask("playback.seek(0)")
        player.expect(f"'my.py:4' in state.problem and {WHITE} == 1")
        Path("fail").unlink()
        player.ask("playback.seek(0)")
        player.expect(f"{WHITE} == 0.6")
        assert player.messages.count("AssertionError") == 1


def test_neither_a_recording_nor_a_dropped_file_runs_code(cli):
    cli("record", "a.png", "-o", "out", "-p", "my.yaml")
    Path("ran").unlink()
    shutil.copytree("out", "other")
    write("child.yaml", "extends: my.yaml")
    with ProbedPlayer("out", "--view", "perceived") as player:
        for name in ("my.yaml", "child.yaml", "my.py"):
            player.ask(f"window.events.append(Event('drop', [{name!r}]))")
            wait_for(lambda name=name: name in player.messages)
        for name in ("other", "a.png"):
            player.ask(f"window.events.append(Event('drop', [{name!r}]))")
            player.expect(f"playback.shown.clip.name == {name!r}")
        assert player.ask("playback.shown.method_names") == ["rgbd"]
    assert not Path("ran").exists()
