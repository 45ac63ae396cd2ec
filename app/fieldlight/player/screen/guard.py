"""The strobe guard: whether fields may be flashed now, leaving the sequential view when not, and coming back."""

import time
from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from fieldlight.arrays import Size
from fieldlight.measure.flashes import FlashCounter
from fieldlight.measure.safe_rate import needed_rate, reaches
from fieldlight.outputs.interface import Output
from fieldlight.player.launch import Launch
from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.screen.calm import visible_cells
from fieldlight.player.screen.refresh_rate import RefreshRate
from fieldlight.player.screen.refusals import TOO_SLOW, Refusal, Refusals
from fieldlight.player.state import State

# Without swaps to watch, a rate is trusted for this long: not every system tells of a move.
_TRUSTED_SECONDS = 1.0
_RECHECK_SECONDS = 3.0
# The wait after each strike in a row. A rate that was not held counts as two strikes.
_WAITS_SECONDS = (0, 5, 10, 20, 40, 80, 160, 320)
_FORGIVEN_AFTER_SECONDS = 30.0


class Verdict(Enum):
    FLASH = auto()
    NEUTRAL = auto()  # until the rate has been measured
    STEADY = auto()
    HOLD = auto()  # the picture that is up, as a new one would come too soon


class Guard:
    def __init__(self, refresh_rate: RefreshRate, outputs: Sequence[Output], state: State, launch: Launch) -> None:
        self._refresh_rate, self._outputs, self._state = refresh_rate, outputs, state
        self._allows_flicker, self._feeds_a_device = launch.allows_flicker, launch.is_exact
        self._asks_for_fields = launch.asks_for_fields
        self._refusals = Refusals(refresh_rate, launch)
        self._counter = FlashCounter()
        self._strobe: tuple[object, Refusal] | None = None  # what was found to strobe, and the reason to give
        self._failure: Refusal | None = None
        self._strikes, self._retry_at = 0, 0.0
        self._load: object = None  # what decides whether the rate can be held
        self._rechecks_after: int | None = None  # the count of moves when a routine measurement began

    def choose_view(self, view: str) -> None:
        """The user's choice, which ends any wait for the sequential view."""
        state = self._state
        state.view, state.held_field, state.awaits_sequential, state.why_not_sequential = view, None, False, ""
        self._load = None

    def objection(self, cycle: RenderedCycle) -> Refusal | None:
        """Why it would be of no use to try the sequential view."""
        may_have_changed = self._may_have_vsync and not self._state.awaits_sequential
        return self._ruled_out(cycle) or (None if may_have_changed else self._too_slow(cycle))

    def has_failed(self, cycle: RenderedCycle) -> bool:
        """Before each refresh while flashing. If true, flashing must stop at once."""
        clock = self._refresh_rate.clock
        if self._allows_flicker or not self._needed_rate(cycle):
            return False
        # A late frame that holds a whole cycle is shown again. Then only a slower monitor can make it strobe.
        is_whole = self._state.choice.is_one_frame(cycle.panes[0].layout.count)
        if is_whole and self._refresh_rate.reported:
            return False
        failure = clock.failure() if clock.is_between_cycles and not is_whole else None
        if not (failure or clock.has_slowed):
            return False
        now = time.perf_counter()
        if now > self._retry_at + _FORGIVEN_AFTER_SECONDS:
            self._strikes = 0
        self._strikes = min(self._strikes + (2 if failure else 1), len(_WAITS_SECONDS))
        self._retry_at = now + _WAITS_SECONDS[self._strikes - 1]
        self._failure = self._refusals.not_held(cycle, failure or "fields keep coming late")
        self._rechecks_after = None
        self._refresh_rate.measure_again()
        return True

    def judge(self, cycle: RenderedCycle, window_size: Size) -> Verdict:
        """Between cycles. It changes the view to and from `eye`, and starts the measurements that it needs."""
        state, refresh_rate, now = self._state, self._refresh_rate, time.perf_counter()
        if not (state.view in ("sequential", "lc") or state.awaits_sequential) or state.held_field is not None:
            return Verdict.STEADY
        load = state.choice, cycle.panes[0].size, window_size, refresh_rate.moves
        if has_changed := load != self._load:
            self._load, self._strikes, self._retry_at = load, 0, 0.0
        if reason := self._ruled_out(cycle):
            return self._refuse(reason)
        if refresh_rate.is_measuring:
            # A routine measurement goes on unseen, behind the picture that is up.
            return Verdict.STEADY if self._rechecks_after == refresh_rate.moves else Verdict.NEUTRAL
        self._rechecks_after = None
        if reason := self._too_slow(cycle):
            if self._may_have_vsync and has_changed and now > refresh_rate.checked_at + _TRUSTED_SECONDS:
                refresh_rate.measure_again()
                return Verdict.NEUTRAL
            if self._may_have_vsync and now > refresh_rate.checked_at + _RECHECK_SECONDS:
                self._rechecks_after = refresh_rate.moves
                refresh_rate.measure_again()
            return self._refuse(reason)
        if self._failure and now < self._retry_at:
            return self._refuse(self._failure)
        if (
            refresh_rate.clock.has_vsync
            and now > refresh_rate.checked_at + _TRUSTED_SECONDS
            and self._needed_rate(cycle)
        ):
            refresh_rate.measure_again()
            return Verdict.NEUTRAL
        if state.awaits_sequential:
            state.view, state.awaits_sequential = "sequential", False
        state.why_not_sequential = state.calm_line = ""
        return Verdict.FLASH

    def watch(self, cycle: RenderedCycle, starts: float) -> Verdict:
        """Just before a cycle is flashed: its real light, which a controller or a recording may swing."""
        state, light, packing = self._state, cycle.rendering.light, self._state.choice.packing
        if light is None or not (panes := light.of("sequential")):
            return Verdict.FLASH
        steady = [light.source] * len(panes)
        if state.view == "lc" and not self._feeds_a_device and (codes := light.of("lc")):
            # An ordinary monitor shows the codes themselves, each as bright as a whole cycle.
            brightest = light.source.max(axis=-1, keepdims=True).repeat(3, axis=-1)
            panes, steady = panes + codes, steady + [brightest * len(each) for each in codes]
        shown, rate = np.stack(panes, axis=1), 1 / (self._refresh_rate.clock.period * state.choice.repeats)
        if packing:
            shown, rate = packing.slot_light(shown), rate * packing.slots
        flashes = self._counter.add_cycle(shown, np.concatenate(steady), starts, rate, visible_cells(state))
        if flashes is None:
            return Verdict.FLASH
        reason = self._refusals.light_swings(cycle, flashes)
        self._strobe, self._counter = ((cycle.chosen, cycle.clip), reason), FlashCounter()
        return self._refuse(reason)

    @property
    def _may_have_vsync(self) -> bool:
        return self._refresh_rate.has_seen_vsync or self._refresh_rate.reported > 0

    def _refuse(self, reason: Refusal) -> Verdict:
        state = self._state
        state.why_not_sequential = reason.full if self._asks_for_fields else reason.brief
        # The lc view has a side-by-side form of its own to fall back on.
        if state.view == "sequential":
            state.view, state.awaits_sequential = "eye", True
            if self._asks_for_fields:
                state.warn(f"showing the eye view, not sequential: {reason.full}")
                state.tell("")
            else:
                state.calm_line = reason.calm
        return Verdict.STEADY

    def _ruled_out(self, cycle: RenderedCycle) -> Refusal | None:
        """An objection that no measurement could lift."""
        for output in self._outputs:
            if reason := output.objection(cycle):
                rate = self._refresh_rate.reported or self._refresh_rate.rate
                # No fix for the rate would lift this objection, but the rate is what a newcomer needs to hear of.
                is_slow = rate and not reaches(rate, self._needed_rate(cycle))
                return Refusal(reason, gist=TOO_SLOW) if is_slow else Refusal(reason)
        if self._strobe and self._strobe[0] == (cycle.chosen, cycle.clip):
            return self._strobe[1]
        reported, needed = self._refresh_rate.reported, self._needed_rate(cycle)
        if self._allows_flicker or not reported or reaches(reported, needed):
            return None
        return self._refusals.too_slow(cycle, self._state.choice.packing, reported, needed)

    def _too_slow(self, cycle: RenderedCycle) -> Refusal | None:
        rate, needed = self._refresh_rate.rate, self._needed_rate(cycle)
        if self._allows_flicker or not needed:
            return None
        if rate is None:
            return self._refusals.hidden() if self._refresh_rate.has_seen_vsync else self._refusals.no_vsync(needed)
        if self._refresh_rate.outruns_monitor:
            return self._refusals.outruns_monitor(rate)
        # The reported rate has passed already, and is the more exact.
        if self._refresh_rate.is_as_reported or reaches(rate, needed):
            return None
        return self._refusals.too_slow(cycle, self._state.choice.packing, rate, needed)

    def _needed_rate(self, cycle: RenderedCycle) -> float:
        packing, may_skip = self._state.choice.packing, cycle.clip.recording is not None
        needed = packing.needed_refresh if packing else needed_rate
        rate = max(needed(fields.layout, fields.backlight, may_skip=may_skip) for fields in cycle.panes)
        return rate * self._state.choice.repeats
