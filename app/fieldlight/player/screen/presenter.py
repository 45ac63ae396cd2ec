"""Draws and swaps: a field a refresh in the sequential views, and only on a change in the others."""

import threading
import time
from dataclasses import replace

from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.player.launch import Launch
from fieldlight.player.overlay.glyphs import Glyphs
from fieldlight.player.overlay.layer import OverlayLayer
from fieldlight.player.playback.frame_queue import Ready
from fieldlight.player.playback.playback import Playback
from fieldlight.player.screen.clock import SAFE_CYCLE_HZ, FieldClock, is_safe, measure_refresh, repeat_length
from fieldlight.player.screen.present_log import NEUTRAL_FIELD, PresentLog
from fieldlight.player.screen.stage import draw_panes
from fieldlight.player.screen.window import Window
from fieldlight.player.state import State
from fieldlight.views.shot import Shot

_STEADY_POLL_SECONDS = 0.004
_SLOW_VIEW_RATE = 30
_LONGEST_WAIT_FOR_STEADY = 0.2
_RATE_WITHOUT_VSYNC = 60.0


class _WouldFreezeAFieldError(Exception):
    """A shader is needed while one colour field is on screen, and compiling would hold it there."""


class Presenter:
    def __init__(
        self, window: Window, launch: Launch, state: State, playback: Playback, log: PresentLog | None
    ) -> None:
        self._window, self._launch, self._state, self._playback, self._log = (window, launch, state, playback, log)
        self.overlay = OverlayLayer(window.gpu)
        self.rate: float | None = None  # at which fields can be paced
        self.clock = FieldClock(_RATE_WITHOUT_VSYNC, has_vsync=False)
        self.is_flashing = False
        self.swaps = 0
        self._cycle: tuple[Ready, str] | None = None
        self._drawn: object = None
        self._on_screen: Ready | None = None
        self._shows_colour_field = False
        self._wants_steady, self._is_steady = threading.Event(), threading.Event()
        self._is_steady.set()
        self._slow_since = time.perf_counter()
        window.gpu.before_compile = self._refuse_to_freeze

    def measure_monitor(self) -> None:
        """Takes some fifty refreshes, during which the picture is steady."""
        self.show_steady()

        def swap() -> float:
            self._draw_steady()
            return self._window.swap()

        measured, asked = measure_refresh(swap, time.sleep, self._window.nominal_rate), self._launch.refresh
        if measured and asked and abs(measured / asked - 1) > 0.03:
            self._state.warn(f"the monitor's vsync runs at {measured:.1f} Hz, so --refresh {asked:g} is not used")
        self.rate = measured or asked
        late, fields_shown = self.clock.late, self.clock.fields_shown
        self.clock = FieldClock(self.rate or self._window.nominal_rate or _RATE_WITHOUT_VSYNC, measured is not None)
        self.clock.late, self.clock.fields_shown = late, fields_shown
        self.is_flashing, self._drawn = False, None

    def objection(self, panes: tuple[GpuFields, ...]) -> str | None:
        """Why these fields mustn't be shown one a refresh."""
        if len({fields.layout.count for fields in panes}) > 1:
            return "the two methods have different numbers of fields"
        names = max((fields.names for fields in panes), key=repeat_length)
        if self._launch.allows_flicker or is_safe(self.rate, names):
            return None
        if self.rate is None:
            return "this screen gives no vsync. --refresh HZ paces by the clock"
        needed = round(SAFE_CYCLE_HZ + 0.5) * repeat_length(names)
        return f"{len(names)} fields would strobe at {self.rate:.0f} Hz; they need {needed} Hz, or --allow-flicker"

    def warm_up(self, samples: list[GpuFields], glyphs: Glyphs) -> None:
        """Empties `samples` as it goes, so that their images serve the first frames and no more are made."""
        while samples:
            fields = samples.pop()
            for view in dict.fromkeys(("neutral", "sequential", "eye", self._state.view)):
                self._draw((fields,), [Shot(view, 0 if view == "sequential" else None, self._state.eye)])
        self.overlay.warm_up(glyphs, self._window.size)
        self._window.gpu.fences.finish()

    def hold_steady(self) -> None:
        """From another thread, before work that stops this one: returns once no colour field is showing."""
        self._wants_steady.set()
        self._is_steady.wait(_LONGEST_WAIT_FOR_STEADY)

    def release_steady(self) -> None:
        self._wants_steady.clear()

    @property
    def is_mid_cycle(self) -> bool:
        return self.is_flashing and not self.clock.is_between_cycles

    def invalidate(self) -> None:
        self._drawn = None

    def shots(self, frame: Ready, view: str | None = None, field: int | None = None) -> list[Shot]:
        """What each pane shows, outside the sequential views or for one `field` of them."""
        state = self._state
        view = view or state.view
        if state.held_field is not None and view != "neutral":
            view, field = view if view in ("lc", "backlight") else "sequential", state.held_field
        elif view == "sequential" and field is None:
            view = "fields"
        seconds = 0.0
        if view == "slow":
            seconds = int((time.perf_counter() - self._slow_since) * _SLOW_VIEW_RATE) / _SLOW_VIEW_RATE
        anchors = frame.anchors or [0] * len(frame.panes)
        return [
            Shot(view, field if field is None else field % fields.layout.count, state.eye, anchor, seconds)
            for fields, anchor in zip(frame.panes, anchors, strict=True)
        ]

    def present(self) -> float:
        """One refresh, or one look at whether anything has changed. Returns how long to wait for events."""
        if not self.is_mid_cycle:
            self._between_cycles()
        if self._cycle is None or (self._state.wants_to_quit and not self.is_mid_cycle):
            return _STEADY_POLL_SECONDS
        if self.is_flashing:
            self._present_field(*self._cycle)
            return 0.0
        frame, view = self._cycle
        shots = self.shots(frame)
        scene = (
            frame.panes,
            shots,
            self._window.size,
            self.overlay.version,
            self._state.zoom,
            self._state.centre,
            self._state.divider,
        )
        if scene != self._drawn:
            self._drawn = scene
            self._draw_or_wait(frame, shots)
            self._swap(frame, view, shots[-1].field or 0)
            self._is_steady.set()
        return _STEADY_POLL_SECONDS

    def _between_cycles(self) -> None:
        """Frames, methods and views change here and nowhere else."""
        state, clock, now = self._state, self.clock, time.perf_counter()
        if self.is_flashing and self._cycle:
            self._playback.advance(max(now, clock.due(now)), clock.period * self._cycle[0].panes[0].layout.count)
        else:
            self._playback.advance(now)
        frame = self._playback.shown
        if frame is None:
            return
        flashes = self._may_flash(frame)
        if flashes != self.is_flashing:
            self.is_flashing, self._drawn = flashes, None
            clock.restart()
        if flashes:
            state.why_not_sequential = ""
        if self._cycle and self._cycle[1] != state.view:
            self._slow_since = now
        self._cycle = frame, state.view

    def _may_flash(self, frame: Ready) -> bool:
        """Leaves the sequential view, and says why, if it can't be shown safely."""
        state = self._state
        if state.view not in ("sequential", "lc") or state.held_field is not None:
            return False
        reason = self.objection(frame.panes)
        failure = self.clock.failure() if self.is_flashing and not self._launch.allows_flicker else None
        if failure:
            reason = f"the rate can't be held: {failure}. Try a smaller window or --size"
        # The lc view has a side-by-side form to fall back on.
        if reason and (failure or state.view == "sequential"):
            state.view, state.why_not_sequential = "eye", reason
            state.warn(f"showing the eye view, not sequential: {reason}")
            state.tell("")
        return reason is None

    def _present_field(self, frame: Ready, view: str) -> None:
        clock = self.clock
        is_held = clock.is_between_cycles and self._wants_steady.is_set()
        # A real filterless panel counts refreshes itself, so the guard's extra one would put it out of step.
        guards = self._launch.guards_retention and view == "sequential"
        field = None if is_held else clock.next_field(frame.panes[0].layout.count, guards)
        was_steady = self._is_steady.is_set()
        if field is not None:
            self._is_steady.clear()
            was_steady |= self._draw_or_wait(frame, self.shots(frame, view, field))
        elif view == "lc":
            self._window.gpu.clear_screen(self._window.size)
        else:
            self._draw_or_wait(frame, self.shots(frame, "neutral"))
        if not clock.has_vsync:
            self._window.gpu.fences.flush()
            now = time.perf_counter()
            time.sleep(max(0.0, clock.due(now) - now))
        clock.swapped(self._swap(frame, view, NEUTRAL_FIELD if field is None else field), counts=not was_steady)
        if is_held:
            self._is_steady.set()

    def _swap(self, frame: Ready, view: str, field: int) -> float:
        now = self._window.swap()
        self.swaps += 1
        self._on_screen = frame
        self._shows_colour_field = self.is_flashing and field != NEUTRAL_FIELD
        if self._log:
            self._log.add(now, frame.item.number, field, "|".join(frame.method_names), view)
        return now

    def _draw(self, panes: tuple[GpuFields, ...], shots: list[Shot]) -> None:
        with self._window.gpu as gpu:
            if min(self._window.size) > 0:
                draw_panes(gpu, panes, shots, self._window.size, self._state)
                self.overlay.draw(self._window.size)

    def _draw_or_wait(self, frame: Ready, shots: list[Shot]) -> bool:
        """True if a steady picture had to go up first, for a shader to be compiled behind it."""
        try:
            self._draw(frame.panes, shots)
        except _WouldFreezeAFieldError:
            self.show_steady()
            self._draw(frame.panes, [replace(shot, view="neutral") for shot in shots])
            self._draw(frame.panes, shots)
            return True
        return False

    def _refuse_to_freeze(self) -> None:
        if self._shows_colour_field:
            raise _WouldFreezeAFieldError

    def show_steady(self) -> None:
        """Before anything slow on this thread."""
        if self._shows_colour_field and self._on_screen:
            self._shows_colour_field = False
            self._draw(self._on_screen.panes, self.shots(self._on_screen, "neutral"))
            self._swap(self._on_screen, self._state.view, NEUTRAL_FIELD)

    def _draw_steady(self) -> None:
        if self._on_screen:
            self._draw(self._on_screen.panes, self.shots(self._on_screen, "neutral" if self.is_flashing else None))
        else:
            self._window.gpu.clear_screen(self._window.size)
