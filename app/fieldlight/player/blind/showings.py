"""Shows one method for a set time. It is got ready behind a card, where the flash guard judges it as in `play`."""

import time
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple, TypeVar

from fieldlight.errors import FieldlightError
from fieldlight.player.blind.cards import Card
from fieldlight.player.playback.clip import Clip
from fieldlight.player.playback.playback import Playback
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.screen.presenter import Presenter
from fieldlight.player.state import Choice, State

T = TypeVar("T")
# Work that lets the player take a turn at each `yield`.
Steps = Generator[None, None, T]

# Longer than most methods take to get ready, so that the wait tells nothing. It also keeps the cards from flashing.
_READYING_SECONDS = 0.5
# The picture runs behind the card for this long, so that controllers have settled and motion has been found.
_RUN_UP_SECONDS = 0.3


class Tally(NamedTuple):
    seconds: float
    swaps: int
    fields: int
    late_fields: int
    frames: float  # of the video, that came due
    dropped_frames: int


class Showings:
    def __init__(
        self,
        state: State,
        playback: Playback,
        renderer: RenderThread,
        presenter: Presenter,
        put: Callable[[Card], None],
    ) -> None:
        self._state, self._playback, self._renderer, self._presenter = state, playback, renderer, presenter
        self._put = put
        self._clip = playback.clip
        # The guard forgets a method when another is chosen, so its refusals are kept here.
        self.refused: set[Choice] = set()

    def try_out(self, choice: Choice, clip: Clip, start: float, view: str) -> Steps[None]:
        """Behind the card that is up: compiles what the method needs, and hears the guard on it."""
        yield from self._get_ready(choice, clip, start, view)
        self._rest()

    def show(
        self, choice: Choice, clip: Clip, start: float, view: str, seconds: float, card: Card
    ) -> Steps[Tally | None]:
        """None if the fields were refused or broken off. The card is up before and after."""
        self._put(card)
        earliest, tally = time.perf_counter() + _READYING_SECONDS, None
        yield from self._get_ready(choice, clip, start, view)
        yield from self._wait(earliest - time.perf_counter(), view)
        self._playback.set_paused(False)
        yield from self._wait(_RUN_UP_SECONDS, view)
        if self._is_showing(view):
            self._put(())
            before = self._tally()
            yield from self._wait(seconds, view)
            if self._is_showing(view):
                tally = Tally._make(now - then for now, then in zip(self._tally(), before, strict=True))
            self._put(card)
        yield from self._await_verdict(view)
        self._rest()
        return tally

    def _get_ready(self, choice: Choice, clip: Clip, start: float, view: str) -> Steps[None]:
        state, playback, renderer = self._state, self._playback, self._renderer
        state.choice, self._clip = choice, clip
        renderer.call(partial(renderer.choose, choice))
        playback.cue(clip, start)
        while not (playback.shown and playback.shown.generation == renderer.frames.generation):
            yield from self._turn()
        if playback.shown.chosen.choice != choice:
            raise FieldlightError(state.last_warning)
        self._presenter.guard.choose_view(view)
        yield from self._await_verdict(view)

    def _await_verdict(self, view: str) -> Steps[None]:
        """Until the guard either flashes or refuses: it may have to measure the rate first."""
        while not (self._is_showing(view) or self._state.awaits_sequential):
            yield from self._turn()

    def _is_showing(self, view: str) -> bool:
        return view != "sequential" or self._presenter.is_flashing

    def _wait(self, seconds: float, view: str) -> Steps[None]:
        until = time.perf_counter() + seconds
        while time.perf_counter() < until and self._is_showing(view):
            yield from self._turn()

    def _turn(self) -> Steps[None]:
        """What `play` would survive must end a test, as the viewer would judge something else."""
        yield
        if self._state.problem or self._renderer.frames.has_failed or self._playback.clip is not self._clip:
            raise FieldlightError(self._state.problem or self._state.last_warning or f"{self._clip.name} has no frames")

    def _rest(self) -> None:
        if self._state.awaits_sequential:
            self.refused.add(self._state.choice)
        self._presenter.guard.choose_view("eye")
        self._playback.set_paused(True)

    def _tally(self) -> Tally:
        now, swaps, clock = time.perf_counter(), self._presenter.swaps, self._presenter.clock
        return Tally(now, swaps, clock.fields_shown, clock.late, now * self._clip.rate, self._playback.missed)
