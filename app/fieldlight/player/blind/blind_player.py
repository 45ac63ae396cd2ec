"""Leads a viewer through the warning, the practice and the trials, in the player's own window."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fieldlight.arrays import Size
from fieldlight.media.source import InputOptions
from fieldlight.player.blind import cards
from fieldlight.player.blind.cards import Card
from fieldlight.player.blind.showings import Showings, Steps, Tally
from fieldlight.player.controls.keys import Binding
from fieldlight.player.launch import Launch
from fieldlight.player.playback.clip import Clip
from fieldlight.player.player import Player
from fieldlight.player.state import Choice

_FIRST, _SECOND, _AGAIN, _GO_ON, _LEAVE = ("1", "left"), ("2", "right"), ("r",), ("enter", "space"), ("esc", "q")
_ROOM_FOR_CARDS = Size(480, 270)
# A method whose fields keep being broken off is treated as refused.
_MOST_BREAKS = 2

Names = tuple[str, str, str]  # a scene, the method shown first, and the one shown second


class Scene(NamedTuple):
    location: str
    options: InputOptions
    start: float


class Response(NamedTuple):
    chose_first: bool
    presentation: str  # the view of both: sequential or eye
    tally: Tally  # over every showing that the viewer saw whole
    showings: int  # of the pair
    seconds: float  # from the question to the answer

    def columns(self) -> dict[str, str | float]:
        return {
            "presentation": self.presentation,
            "rate": round(self.tally.swaps / self.tally.seconds, 1),
            "late_fields": self.tally.late_fields,
            "fields": self.tally.fields,
            "dropped_frames": self.tally.dropped_frames,
            "frames": round(self.tally.frames),
            "showings": self.showings,
            "response_seconds": round(self.seconds, 2),
        }


@dataclass(frozen=True)
class Script:
    scenes: Mapping[str, Scene]
    methods: Mapping[str, Choice]
    practice: Sequence[Names]
    trials: Sequence[Names]
    answered: int  # on earlier days
    seconds: float  # of each showing
    prepare: Callable[[], None]  # slow work for when it is certain that a window can open
    keep: Callable[[Names, Response], None]


class BlindPlayer(Player):
    """`launch` gives the window, the eye and the view to try. None of the player's own keys or text is there."""

    def __init__(self, launch: Launch, script: Script) -> None:
        first = next(iter(script.scenes.values()))
        pipelines = tuple(dict.fromkeys(choice.pipelines[0] for choice in script.methods.values()))
        opening = replace(launch, inputs=(first.location,), input=first.options, start=first.start)
        super().__init__(replace(opening, hotkey_pipelines=pipelines, view="eye", is_paused=True, loops=True))
        self._script, self._view = script, launch.view or "sequential"
        self._clips = {
            name: Clip(scene.location, replace(launch, input=scene.options)) for name, scene in script.scenes.items()
        }
        for clip in self._clips.values():
            clip.sound = None
        self.card: Card = ()
        self._keys: list[str] = []

    def _title(self) -> str:
        return "Viewing test"

    def _frame_size(self, picture: Size) -> Size:
        return Size(*map(max, picture, _ROOM_FOR_CARDS))

    def _show_window(self) -> None:
        self._script.prepare()
        super()._show_window()

    def _take_input(self, bindings: Sequence[Binding]) -> None:
        self._showings = Showings(self.state, self.playback, self.renderer, self.presenter, self._put)
        self._steps = self._session()
        self._put(cards.PREPARING)

    def _between_cycles(self) -> None:
        self._keys = []
        while self.window.events:
            event = self.window.events.popleft()
            if event.kind == "key":
                self._keys.append(event.value.removeprefix("shift+"))
            elif event.kind == "expose":
                self._put(self.card)
                self.output.invalidate()
        next(self._steps, None)
        self.state.wants_to_quit |= any(key in _LEAVE for key in self._keys)

    def _put(self, card: Card) -> None:
        self.card = card
        self.output.overlay.offer(cards.sheet_of(card, self.window.size, self.window.scale))

    def _ask(self, card: Card, keys: Sequence[str]) -> Steps[str]:
        """Keys from before the card are not answers to it."""
        self._put(card)
        while True:
            yield
            if pressed := [key for key in self._keys if key in keys]:
                return pressed[0]

    def _session(self) -> Steps[None]:
        script = self._script
        yield from self._ask(cards.WARNING, _GO_ON)
        self._put(cards.PREPARING)
        name, scene = next(iter(script.scenes.items()))
        for choice in script.methods.values():
            yield from self._showings.try_out(choice, self._clips[name], scene.start, self._view)
        for number, names in enumerate(script.practice, 1):
            yield from self._trial(names, f"Practice {number} of {len(script.practice)}")
        if script.practice:
            yield from self._ask(cards.PRACTICE_IS_OVER, _GO_ON)
        for number, names in enumerate(script.trials, script.answered + 1):
            response = yield from self._trial(names, f"Trial {number} of {script.answered + len(script.trials)}")
            script.keep(names, response)
        yield from self._ask(cards.THANKS, _GO_ON)
        self.state.wants_to_quit = True

    def _trial(self, names: Names, progress: str) -> Steps[Response]:
        seen: list[tuple[str, Tally]] = []
        key = _AGAIN[0]
        while key in _AGAIN:
            view, tallies = yield from self._show_both(names, progress)
            seen += [(view, tally) for tally in tallies]
            asked_at = time.perf_counter()
            key = yield from self._ask(cards.question(progress), (*_FIRST, *_SECOND, *_AGAIN))
        tallies = [tally for shown_as, tally in seen if shown_as == view]
        total = Tally._make(map(sum, zip(*tallies, strict=True)))
        return Response(key in _FIRST, view, total, len(tallies) // 2, time.perf_counter() - asked_at)

    def _show_both(self, names: Names, progress: str) -> Steps[tuple[str, list[Tally]]]:
        """If either's fields stop, the pair starts again, so that both are seen whole and in one way."""
        script, showings = self._script, self._showings
        clip, start = self._clips[names[0]], script.scenes[names[0]].start
        choices, breaks = [script.methods[name] for name in names[1:]], 0
        while True:
            view, tallies = "eye" if showings.refused.intersection(choices) else self._view, list[Tally]()
            for choice in choices:
                card = cards.announcement(progress + ", from the start" * bool(breaks), is_second=bool(tallies))
                if not (tally := (yield from showings.show(choice, clip, start, view, script.seconds, card))):
                    break
                tallies.append(tally)
            else:
                return view, tallies
            breaks += 1
            if breaks >= _MOST_BREAKS:
                showings.refused.add(choice)
                self.state.warn("a method's fields were broken off twice, so the simulated eye stood in from then on")
