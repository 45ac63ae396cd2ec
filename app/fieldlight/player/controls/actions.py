"""What each action of the key table does. Nothing here waits."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from fieldlight.measure.following import FollowingEye, following, not_following
from fieldlight.player.controls.picker import Picker, PickerRow
from fieldlight.player.controls.picker_lists import PickerLists
from fieldlight.player.controls.tuner import Tuner
from fieldlight.player.launch import Launch
from fieldlight.player.playback.capture import save_screenshot
from fieldlight.player.playback.playback import Playback
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.screen.presenter import Presenter
from fieldlight.player.screen.window import Window
from fieldlight.player.screen.window_output import WindowOutput
from fieldlight.player.state import WARNING_SECONDS, Choice, State
from fieldlight.views.catalogue import VIEWS

BAR_SECONDS = 2.0
_SPEEDS = (0.05, 0.1, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 4.0)
_EYE_SPEEDS = (0, 4, 8, 12, 18, 24, 36, 48, 72, 96, 144, 200)
_ZOOMS = (1, 1.5, 2, 3, 4, 6, 8, 12, 16)
_VOLUME_STEP = 5
_ONE_METHOD = "A recording has one method and one display"
_DRAW_ON_THE_FRAME = (
    *("pick_method", "pick_display", "options", "statistics", "probe", "status", "help"),
    *("next_view", "previous_view", "original", "split", "swap_sides", "zoom_in", "zoom_out", "zoom_reset"),
)


def _next_in(steps: Sequence[float], value: float, up: bool) -> float:
    return (
        next((s for s in steps if s > value), value) if up else next((s for s in reversed(steps) if s < value), value)
    )


class Actions:
    def __init__(
        self,
        window: Window,
        launch: Launch,
        state: State,
        playback: Playback,
        renderer: RenderThread,
        presenter: Presenter,
        output: WindowOutput,
    ) -> None:
        self._window, self._launch, self._state = window, launch, state
        self._playback, self._renderer, self._presenter, self._output = playback, renderer, presenter, output
        self._view_before_original = "eye"
        self._lists = PickerLists(launch)
        self.tuner = Tuner(state, playback, launch.overrides, self._choose)
        self.table: dict[str, Callable[[], object]] = {
            "pause": self._toggle_pause,
            "quit": partial(setattr, state, "wants_to_quit", True),
            "seek_forward": partial(self._seek_by, 5),
            "seek_back": partial(self._seek_by, -5),
            "nudge_forward": partial(self._seek_by, 1),
            "nudge_back": partial(self._seek_by, -1),
            "leap_forward": partial(self._seek_by, 60),
            "leap_back": partial(self._seek_by, -60),
            "restart": partial(playback.seek, 0),
            "next_frame": partial(playback.step, True),
            "previous_frame": partial(playback.step, False),
            "next_field": self._next_field,
            "faster": lambda: self._set_speed(_next_in(_SPEEDS, playback.timeline.speed, True)),
            "slower": lambda: self._set_speed(_next_in(_SPEEDS, playback.timeline.speed, False)),
            "normal_speed": partial(self._set_speed, 1.0),
            "loop": partial(self._toggle, "loops", "Loop"),
            "next_file": partial(playback.go_to, 1),
            "previous_file": partial(playback.go_to, -1),
            "mute": partial(self._toggle, "is_muted", "Mute"),
            "louder": partial(self._change_volume, _VOLUME_STEP),
            "quieter": partial(self._change_volume, -_VOLUME_STEP),
            "next_method": partial(self._cycle_method, 1),
            "previous_method": partial(self._cycle_method, -1),
            "pick_method": partial(self._open_picker, "pipeline"),
            "pick_display": partial(self._open_picker, "display"),
            "options": self.tuner.toggle,
            "motion": self._toggle_motion,
            "next_view": partial(self._cycle_view, 1),
            "previous_view": partial(self._cycle_view, -1),
            "original": self._toggle_original,
            "split": self._toggle_split,
            "swap_sides": lambda: self._choose(state.choice.swapped()),
            "eye_faster": lambda: self._set_eye(speed=_next_in(_EYE_SPEEDS, state.eye.speed, True)),
            "eye_slower": lambda: self._set_eye(speed=_next_in(_EYE_SPEEDS, state.eye.speed, False)),
            "eye_direction": lambda: self._set_eye(direction=(state.eye.direction + 45) % 360),
            "eye_follows": self._toggle_following,
            "zoom_in": lambda: self._set_zoom(_next_in(_ZOOMS, state.zoom, True)),
            "zoom_out": lambda: self._set_zoom(_next_in(_ZOOMS, state.zoom, False)),
            "zoom_reset": partial(self._set_zoom, 1),
            "fullscreen": lambda: self._set_fullscreen(None if window.is_fullscreen else window.monitor_index),
            "next_monitor": lambda: self._set_fullscreen(window.monitor_index + 1),
            "escape": self._escape,
            "record": self._toggle_recording,
            "screenshot": self._screenshot,
            "statistics": partial(self._toggle, "shows_statistics"),
            "probe": partial(self._toggle, "shows_probe", "Pixel probe"),
            "status": partial(self._toggle, "shows_status"),
            "help": self._toggle_help,
        }
        if launch.is_exact:
            barred = (*_DRAW_ON_THE_FRAME, *(("next_field", "screenshot") if launch.choice.packing else ()))
            self.table |= dict.fromkeys(barred, partial(state.tell, "That key is off while the window feeds a device"))

    def hotkey_method(self, index: int) -> None:
        if index < len(self._launch.hotkey_pipelines):
            self._choose(self._state.choice.with_pipeline(self._launch.hotkey_pipelines[index]))

    def pick(self, entry: PickerRow | None) -> None:
        choice, self._state.picker = self._state.choice, None
        if entry:
            is_method = entry.kind == "pipeline"
            self._choose(choice.with_pipeline(entry.name) if is_method else replace(choice, display=entry.name))

    def _open_picker(self, kind: str) -> None:
        state, choice = self._state, self._state.choice
        if self._playback.clip.recording:
            state.tell(_ONE_METHOD)
        elif kind == "pipeline":
            state.picker = Picker(self._lists.methods(choice)).at(choice.pipelines[-1])
        else:
            state.picker = Picker(self._lists.displays(choice)).at(choice.display)

    def _choose(self, choice: Choice) -> None:
        if self._playback.clip.recording:
            self._state.tell(_ONE_METHOD)
        elif choice == self._state.choice:
            self._state.withdraw_refusal()
        else:
            self._state.choice = choice
            self._renderer.call(partial(self._renderer.choose, choice))

    def _cycle_method(self, step: int) -> None:
        """Passes over those that the display can't run. If that is all of them, the refusal says why."""
        choice, hotkeys = self._state.choice, self._launch.hotkey_pipelines
        names = [name for name in hotkeys if not self._lists.objection([name], choice.display)] or hotkeys
        index = names.index(choice.pipelines[-1]) + step if choice.pipelines[-1] in names else 0
        if names:
            self._choose(choice.with_pipeline(names[index % len(names)]))

    def _toggle_split(self) -> None:
        choice = self._state.choice
        other = "rgbd" if choice.pipelines[-1] == "rgb" else "rgb"
        if self._playback.shown and self._playback.shown.panes[-1].layout.is_filtered:
            other = "lcd"
        self._choose(choice.beside(None if len(choice.pipelines) == 2 else other))

    def _toggle_motion(self) -> None:
        shown = self._playback.shown
        if shown and shown.panes[-1].layout.count == 1:
            self._state.tell(f"{shown.method_names[-1]} has one field, so there is no break-up to compensate")
        else:
            self._choose(self._state.choice.with_motion_flipped())

    def _cycle_view(self, step: int) -> None:
        state, views, shown = self._state, list(VIEWS), self._playback.shown
        index = (views.index(state.view) + step) % len(views)
        guard = self._presenter.guard
        reason = guard.objection(shown) if views[index] == "sequential" and shown else None
        guard.choose_view(views[(index + step) % len(views) if reason else index])
        if reason:
            words = reason.full if self._launch.asks_for_fields else reason.brief
            state.tell(f"{state.view}, not sequential: {words}", WARNING_SECONDS)
        else:
            state.tell(f"{state.view}: {VIEWS[state.view]}")
        self._renderer.wake()

    def _toggle_original(self) -> None:
        state, view = self._state, self._view_before_original
        if state.view != "original":
            view, self._view_before_original = "original", "sequential" if state.awaits_sequential else state.view
        self._presenter.guard.choose_view(view)
        self._renderer.wake()

    def _toggle(self, name: str, label: str = "") -> None:
        value = not getattr(self._state, name)
        setattr(self._state, name, value)
        if label:
            self._state.tell(f"{label} {'on' if value else 'off'}")

    def _toggle_help(self) -> None:
        self._state.shows_help, self._state.help_turns = not self._state.shows_help, 0

    def _toggle_pause(self) -> None:
        self._state.held_field = None
        self._playback.set_paused(not self._playback.is_paused)

    def _seek_by(self, seconds: float) -> None:
        self._playback.seek(self._playback.position + seconds)
        self._state.bar_until = time.perf_counter() + BAR_SECONDS

    def _next_field(self) -> None:
        state, shown = self._state, self._playback.shown
        self._playback.set_paused(True)
        if state.held_field is not None and shown and state.held_field + 1 >= shown.panes[-1].layout.count:
            self._playback.step(True)
            state.held_field = None
        state.held_field = 0 if state.held_field is None else state.held_field + 1

    def _set_speed(self, speed: float) -> None:
        self._playback.set_speed(speed)
        self._state.tell(f"Speed {speed:g}×")

    def _change_volume(self, step: int) -> None:
        self._state.volume = max(0, min(100, self._state.volume + step))
        self._state.tell(f"Volume {self._state.volume}")

    def _set_eye(self, speed: float | None = None, direction: float | None = None) -> None:
        eye = not_following(self._state.eye)
        eye = replace(eye, speed=speed) if speed is not None else eye
        self._state.eye = replace(eye, direction=direction) if direction is not None else eye
        self._state.tell(f"Eye {self._state.eye}")

    def _toggle_following(self) -> None:
        state = self._state
        if isinstance(state.eye, FollowingEye):
            self._set_eye()
        elif self._playback.clip.recording:
            state.tell("A recording holds no motion")
        else:
            state.eye = following(state.eye)
            state.tell(f"Eye {state.eye}")
            self._renderer.wake()

    def _set_zoom(self, zoom: float) -> None:
        self._state.zoom = zoom
        if zoom == 1:
            self._state.centre = 0.5, 0.5
        self._state.tell(f"Zoom {zoom:g}×")

    def _set_fullscreen(self, monitor: int | None) -> None:
        self._presenter.show_steady()
        if monitor is None:
            self._window.leave_fullscreen()
        else:
            self._window.enter_fullscreen(monitor)

    def _escape(self) -> None:
        if self._state.shows_help:
            self._state.shows_help = False
        elif self._state.option_row is not None:
            self.tuner.toggle()
        elif self._window.is_fullscreen:
            self._set_fullscreen(None)

    def _toggle_recording(self) -> None:
        recorder = self._renderer.recorder
        if recorder.is_on:
            self._renderer.call(partial(recorder.finish, recorder.switch_off()))
        else:
            recorder.switch_on()

    def _screenshot(self) -> None:
        if frame := self._playback.shown:
            shots = self._output.shots(frame)
            self._renderer.call(
                partial(save_screenshot, self._renderer.gpu, frame, shots, self._launch.output, self._state)
            )
