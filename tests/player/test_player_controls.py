"""Every binding, the mouse and live reloading, in a real window."""

import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fieldlight
import oracle
from fieldlight.player.controls.keys import load_bindings
from support import encode, save, scene, shown, wait_for, write
from window_driver import RunningPlayer, xdotool

pytestmark = pytest.mark.usefixtures("screen")
X_NAMES = {
    **{".": "period", ",": "comma", "[": "bracketleft", "]": "bracketright", ">": "greater", "<": "less"},
    **{"*": "asterisk", "/": "slash", "+": "plus", "=": "equal", "-": "minus", "?": "question"},
    **{"enter": "Return", "esc": "Escape", "backspace": "BackSpace"},
    **{name: name.title() for name in ("left", "right", "up", "down", "home", "tab")},
}
BUTTONS = {"right_click": [3], "wheel_up": [4], "wheel_down": [5], "double_click": ["--repeat", 2, "--delay", 20, 1]}
TIME, METHODS = "round(playback.shown.time, 2)", "'|'.join(playback.shown.method_names)"
# Each action, what it changes, and the value after each of its keys in turn.
STORY = [
    ("leap_forward", TIME, [60]),
    ("seek_forward", TIME, [65]),
    ("nudge_forward", TIME, [66]),
    ("next_frame", TIME, [66.2]),
    ("previous_frame", TIME, [66]),
    ("leap_back", TIME, [6]),
    ("nudge_back", TIME, [5]),
    ("next_frame", TIME, [5.2]),
    ("seek_back", TIME, [0.2]),
    ("restart", TIME, [0]),
    ("next_field", "output.shots(playback.shown)[0].field", [0]),
    ("pause", "playback.timeline.is_running", [True, False, True]),
    ("faster", "playback.timeline.speed", [1.25]),
    ("normal_speed", "playback.timeline.speed", [1]),
    ("slower", "playback.timeline.speed", [0.75]),
    ("loop", "state.loops", [True, False]),
    ("next_file", "playback.shown.clip.name", ["b.mkv", "c.mkv"]),
    ("previous_file", "playback.shown.clip.name", ["b.mkv"]),
    ("quieter", "state.volume", [95, 90, 85]),
    ("louder", "state.volume", [90, 95, 100]),
    ("mute", "state.gain", [0]),
    ("method", METHODS, ["rgb", "rgbw", "rgbcy", "dfsc", "dfsc-4x4", "rgbd", "stencil", "optimal"]),
    ("next_method", METHODS, ["rgb"]),
    ("previous_method", METHODS, ["optimal"]),
    ("split", METHODS, ["rgb|optimal"]),
    ("swap_sides", METHODS, ["optimal|rgb"]),
    ("split", METHODS, ["rgb"]),
    ("pick_method", "state.picker.selected.name", ["rgb"]),
    ("escape", "state.picker is None", [True]),
    ("pick_display", "state.picker.selected.name", ["ideal"]),
    ("escape", "state.picker is None", [True]),
    ("next_view", "state.view", ["perceived"]),
    ("previous_view", "state.view", ["eye"]),
    ("eye_faster", "str(state.eye)", ["36 px/frame right"]),
    ("eye_slower", "str(state.eye)", ["24 px/frame right"]),
    ("eye_direction", "str(state.eye)", ["24 px/frame at 45°"]),
    ("zoom_in", "state.zoom", [1.5, 2, 3]),
    ("zoom_out", "state.zoom", [2, 1.5]),
    ("zoom_reset", "state.zoom", [1]),
    ("fullscreen", "window.is_fullscreen", [True, False]),
    ("next_monitor", "window.is_fullscreen", [True]),
    ("escape", "window.is_fullscreen", [False]),
    ("record", "'frames' in renderer.recorder.status", [True]),
    ("record", "state.notice.startswith('Recorded')", [True]),
    ("screenshot", "state.notice", ["Saved fieldlight-001.png"]),
    ("statistics", "renderer.figures.history[-1][0].power", [1]),
    ("status", "state.shows_status", [False]),
    ("help", "state.shows_help", [True, False]),
]


def send(player, key):
    *held, name = key.split("+") if len(key) > 1 else [key]
    if name in BUTTONS:
        modifiers = [[command, modifier] for command in ("keydown", "keyup") for modifier in held] or [[], []]
        player.point(40, 40, *modifiers[0])
        xdotool("click", *BUTTONS[name], *(["sleep", 0.2, *modifiers[1]] if held else []))
    else:
        player.press("+".join([*held, X_NAMES.get(name, name)]))


@pytest.fixture
def clips():
    encode(
        [scene(n, 48, 64) for n in range(10)] * 100, "a.mkv", "-c:v", "libx264", "-g", 20, "-pix_fmt", "yuv420p", rate=5
    )
    return ["a.mkv", *(shutil.copy("a.mkv", name) for name in ("b.mkv", "c.mkv"))]


def test_every_key_of_every_binding(clips):
    keys = {binding.action: binding.keys for binding in load_bindings()}
    assert {action for action, _, _ in STORY} | {"quit"} == keys.keys()
    with RunningPlayer(*clips, "--pause") as player:
        for action, what, values in STORY:
            for key, value in zip(keys[action], values, strict=True):
                assert player.ask(what) != value, action
                send(player, key)
                player.expect(f"({what}) == {value!r}")
        player.quit()
    assert Image.open("fieldlight-001.png").size == (64, 48)
    assert len(fieldlight.open_recording("fieldlight-001")) > 0


