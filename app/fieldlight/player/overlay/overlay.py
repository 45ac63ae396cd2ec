"""Decides what the overlay says, several times a second, on its own thread."""

import time
from collections.abc import Sequence
from pathlib import Path

from fieldlight.player.controls.keys import Binding
from fieldlight.player.controls.tuner import command_words, knobs_shown
from fieldlight.player.launch import Launch
from fieldlight.player.opening import ROLES
from fieldlight.player.overlay import pages
from fieldlight.player.overlay.captions import SIMULATED, Caption, divider_line, opacity_after, split_captions
from fieldlight.player.overlay.glyphs import glyphs_for, page_glyphs
from fieldlight.player.overlay.help_page import help_page
from fieldlight.player.overlay.layer import AMBER, GREY, PALE, RED, Sheet
from fieldlight.player.overlay.options_page import options_page
from fieldlight.player.overlay.probe_box import probe_box
from fieldlight.player.overlay.reporter import Reporter
from fieldlight.player.overlay.statistics import figure_table, graphs
from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.playback.playback import Playback
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.screen.presenter import Presenter
from fieldlight.player.screen.stage import lay_out, spot_at
from fieldlight.player.screen.window import Window
from fieldlight.player.screen.window_output import WindowOutput
from fieldlight.player.state import State
from fieldlight.views.catalogue import STAND_INS
from fieldlight.wording import counted


def _method_labels(frame: RenderedCycle) -> list[str]:
    if frame.clip.recording:
        return frame.method_names
    return [
        engine.method.name + (" (motion on)" if engine.method.options["motion"] else " (motion off)" if flip else "")
        for engine, flip in zip(frame.chosen.engines, frame.chosen.choice.flips, strict=True)
    ]


