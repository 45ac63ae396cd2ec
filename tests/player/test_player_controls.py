"""Every binding, the mouse and live reloading, in a real window."""

import numpy as np
import pytest
from PIL import Image

import fieldlight
import oracle
from fieldlight.player.controls.keys import load_bindings
from support import encode, save, scene, shown, wait_for, write
from window_driver import RunningPlayer, long_clips, send, xdotool

pytestmark = pytest.mark.usefixtures("screen")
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
    ("method", METHODS, ["rgb", "rgbw", "rgbcy", "dfsc", "dfsc-4x4", "rgbd", "stencil", "optimal", "optimal-global"]),
    ("next_method", METHODS, ["rgb"]),
    ("previous_method", METHODS, ["optimal-global"]),
    ("motion", "playback.shown.chosen.engines[0].method.options['motion']", [True]),
    ("split", METHODS, ["rgb|optimal-global"]),
    ("swap_sides", METHODS, ["optimal-global|rgb"]),
    ("split", METHODS, ["rgb"]),
    ("pick_method", "state.picker.selected.name", ["rgb"]),
    ("escape", "state.picker is None", [True]),
    ("pick_display", "state.picker.selected.name", ["ideal"]),
    ("escape", "state.picker is None", [True]),
    ("options", "state.option_row", [0]),
    ("escape", "state.option_row", [None]),
    ("next_view", "state.view", ["perceived"]),
    ("previous_view", "state.view", ["eye"]),
    ("original", "state.view", ["original"]),
    ("original", "state.view", ["eye"]),
    ("eye_faster", "str(state.eye)", ["36 px/frame right"]),
    ("eye_slower", "str(state.eye)", ["24 px/frame right"]),
    ("eye_direction", "str(state.eye)", ["24 px/frame at 45°"]),
    ("eye_follows", "str(state.eye)", ["following the picture"]),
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
    ("probe", "state.shows_probe", [True]),
    ("status", "state.shows_status", [False]),
    ("help", "state.shows_help", [True, False]),
]


@pytest.fixture
def clips():
    return long_clips()


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_player_gives_up_a_rate_that_it_cannot_hold():
    with RunningPlayer("pattern:demo", "--size", "800x600", "--view", "sequential", "--refresh", 2000) as player:
        player.expect("state.view == 'eye'")
        assert "can't be held" in player.ask("state.why_not_sequential")
