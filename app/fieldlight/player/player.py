"""Puts the player's parts together, and runs its loop."""

import contextlib
import gc
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from fieldlight.arrays import Size
from fieldlight.display.profile import load_display
from fieldlight.methods.method import load_method
from fieldlight.outputs.interface import Output
from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.output import LedOutput, Lighting
from fieldlight.outputs.packed.frame import Packer
from fieldlight.outputs.packed.rules import check_method, warn_unless_linear
from fieldlight.player.controls.actions import Actions
from fieldlight.player.controls.controls import Controls
from fieldlight.player.controls.keys import Binding, load_bindings
from fieldlight.player.launch import Launch
from fieldlight.player.opening import fitted_to_machine
from fieldlight.player.overlay.glyphs import glyphs_for
from fieldlight.player.overlay.overlay import Overlay
from fieldlight.player.overlay.preparing import Preparing
from fieldlight.player.overlay.terminal import Terminal
from fieldlight.player.playback.chosen_engines import display_keys, method_options
from fieldlight.player.playback.contexts import RenderContexts
from fieldlight.player.playback.playback import Playback, open_first
from fieldlight.player.playback.render_thread import RenderThread
from fieldlight.player.priority import raise_priority, software_drawing_threads
from fieldlight.player.screen.exact_output import ExactOutput
from fieldlight.player.screen.packed_output import PackedOutput
from fieldlight.player.screen.patch_output import PatchOutput
from fieldlight.player.screen.present_log import PresentLog
from fieldlight.player.screen.presenter import Presenter
from fieldlight.player.screen.window import Window
from fieldlight.player.screen.window_output import WindowOutput
from fieldlight.player.state import State

# Python's default lets another thread keep the interpreter for 5 ms, which is more than a field.
_SWITCH_SECONDS = 0.0002
_LONGEST_PRE_ROLL_SECONDS = 1.0