class Overlay(Reporter):
    def __init__(
        self,
        window: Window,
        state: State,
        playback: Playback,
        renderer: RenderThread,
        presenter: Presenter,
        output: WindowOutput,
        bindings: Sequence[Binding],
        launch: Launch,
    ) -> None:
        super().__init__(playback)
        self._launch = launch
        help_keys = next(binding.typed_keys for binding in bindings if binding.action == "help")
        self._hint = f"{help_keys[0]} for keys" if help_keys else ""
        self._first_shown: dict[str, float] = {}  # of each line that fades
        self._window, self._state = window, state
        self._renderer, self._presenter, self._output, self._bindings = renderer, presenter, output, bindings
        renderer.probe.on_reading = self.wake

    def _report(self, frame: RenderedCycle) -> None:
        self._output.overlay.offer(self._compose(frame))

    def _compose(self, frame: RenderedCycle) -> Sheet:
        state, size = self._state, self._window.size
        row = None if frame.clip.recording else state.option_row
        is_page = state.picker or state.shows_help or row is not None
        sheet = Sheet((page_glyphs if is_page else glyphs_for)(size, self._window.scale), size)
        if picker := state.picker:
            pages.picker_page(sheet, picker)
            return sheet
        if state.shows_help:
            self._hint = ""
            help_page(sheet, self._bindings, self._launch.hotkey_pipelines, state.help_turns)
            return sheet
        if len(frame.panes) == 2:
            divider_line(sheet, state.divider)
        top: float = sheet.margin
        if state.shows_status and row is None:
            self._field_names(sheet, frame)
            top = self._status(sheet, top, frame)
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
        if row is not None:
            knobs, words = knobs_shown(frame.chosen, state.choice), command_words(frame.chosen, self._launch.overrides)
            top = options_page(sheet, top, knobs, row, words)
        self._fading_lines(sheet, top, is_seen=state.shows_status and row is None and not state.shows_statistics)
        if state.shows_statistics:
            top = self._statistics(sheet, top + sheet.margin, frame)
        shows_bar = bool(frame.clip.duration) and time.perf_counter() < state.bar_until
        if len(frame.panes) == 2:
            captions = self._captions(frame, with_summaries=state.shows_status and not shows_bar)
            split_captions(sheet, state.divider, captions, top)
        if frame.clip.duration and shows_bar:
            pages.seek_bar(sheet, self._playback.position, frame.clip.duration)
        if state.shows_probe:
            self._probe(sheet, frame)
        return sheet

    def _status(self, sheet: Sheet, top: float, frame: RenderedCycle) -> float:
        """The opening says in plain words what it shows, and keeps the details until a key changes them."""
        state, launch = self._state, self._launch
        is_explained = launch.is_opening and state.steady_view == "eye" and frame.panes[0].layout.count > 1
        if is_explained:
            top = sheet.label(sheet.margin, top, SIMULATED)
        is_as_opened = len(frame.panes) == 2 and (frame.chosen.choice, state.eye) == (launch.choice, launch.eye)
        if not (is_explained and is_as_opened) or self._playback.is_paused:
            top = sheet.label(sheet.margin, top, self.status_line(frame))
        if state.why_not_sequential and launch.asks_for_fields:
            top = sheet.label(sheet.margin, top, f"not sequential: {state.why_not_sequential}", GREY)
        return top

    def _fading_lines(self, sheet: Sheet, top: float, is_seen: bool) -> None:
        """Each is timed from when it is first due, and never comes back while it stays due."""
        state, now = self._state, time.perf_counter()
        lines = {text: colour for text, colour in ((state.calm_line, PALE), (self._hint, AMBER)) if text}
        self._first_shown = {text: self._first_shown.get(text, now) for text in lines}
        self._is_fading = False
        for text, colour in lines.items():
            opacity = opacity_after(now - self._first_shown[text])
            if is_seen and opacity and (state.awaits_sequential or text == self._hint):
                top = sheet.label(sheet.margin, top, text, colour, opacity)
                self._is_fading |= opacity < 1

    def _probe(self, sheet: Sheet, frame: RenderedCycle) -> None:
        probe, pointer, names = self._renderer.probe, self._state.pointer, _method_labels(frame)
        probe.spot = spot_at(self._output.layout, pointer)
        if probe.spot and (reading := probe.reading) and reading[0].pane < len(names):
            probe_box(sheet, pointer, reading[1], names[reading[0].pane])

    def status_line(self, frame: RenderedCycle) -> str:
        state, presenter, fields = self._state, self._presenter, frame.panes[-1]
        shot = self._output.shots(frame)[-1]
        view = f"{state.view}, {state.eye}" if state.view in ("eye", "error") else state.view
        field = shot.slow_field(fields.layout.count)[0] if shot.view == "slow" else shot.field
        if field is not None:
            view = f"{state.view}, field {field + 1} of {fields.layout.count}: {fields.names[field]}"
        rate = f"{presenter.clock.rate / state.choice.repeats:.1f} fields/s" if presenter.is_flashing else ""
        if not presenter.is_flashing and (paced := presenter.refresh_rate.rate):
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

    def _captions(self, frame: RenderedCycle, with_summaries: bool) -> list[Caption]:
        roles = ROLES if self._launch.is_opening else {}
        return [
            Caption(
                f"{label}: {roles[label]}" if label in roles else label,
                engine.method.options["summary"] if with_summaries else "",
            )
            for label, engine in zip(_method_labels(frame), frame.chosen.engines, strict=True)
        ]

    def _field_names(self, sheet: Sheet, frame: RenderedCycle) -> None:
        if self._presenter.is_flashing or min(sheet.size) < 1:
            return
        layout = lay_out(frame.panes, self._output.shots(frame), sheet.size, self._state)
        for fields, pane in zip(frame.panes, layout, strict=True):
            place, (columns, rows) = pane.place, pane.grid
            for index, name in enumerate(fields.names if pane.tiles > 1 else ()):
                left = place.left + index % columns * place.size.width / columns
                bottom = place.top + (index // columns + 1) * place.size.height / rows
                if pane.start <= left < pane.end:
                    sheet.label(left + sheet.margin, bottom - sheet.line_height - sheet.margin, name)

    def _statistics(self, sheet: Sheet, top: float, frame: RenderedCycle) -> float:
        playback, clock, clip = self._playback, self._presenter.clock, frame.clip
        pacing = "vsync" if clock.has_vsync else "no vsync"
        sound = (playback.speaker.problem or f"volume {self._state.volume}") if clip.sound else "no sound"
        lines = [
            f"{Path(clip.name).name}: {frame.panes[0].size}, {clip.rate:.4g} frames/s, {sound}",
            f"frame {frame.item.number} at {frame.time:.2f} s, speed {playback.timeline.speed:.3g}×, "
            f"{playback.missed} dropped, {counted(playback.repeated, 'cycle')} late",
            f"{pacing}: {clock.late} of {clock.fields_shown} fields late, jitter {1000 * clock.jitter:.2f} ms",
            self._window.gpu.renderer,
        ]
        if self._state.why_not_sequential and not self._launch.asks_for_fields:
            lines.append(f"not sequential: {self._state.why_not_sequential}")
        names = _method_labels(frame)
        history = [panes for panes in list(self._renderer.figures.history) if len(panes) == len(names)]
        # The figures go first, as a low window cuts off the rest.
        if history:
            top = figure_table(sheet, top, names, history[-1])
            top = graphs(sheet, top, names, history)
        for line in lines if self._state.option_row is None else ():
            top = sheet.label(sheet.margin, top, line)
        return top
