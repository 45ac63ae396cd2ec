"""Decides what the overlay says, several times a second, on its own thread."""

import threading
import time
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from fieldlight.arrays import Size
from fieldlight.player.controls.keys import Binding
from fieldlight.player.overlay import pages
from fieldlight.player.overlay.glyphs import Glyphs
from fieldlight.player.overlay.layer import AMBER, BLUE, GREY, RED, WHITE, Sheet
from fieldlight.player.playback.frame_queue import Ready
from fieldlight.player.playback.playback import Playback
from fieldlight.player.playback.renderer import Renderer
from fieldlight.player.screen.presenter import Presenter
from fieldlight.player.screen.stage import Placement
from fieldlight.player.screen.window import Window
from fieldlight.player.screen.window_output import WindowOutput
from fieldlight.player.state import State
from fieldlight.views.catalogue import STAND_INS

_REFRESH_SECONDS = 0.15
_glyphs = lru_cache(maxsize=3)(Glyphs)


def glyphs_for(window: Size, scale: float) -> Glyphs:
    """A few sizes only, so that dragging the window's corner makes few atlases."""
    points = 10 if window.height < 330 * scale else 13 if window.height < 700 * scale else 16
    return _glyphs(min(48, round(points * scale)))


def _method_labels(frame: Ready) -> list[str]:
    if frame.clip.recording:
        return frame.method_names
    return [
        engine.method.name + (" (motion on)" if engine.method.options["motion"] else " (motion off)" if flip else "")
        for engine, flip in zip(frame.look.engines, frame.look.choice.flips, strict=True)
    ]