class Player:
    def __init__(self, launch: Launch) -> None:
        self._launch = launch
        self._closing = contextlib.ExitStack()
        self.state = State(
            launch.choice, launch.view or "sequential", launch.eye, launch.volume, launch.is_muted, launch.loops
        )

    def run(self) -> None:
        with self._closing:
            self._start()
            while not (self.state.wants_to_quit or self.window.is_closing) or self.presenter.is_mid_cycle:
                self._turn()

    def _start(self) -> None:
        launch, state, later = self._launch, self.state, self._closing.callback
        # Mistakes in files and names are reported first, whether or not there is a screen.
        bindings = load_bindings()
        display, packing = load_display(launch.choice.display, display_keys(launch.overrides)), launch.choice.packing
        for name in launch.choice.pipelines:
            method = load_method(name, method_options(launch.overrides, name))
            if packing:
                check_method(packing, method, display)
                warn_unless_linear(packing, display)
        index, clip = open_first(launch, launch.inputs, range(len(launch.inputs)), state)
        link = LedLink(launch.leds) if launch.leds else None
        if link:
            later(link.close)

        window = self.window = Window(launch.monitor)
        later(window.close)
        drawing_threads = software_drawing_threads()
        contexts = RenderContexts(window.worker_gpu)
        if launch.is_opening and not launch.input.size:
            launch = self._launch = fitted_to_machine(contexts.gpu, launch)
            state.eye = launch.eye
            index, clip = open_first(launch, launch.inputs, [index], state)
        renderer = self.renderer = RenderThread(contexts, launch, state)
        later(renderer.close)
        playback = self.playback = Playback(launch, state, renderer, index, clip)
        later(playback.speaker.close)
        self._titled = clip
        self._show_window()
        preparing = Preparing(window, is_blank=launch.is_exact)
        preparing.show()
        samples = renderer.warm_up(preparing.shown_before_each(launch.hotkey_pipelines))
        window.make_current()
        log = PresentLog(launch.present_log) if launch.present_log else None
        if log:
            later(log.close)
        leds = [LedOutput(link, self._field_seconds, state.warn, launch.patch, packing is not None)] if link else []
        first_lightings = [Lighting.of(fields) for fields in samples[: len(launch.choice.pipelines)]]
        output = self.output = self._window_output()
        marked: Output = PatchOutput(window, output, launch.patch) if launch.patch and not packing else output
        presenter = self.presenter = Presenter(window, [marked, *leds], launch, state, playback, log)
        later(presenter.close)
        window.gpu.before_compile = presenter.refuse_to_freeze

        output.warm_up(samples, glyphs_for(window.size, window.scale))
        presenter.refresh_rate.measure_at_once(preparing.swap)
        for each in leds:
            each.check_fits(first_lightings)
        renderer.gpu.before_compile, renderer.after_work = presenter.hold_steady, presenter.release_steady
        later(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        renderer.start()
        self._take_input(bindings)
        raise_priority(drawing_threads)
        deadline = time.perf_counter() + _LONGEST_PRE_ROLL_SECONDS
        while renderer.frames.has_room and time.perf_counter() < deadline:
            time.sleep(0.005)
        # Start-up's objects would otherwise be walked by every full collection, for longer than a field.
        gc.freeze()

    def _take_input(self, bindings: Sequence[Binding]) -> None:
        """Starts what answers the user: the controls and the overlay."""
        launch, state, window, output = self._launch, self.state, self.window, self.output
        playback, renderer, presenter = self.playback, self.renderer, self.presenter
        actions = Actions(window, launch, state, playback, renderer, presenter, output)
        self._controls = Controls(window, state, playback, actions, bindings, has_seek_bar=not launch.is_exact)
        self.overlay: Overlay | Terminal
        if isinstance(output, ExactOutput):
            self.overlay = Terminal(window, state, playback, presenter, output)
        else:
            self.overlay = Overlay(window, state, playback, renderer, presenter, output, bindings, launch)
        self._closing.callback(self.overlay.close)
        self.overlay.start()

    def _field_seconds(self, fields: int) -> float | None:
        refresh_rate = self.presenter.refresh_rate
        seconds = refresh_rate.clock.period * self.state.choice.refreshes(fields) / fields
        return seconds if refresh_rate.rate or self._launch.allows_flicker else None

    def _window_output(self) -> WindowOutput:
        launch = self._launch
        if launch.choice.packing:
            return PackedOutput(self.window, self.state, Packer(launch.choice.packing, launch.patch))
        return (ExactOutput if launch.is_exact else WindowOutput)(self.window, self.state)

    def _frame_size(self, picture: Size) -> Size:
        packing = self._launch.choice.packing
        return packing.frame_size(picture) if packing else picture

    def _title(self) -> str:
        return Path(self._titled.name).name

    def _show_window(self) -> None:
        launch, window = self._launch, self.window
        window.make_current()
        self._fitted = self.renderer.first_size()
        window.show(self._frame_size(self._fitted), self._title(), launch.is_exact)
        needs_fullscreen = launch.monitor is not None and not window.can_be_placed
        if needs_fullscreen and not launch.is_fullscreen:
            self.state.warn("on Wayland only a fullscreen window can choose its monitor. Press f to leave fullscreen")
        if launch.is_fullscreen or needs_fullscreen:
            window.enter_fullscreen(window.monitor_index if launch.monitor is None else launch.monitor)

    def _turn(self) -> None:
        if self.renderer.failure:
            raise self.renderer.failure
        self.presenter.turn()
        if not self.presenter.is_mid_cycle:
            self._between_cycles()

    def _between_cycles(self) -> None:
        if self.overlay.failure:
            raise self.overlay.failure
        window, presenter = self.window, self.presenter
        while window.events:
            event = window.events.popleft()
            self._controls.handle(event)
            self.overlay.wake()
            if event.kind == "expose":
                self.output.invalidate()
        if self.playback.clip is not self._titled:
            self._titled = self.playback.clip
            window.set_title(self._title())
        if self._launch.is_exact and (shown := self.playback.shown) and shown.panes[-1].size != self._fitted:
            self._fitted = shown.panes[-1].size
            presenter.show_steady()
            window.fit(self._frame_size(self._fitted))
