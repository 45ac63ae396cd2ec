"""Decides what each refresh carries, hands that to the outputs, and swaps.

It is a field or a packed frame a refresh in the sequential views, and a swap only on a change in the others.
"""

import threading
import time
from collections.abc import Callable, Sequence

from fieldlight.outputs.interface import Output
from fieldlight.outputs.packed.packings import DARK
from fieldlight.player.launch import Launch
from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.playback.playback import Playback
from fieldlight.player.screen.calm import Calm
from fieldlight.player.screen.clock import FieldClock
from fieldlight.player.screen.guard import Guard, Verdict
from fieldlight.player.screen.poll_watch import PollWatch
from fieldlight.player.screen.present_log import NEUTRAL_FIELD, PresentLog
from fieldlight.player.screen.refresh_rate import RefreshRate
from fieldlight.player.screen.window import Window
from fieldlight.player.state import State

_STEADY_POLL_SECONDS = 0.004
_LONGEST_WAIT_FOR_STEADY = 0.2


class _WouldFreezeAFieldError(Exception):
    """A shader is needed while one colour field is on screen, and compiling would hold it there."""


class Presenter:
    def __init__(
        self,
        window: Window,
        outputs: Sequence[Output],
        launch: Launch,
        state: State,
        playback: Playback,
        log: PresentLog | None,
    ) -> None:
        self._window, self._outputs, self._state, self._playback, self._log = window, outputs, state, playback, log
        self._guards_retention = launch.guards_retention
        self.refresh_rate = RefreshRate(window, launch.refresh, state)
        self.guard = Guard(self.refresh_rate, outputs, state, launch)
        self._calm = None if launch.allows_flicker else Calm(state)
        self.is_flashing = False
        self.swaps = 0
        self._on_screen: RenderedCycle | None = None
        self._shows_colour_field = False
        self._wants_steady, self._is_steady = threading.Event(), threading.Event()
        self._is_steady.set()
        self._poll_watch = PollWatch(window, self.show_steady)

    @property
    def clock(self) -> FieldClock:
        return self.refresh_rate.clock

    @property
    def is_mid_cycle(self) -> bool:
        return self.is_flashing and not self.clock.is_between_cycles

    def turn(self) -> None:
        """One refresh, or one look at whether anything has changed. Then events, unless that is within a cycle."""
        if self.is_flashing and self._on_screen and self.guard.has_failed(self._on_screen):
            self.is_flashing = False
        if self.is_mid_cycle and self._on_screen:
            self._show_field(self._on_screen)
        else:
            self._between_cycles()
        if self.is_mid_cycle:
            return
        if not (self._shows_colour_field and self._window.poll_may_block):
            self._window.poll(0.0 if self.is_flashing or self.refresh_rate.is_measuring else _STEADY_POLL_SECONDS)
        elif self._poll_watch.poll():
            self.is_flashing = False

    def show_steady(self) -> None:
        """Before anything slow on this thread."""
        if self._shows_colour_field and (frame := self._on_screen):
            self._shows_colour_field = False
            for output in self._outputs:
                output.put_neutral(frame)
            self._swap(frame, NEUTRAL_FIELD)

    def hold_steady(self) -> None:
        """From another thread, before work that stops this one: returns once no colour field is showing."""
        if (frame := self._on_screen) and self._is_one_frame(frame):
            return
        self._wants_steady.set()
        self._is_steady.wait(_LONGEST_WAIT_FOR_STEADY)

    def release_steady(self) -> None:
        self._wants_steady.clear()

    def refuse_to_freeze(self) -> None:
        """Before a compile on this thread."""
        if self._shows_colour_field:
            raise _WouldFreezeAFieldError

    def close(self) -> None:
        self._poll_watch.close()

    def _refreshes(self, frame: RenderedCycle) -> int:
        return self._state.choice.refreshes(frame.panes[0].layout.count)

    def _is_one_frame(self, frame: RenderedCycle) -> bool:
        return self._state.choice.is_one_frame(frame.panes[0].layout.count)

    def _between_cycles(self) -> None:
        """Frames, methods and views change here and nowhere else."""
        now, playback = time.perf_counter(), self._playback
        self.refresh_rate.follow_window(now)
        if not self.is_flashing:
            playback.advance(now)
        if (frame := playback.shown) is None or self._state.wants_to_quit:
            return
        verdict = self._judge(frame, now)
        if verdict is Verdict.FLASH:
            clock = self.clock
            if not self.is_flashing:
                self.is_flashing = True
                clock.restart()
            # A real filterless panel counts refreshes itself, so the guard's extra one would put it out of step.
            guards = self._guards_retention and self._state.view == "sequential"
            if self._wants_steady.is_set() or not clock.is_cycle_due(guards):
                self._show_gap(frame)
                return
            starts = max(now, clock.due(now))
            playback.advance(starts, clock.period * self._refreshes(frame))
            if (frame := playback.shown) is None or self._state.wants_to_quit:
                return
            verdict = self._judge(frame, now)
            if verdict is Verdict.FLASH:
                verdict = self.guard.watch(frame, starts)
            if verdict is Verdict.FLASH:
                for output in self._outputs:
                    output.begin_cycle(frame, starts)
                self._show_field(frame)
                return
        self.is_flashing = False
        if verdict is Verdict.STEADY and self._calm and not self._calm.admits_picture(frame, now):
            verdict = Verdict.HOLD
        if verdict is Verdict.HOLD:
            self._hold()
        else:
            self._show_unflashed(frame, is_neutral=verdict is Verdict.NEUTRAL)

    def _judge(self, frame: RenderedCycle, now: float) -> Verdict:
        verdict = self.guard.judge(frame, self._window.size)
        is_admitted = self._calm is None or self._calm.admits_scene(frame, verdict is Verdict.STEADY, now)
        return verdict if is_admitted else Verdict.HOLD

    def _hold(self) -> None:
        """The picture that is up stays, unless it is one colour field."""
        if self._shows_colour_field and self._calm:
            self._calm.interrupt()
        self.show_steady()
        self._is_steady.set()
        if self.refresh_rate.is_measuring:
            self.refresh_rate.measure_again()  # It counts on a swap in every turn.
            time.sleep(_STEADY_POLL_SECONDS)

    def _show_field(self, frame: RenderedCycle) -> None:
        field = self.clock.next_field(self._refreshes(frame)) // self._state.choice.repeats
        was_steady = self._is_steady.is_set()
        self._is_steady.clear()
        was_steady |= self._put(frame, lambda output: output.put_field(frame, field))
        self._swap_on_time(frame, field, counts=not was_steady)

    def _show_gap(self, frame: RenderedCycle) -> None:
        """A neutral refresh among the cycles."""
        is_held = self._wants_steady.is_set()
        self._put(frame, lambda output: output.put_neutral(frame))
        self._swap_on_time(frame, NEUTRAL_FIELD, counts=not self._is_steady.is_set())
        if is_held:
            self._is_steady.set()

    def _show_unflashed(self, frame: RenderedCycle, is_neutral: bool) -> None:
        refresh_rate, held = self.refresh_rate, self._state.held_field
        if refresh_rate.is_measuring:
            time.sleep(refresh_rate.pause)
        if is_neutral:
            self._put(frame, lambda output: output.put_neutral(frame))
            refresh_rate.swapped(self._swap(frame, NEUTRAL_FIELD))
        else:
            drew: list[bool] = []
            self._put(frame, lambda output: drew.append(output.put_steady(frame, always=refresh_rate.is_measuring)))
            if any(drew):
                refresh_rate.swapped(self._swap(frame, held))
        self._is_steady.set()

    def _put(self, frame: RenderedCycle, put: Callable[[Output], None]) -> bool:
        """True if a steady picture had to go up first, for a shader to be compiled behind it."""
        try:
            for output in self._outputs:
                put(output)
        except _WouldFreezeAFieldError:
            self.show_steady()
            for output in self._outputs:
                output.put_neutral(frame)  # Compiled now, it is ready when this frame must be steadied.
                put(output)
            return True
        return False

    def _swap_on_time(self, frame: RenderedCycle, field: int, counts: bool) -> None:
        clock = self.clock
        if not clock.has_vsync:
            self._window.flush()
            now = time.perf_counter()
            time.sleep(max(0.0, clock.due(now) - now))
        self.refresh_rate.checked_at = swapped_at = self._swap(frame, field)
        clock.swapped(swapped_at, counts)

    def _swap(self, frame: RenderedCycle, field: int | None) -> float:
        """`field` is None for a picture of the whole cycle."""
        now = self._window.swap()
        self.swaps += 1
        self._on_screen = frame
        self._shows_colour_field = self.is_flashing and field != NEUTRAL_FIELD and not self._is_one_frame(frame)
        if self._log:
            view = "packed" if self._state.choice.packing else self._state.view
            index, name = self._logged(frame, field)
            self._log.add(now, frame.item.number, index, "|".join(frame.method_names), view, name)
        return now

    def _logged(self, frame: RenderedCycle, field: int | None) -> tuple[int, str]:
        packing, last = self._state.choice.packing, frame.panes[-1]
        if field is None or field == NEUTRAL_FIELD:
            return (NEUTRAL_FIELD if packing else field or 0), ""
        if packing:
            slots = packing.schedule(last.layout.count)[field * packing.slots :][: packing.slots]
            return field, " ".join("K" if slot == DARK else last.names[slot] for slot in slots)
        return field % last.layout.count, "|".join(each.names[field % each.layout.count] for each in frame.panes)
