"""What takes the overlay's place when the window feeds a device: each change is a line in the terminal."""

import sys
from pathlib import Path

from fieldlight.outputs.packed.pattern_table import pattern_table
from fieldlight.player.overlay.reporter import Reporter
from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.playback.playback import Playback
from fieldlight.player.screen.exact_output import ExactOutput
from fieldlight.player.screen.presenter import Presenter
from fieldlight.player.screen.window import Window
from fieldlight.player.state import State

_WINDOW_BITS = 8


class Terminal(Reporter):
    """It writes from a thread of its own, because a terminal can block."""

    def __init__(
        self, window: Window, state: State, playback: Playback, presenter: Presenter, output: ExactOutput
    ) -> None:
        super().__init__(playback)
        self._window, self._state = window, state
        self._presenter, self._output = presenter, output
        self._said: dict[str, str] = {}

    def _report(self, frame: RenderedCycle) -> None:
        state = self._state
        topics = {
            "table": self._table(frame),
            "status": self._status(frame),
            "loss": self._loss(frame),
            "refusal": state.why_not_sequential and f"showing black: {state.why_not_sequential}",
            "notice": "" if state.notice == state.last_warning else state.notice,
        }
        for topic, text in topics.items():
            if text and text != self._said.get(topic):
                print(text, file=sys.stdout if topic == "table" else sys.stderr, flush=True)
        self._said = topics

    def _table(self, frame: RenderedCycle) -> str:
        packing, fields, refresh_rate = self._state.choice.packing, frame.panes[-1], self._presenter.refresh_rate
        if packing is None:
            return ""
        refresh = refresh_rate.reported if refresh_rate.is_as_reported else round(refresh_rate.rate or packing.refresh)
        names = [kind.name for kind in fields.layout.kinds]
        return pattern_table(packing, frame.method_names[-1], names, fields.size, refresh)

    def _status(self, frame: RenderedCycle) -> str:
        fields, rate, held = frame.panes[-1], self._presenter.refresh_rate.rate, self._state.held_field
        parts = (
            Path(frame.clip.name).name,
            f"{frame.method_names[-1]} on {fields.layout.display.name}",
            f"{'screen' if self._presenter.clock.has_vsync else 'clock'} {rate:.0f} Hz" if rate else "",
            "paused" if self._playback.is_paused else "",
            "" if held is None else f"field {held + 1}",
        )
        return ", ".join(filter(None, parts))

    def _loss(self, frame: RenderedCycle) -> str:
        """What of the frame doesn't reach the cable."""
        fields, window = frame.panes[-1], self._window.size
        size, bits = self._output.frame_size(fields.size), fields.layout.display.profile["lc_bits"]
        if min(window) > 0 and (window.width < size.width or window.height < size.height):
            return f"the {size} frame is cut off: the framebuffer is only {window}. Use a larger window or mode"
        if bits > _WINDOW_BITS and not self._state.choice.packing:
            return f"the display's {bits}-bit codes are rounded to the window's {_WINDOW_BITS}"
        return ""
