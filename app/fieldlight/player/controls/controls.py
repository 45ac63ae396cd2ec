"""Routes keys, the mouse and dropped files to actions."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from fieldlight.player.controls.actions import BAR_SECONDS, Actions
from fieldlight.player.controls.keys import Binding
from fieldlight.player.controls.picker import Picker
from fieldlight.player.overlay.glyphs import glyphs_for, page_glyphs
from fieldlight.player.overlay.pages import picker_rows, seek_bar_span
from fieldlight.player.playback.playback import Playback
from fieldlight.player.screen.window import Event, Window
from fieldlight.player.state import State

_PICKER_MOVES = {"up": -1, "down": 1, "wheel_up": -1, "wheel_down": 1, "tab": 1, "page_up": -10, "page_down": 10}
_HELP_TURNS = {
    **dict.fromkeys(("down", "right", "page_down", "wheel_down"), 1),
    **dict.fromkeys(("up", "left", "page_up", "wheel_up"), -1),
}
_DIVIDER_MARGIN = 0.02
# Held down these would flash the whole monitor, which no picture that we leave up could stop.
_RESIZE_THE_WINDOW = ("fullscreen", "next_monitor")


class Controls:
    def __init__(
        self,
        window: Window,
        state: State,
        playback: Playback,
        actions: Actions,
        bindings: Sequence[Binding],
        has_seek_bar: bool = True,
    ) -> None:
        self._has_seek_bar = has_seek_bar
        self._window, self._state, self._playback, self._actions = window, state, playback, actions
        self._by_key: dict[str, Callable[[], object]] = {
            key: partial(actions.hotkey_method, index) if binding.action == "method" else actions.table[binding.action]
            for binding in bindings
            for index, key in enumerate(binding.listed_keys)
            if key in binding.keys
        }
        self._unrepeated = {key for each in bindings if each.action in _RESIZE_THE_WINDOW for key in each.keys}
        self._drag: Callable[[float, float], None] | None = None
        self._pointer = 0.0, 0.0

    def handle(self, event: Event) -> None:
        if event.kind == "key" or (event.kind == "repeat" and event.value not in self._unrepeated):
            self._key(event.value)
        elif event.kind == "press":
            self._press(*event.value)
        elif event.kind == "release":
            self._drag = None
        elif event.kind == "move":
            self._state.bar_until = time.perf_counter() + BAR_SECONDS
            if self._drag:
                self._drag(*event.value)
            self._pointer = self._state.pointer = event.value
        elif event.kind == "drop" and event.value:
            self._playback.replace_playlist(event.value)

    def _key(self, key: str) -> None:
        if self._state.picker:
            self._picker_key(self._state.picker, key)
        elif self._state.shows_help and key in _HELP_TURNS:
            self._state.help_turns += _HELP_TURNS[key]
        elif not self._actions.tuner.takes(key) and (action := self._by_key.get(key)):
            action()

    def _picker_key(self, picker: Picker, key: str) -> None:
        typed = " " if key == "space" else key.removeprefix("shift+")
        if key in ("enter", "esc"):
            self._actions.pick(picker.selected if key == "enter" else None)
        elif key in _PICKER_MOVES:
            self._state.picker = picker.moved(_PICKER_MOVES[key])
        elif key == "backspace":
            self._state.picker = picker.with_query(picker.query[:-1])
        elif len(typed) == 1:
            self._state.picker = picker.with_query(picker.query + typed)

    @property
    def _line_height(self) -> int:
        is_page = self._state.picker or self._state.option_row is not None
        return (page_glyphs if is_page else glyphs_for)(self._window.size, self._window.scale).line_height

    def _press(self, x: float, y: float, is_double: bool) -> None:
        state, size, line = self._state, self._window.size, self._line_height
        self._pointer = x, y
        if picker := state.picker:
            rows, row = picker_rows(picker, size, line), int(y // line) - 2
            self._actions.pick(picker.matches[rows[row]] if 0 <= row < len(rows) else None)
            return
        if self._has_seek_bar and self._playback.clip.duration and y >= seek_bar_span(size, line)[2]:
            self._drag = self._scrub
        elif len(state.choice.pipelines) == 2 and (state.zoom == 1 or abs(x - state.divider * size.width) < line):
            self._drag = self._move_divider
        elif is_double:
            self._key("double_click")
            return
        else:
            self._drag = self._pan
        self._drag(x, y)

    def _scrub(self, x: float, _y: float) -> None:
        left, right, _ = seek_bar_span(self._window.size, self._line_height)
        self._playback.seek((x - left) / max(right - left, 1) * (self._playback.clip.duration or 0))

    def _move_divider(self, x: float, _y: float) -> None:
        self._state.divider = max(_DIVIDER_MARGIN, min(x / max(self._window.size.width, 1), 1 - _DIVIDER_MARGIN))

    def _pan(self, x: float, y: float) -> None:
        state, edge = self._state, 0.5 / self._state.zoom
        across, down = (
            max(edge, min(centre - (now - before) / (max(side, 1) * state.zoom), 1 - edge))
            for centre, now, before, side in zip(state.centre, (x, y), self._pointer, self._window.size, strict=True)
        )
        state.centre = across, down
