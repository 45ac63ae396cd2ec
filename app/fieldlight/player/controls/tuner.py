"""The options page's keys: choosing a number of the method, and stepping it."""

import shlex
from collections.abc import Callable

from fieldlight.player.controls.knobs import Knob, knobs_of
from fieldlight.player.playback.chosen_engines import ChosenEngines, Overrides, display_keys
from fieldlight.player.playback.playback import Playback
from fieldlight.player.state import Choice, State
from fieldlight.settings.document import normal_key

_MOVES = {"up": -1, "down": 1, "wheel_up": -1, "wheel_down": 1}
_STEPS = ("left", "right", "shift+left", "shift+right")


def knobs_shown(chosen: ChosenEngines, choice: Choice) -> list[Knob]:
    """Those of the method on screen; in the split view, of the right side."""
    return knobs_of(chosen.engines[-1].method, choice.tuning_of(chosen.choice.pipelines[-1]))


def command_words(chosen: ChosenEngines, overrides: Overrides) -> str:
    """The arguments that give the method on screen."""
    name = chosen.choice.pipelines[-1]
    given = {**overrides.get(name, {}), **display_keys(overrides)}
    settings = {normal_key(key): value for key, value in given.items()} | chosen.choice.tuning_of(name)
    if chosen.choice.flips[-1]:
        settings["motion"] = str(chosen.engines[-1].method.options["motion"]).lower()
    return shlex.join(["-p", name, *(word for key, value in settings.items() for word in ("--set", f"{key}={value}"))])


class Tuner:
    def __init__(
        self, state: State, playback: Playback, overrides: Overrides, choose: Callable[[Choice], None]
    ) -> None:
        self._state, self._playback, self._overrides, self._choose = state, playback, overrides, choose

    def toggle(self) -> None:
        state, shown = self._state, self._playback.shown
        if state.option_row is not None:
            state.option_row = None
            if shown and shown.chosen.choice.tuning_of(shown.chosen.choice.pipelines[-1]):
                print(command_words(shown.chosen, self._overrides), flush=True)  # A window's text can't be copied.
        elif self._playback.clip.recording:
            state.tell("A recording's options can't be changed")
        else:
            state.option_row, state.shows_help = 0, False

    def takes(self, key: str) -> bool:
        """Acts on a key of the open page. The others keep their usual actions."""
        state, shown = self._state, self._playback.shown
        if state.option_row is None or not shown or shown.clip.recording or key not in (*_MOVES, *_STEPS, "backspace"):
            return False
        knobs = knobs_shown(shown.chosen, state.choice)
        if not knobs:
            return False
        state.option_row = (state.option_row + _MOVES.get(key, 0)) % len(knobs)
        if key not in _MOVES:
            knob = knobs[state.option_row]
            value = knob.stepped(key.endswith("right"), key.startswith("shift")) if key in _STEPS else None
            if value != knob.text:
                self._choose(state.choice.with_option(shown.chosen.choice.pipelines[-1], knob.key, value))
        return True