class Overlay:
    def __init__(
        self,
        window: Window,
        state: State,
        playback: Playback,
        renderer: Renderer,
        presenter: Presenter,
        output: WindowOutput,
        bindings: Sequence[Binding],
    ) -> None:
        self._window, self._state, self._playback = window, state, playback
        self._renderer, self._presenter, self._output, self._bindings = renderer, presenter, output, bindings
        self._wake, self._is_closing = threading.Event(), False
        self._thread = threading.Thread(target=self._run, name="overlay", daemon=True)
        self.failure: BaseException | None = None

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._wake.set()

    def close(self) -> None:
        self._is_closing = True
        self.wake()
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        try:
            while not self._is_closing:
                self._wake.clear()
                if frame := self._playback.shown:
                    self._output.overlay.offer(self._compose(frame))
                self._wake.wait(_REFRESH_SECONDS)
        except BaseException as error:
            self.failure = error

    def _compose(self, frame: Ready) -> Sheet:
        state, size = self._state, self._window.size
        sheet = Sheet(glyphs_for(size, self._window.scale), size)
        if picker := state.picker:
            pages.picker_page(sheet, picker)
            return sheet
        if state.shows_help:
            pages.help_page(sheet, self._bindings)
            return sheet
        if len(frame.panes) == 2:
            self._split(sheet, frame)
        top: float = sheet.margin
        if state.shows_status:
            self._field_names(sheet, frame)
            top = sheet.label(sheet.margin, top, self.status_line(frame))
            if state.why_not_sequential:
                top = sheet.label(sheet.margin, top, f"not sequential: {state.why_not_sequential}", GREY)
            if state.view == "error" and frame.panes[-1].target:
                pages.heat_scale(sheet)
            if state.view == "motion":
                pages.motion_key(sheet)
        if state.view in STAND_INS and not frame.panes[-1].target:
            why = f"this recording has no {state.view} view: {frame.clip.why_no_original}"
            top = sheet.label(sheet.margin, top, f"{why}. Showing the {STAND_INS[state.view]} view", AMBER)
        recording = self._renderer.recorder.status
        for text, colour in ((recording and f"● {recording}", RED), (state.problem, RED), (state.notice, AMBER)):
            top = sheet.label(sheet.margin, top, text, colour) if text else top
        if state.shows_statistics:
            self._statistics(sheet, top + sheet.margin, frame)
        if frame.clip.duration and time.perf_counter() < state.bar_until:
            pages.seek_bar(sheet, self._playback.position, frame.clip.duration)
        return sheet

    def status_line(self, frame: Ready) -> str:
        state, presenter, fields = self._state, self._presenter, frame.panes[-1]
        shot = self._output.shots(frame)[-1]
        view = f"{state.view}, {state.eye}" if state.view in ("eye", "error") else state.view
        field = shot.slow_field(fields.layout.count)[0] if shot.view == "slow" else shot.field
        if field is not None:
            view = f"{state.view}, field {field + 1} of {fields.layout.count}: {fields.names[field]}"
        rate = f"{presenter.clock.rate:.1f} fields/s" if presenter.is_flashing else ""
        if not presenter.is_flashing and (paced := presenter.pace.rate):
            rate = f"{'screen' if presenter.clock.has_vsync else 'clock'} {paced:.1f} Hz"
        display = fields.layout.display.name
        parts = (
            " | ".join(_method_labels(frame)) + ("" if display == "ideal" else f" on {display}"),
            fields.caption or " ".join(fields.names),
            view,
            "no motion in a recording" if state.needs_motion and frame.clip.recording else "",
            rate,
            "paused" if self._playback.is_paused else "",
        )
        return "  ·  ".join(filter(None, parts))

    def _split(self, sheet: Sheet, frame: Ready) -> None:
        x, line = round(self._state.divider * sheet.size.width), sheet.line_height
        sheet.box(x - 1, 0, 2, sheet.size.height, WHITE)
        sheet.box(x - 3, sheet.size.height / 2 - line, 6, 2 * line, WHITE)
        left, right = _method_labels(frame)
        top = sheet.size.height - 3 * line
        sheet.label(x - sheet.glyphs.width(left) - 3 * sheet.margin, top, left)
        sheet.label(x + sheet.margin, top, right, AMBER)

    def _field_names(self, sheet: Sheet, frame: Ready) -> None:
        shot, fields = self._output.shots(frame)[-1], frame.panes[-1]
        columns, rows = shot.grid(fields)
        if columns * rows == 1 or self._presenter.is_flashing or len(frame.panes) > 1 or min(sheet.size) < 1:
            return
        place = Placement.of(shot.size(fields), sheet.size, self._state.zoom, self._state.centre)
        for index, name in enumerate(fields.names):
            left = place.left + index % columns * place.size.width / columns
            bottom = place.top + (index // columns + 1) * place.size.height / rows
            sheet.label(left + sheet.margin, bottom - sheet.line_height - sheet.margin, name)

    def _statistics(self, sheet: Sheet, top: float, frame: Ready) -> None:
        playback, clock, clip = self._playback, self._presenter.clock, frame.clip
        pacing = "vsync" if clock.has_vsync else "no vsync"
        sound = (playback.speaker.problem or f"volume {self._state.volume}") if clip.sound else "no sound"
        lines = [
            f"{Path(clip.name).name}: {frame.panes[0].size}, {clip.rate:.4g} frames/s, {sound}",
            f"frame {frame.item.number} at {frame.time:.2f} s, speed {playback.timeline.speed:.3g}×, "
            f"{playback.missed} dropped, {playback.repeated} cycles late",
            f"{pacing}: {clock.late} of {clock.fields_shown} fields late, jitter {1000 * clock.jitter:.2f} ms",
            self._window.gpu.renderer,
        ]
        for line in lines:
            top = sheet.label(sheet.margin, top, line)
        history = list(self._renderer.figures.history)
        if history:
            cbu = " | ".join("unknown" if pane.cbu is None else f"{pane.cbu:.2f}" for pane in history[-1])
            top = sheet.label(sheet.margin, top, f"break-up {cbu}", AMBER)
            top = sheet.label(
                sheet.margin, top, "power " + " | ".join(f"{pane.power:.2f}" for pane in history[-1]), BLUE
            )
            pages.graph(sheet, top, history)