def test_the_picker_the_seek_bar_and_dropped_files(clips):
    with RunningPlayer(clips[0], "--pause") as player:
        player.press(*"gcfa4", "Return")
        player.expect(f"{METHODS} == 'cfa4'")
        player.press(*"dhdr", "Return")
        wait_for(lambda: "can't run cfa4" in player.messages)
        player.press(*"glcd", "Return", *"dhdr", "Return")
        player.expect("playback.shown.panes[0].layout.display.name == 'hdr-37'")
        player.point(160, 235, "click", 1)
        player.expect("abs(playback.shown.time - 100) < 1")
        # xdotool can't drag a file, so this starts from the event that glfw's callback posts.
        player.ask("window.events.append(Event('drop', ['missing.mp4', 'b.mkv']))")
        player.expect("playback.shown.clip.name == 'b.mkv'")
        assert "missing.mp4" in player.messages


def test_the_divider_drags_and_a_resize_keeps_the_aspect():
    picture = scene(0, 240, 320)
    left, right = (oracle.codes(oracle.retina(shown(name, picture).light())) for name in ("rgb", "rgbw"))
    with RunningPlayer(save(picture, "a.png"), "-p", "rgbw", "--split", "rgb") as player:
        player.point(160, 120, "mousedown", 1)
        player.expect("_controls._drag is not None")
        player.point(80, 120, "mouseup", 1)
        player.expect("state.divider == 0.25")
        player.expect_pixels(np.hstack([left[:, :80], right[:, 80:]]), rows=np.s_[130:180, np.r_[:75, 85:320]])
        player.press("x", "o", "v")
        xdotool("windowsize", player.id, 400, 240)
        player.expect_pixels(np.pad(picture, ((0, 0), (40, 40), (0, 0))), rows=np.s_[70:])
        player.press("plus", "plus")
        player.expect_pixels(picture.repeat(2, 0).repeat(2, 1)[120:360, 120:520], rows=np.s_[70:])


def test_a_saved_file_reloads_and_a_broken_one_leaves_the_last_good(tmp_path):
    shader = (
        "void solve(vec3 t, vec3 b[FIELDS], out float open[CHANNELS]) {\n for (int f = 0; f < 3; f++) open[f] = %s;\n}"
    )
    picture, below = scene(0, 240, 320), np.s_[140:]
    write("own.glsl", shader % "t[f]")
    with RunningPlayer(
        save(picture, "a.png"), "-p", write("own.yaml", "fields: R G B\nsolve: own.glsl"), "--view", "perceived"
    ) as player:
        player.expect_pixels(picture, rows=below)
        write("own.glsl", shader % "t[2 - f]")
        player.expect_pixels(picture[..., ::-1], rows=below)
        write("own.glsl", shader % "oops")
        player.expect("'own.glsl:2' in state.problem")
        wait_for(lambda: (abs(player.pixels() - (255, 107, 102)).max(axis=2) < 30).sum() > 20, "the message, in red")
        player.expect_pixels(picture[..., ::-1], rows=below)
        write("own.yaml", "fields: R G B")
        player.expect("state.problem == ''")
        player.expect_pixels(picture, rows=below)


def test_a_recording_plays_and_seeks_like_a_video(cli):
    pictures = [scene(n, 240, 320) for n in range(8)]
    cli("record", encode(pictures, "a.mkv", rate=1), "-o", "out", "-p", "stencil")
    with RunningPlayer("out", "--pause", "--view", "perceived") as player:
        player.press("o", "Right")
        player.expect_pixels(pictures[5], tolerance=2, rows=np.s_[:200])
        player.press("n", "n")
        field = list(fieldlight.open_recording("out"))[5].light()[1]
        player.expect_pixels(oracle.codes(field), rows=np.s_[:200])


def test_the_player_gives_up_a_rate_that_it_cannot_hold():
    with RunningPlayer("pattern:demo", "--size", "800x600", "--view", "sequential", "--refresh", 2000) as player:
        player.expect("state.view == 'eye'")
        assert "can't be held" in player.ask("state.why_not_sequential")


def test_five_hundred_random_events_leave_it_running_and_no_larger(clips):
    keys = [key for binding in load_bindings() for key in binding.keys if binding.action != "quit"]
    keys = [key for key in keys if key.split("+")[-1] not in BUTTONS]
    # Playing past the last file would rightly end the player, so there are many.
    with RunningPlayer(*clips * 200, "--refresh", 240, "--allow-flicker") as player:

        def usage_after_events():
            draw = random.Random(1)
            for _ in range(500):
                kind = draw.random()
                if kind < 0.06:
                    xdotool("windowsize", player.id, draw.randint(1, 400), draw.randint(1, 300))
                elif kind < 0.12:
                    player.point(draw.randint(50, 270), player.ask("window.size.height") - 2, "click", 1)
                elif (key := draw.choice(keys)) in "gd":
                    player.press(key, "Down", "Escape")
                else:
                    send(player, key)
            player.press("Escape", "Escape", "1", "Home", "shift+Right")
            player.expect("not window.events and renderer._calls.empty() and not playback._is_seeking")
            return player.ask("usage()")

        # A run leaves the toggles flipped, so it takes two to compile most shaders and fill the pools,
        # and only every other run ends in a like state.
        _, first, _, second = (usage_after_events() for _ in range(4))
        player.quit()
    assert "Traceback" not in Path("player.log").read_text()
    assert second["megabytes"] < 1.15 * first["megabytes"]
    assert second["gl_objects"] < 1.25 * first["gl_objects"]
    assert second["threads"] <= first["threads"] + 2
