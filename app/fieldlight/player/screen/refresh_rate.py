"""What is known of the rate at which the window shows fields, and keeping that true."""

import time
from collections.abc import Callable

from fieldlight.player.screen.clock import FieldClock
from fieldlight.player.screen.refresh import Measurement, measure_refresh, measurement
from fieldlight.player.screen.window import Window
from fieldlight.player.state import State

_SAME_RATE = 0.03
# More than a measurement errs by, and less than the step between two usual rates.
_FASTER = 1.06
_RATE_WITHOUT_VSYNC = 60.0
_ASKING_SECONDS = 1.0


class RefreshRate:
    def __init__(self, window: Window, asked: float | None, state: State) -> None:
        self._window, self._asked, self._state = window, asked, state
        self.rate: float | None = None  # measured, or else asked for with --refresh
        self.reported = 0.0  # by the system, for the monitor that the window is on; 0 if it doesn't say
        self.clock = FieldClock(_RATE_WITHOUT_VSYNC, has_vsync=False)
        self.has_seen_vsync = False
        self.checked_at = 0.0  # when swaps last bore the rate out
        self.moves = window.moves
        self.pause = 0.0  # to make before the next swap, while measuring
        self._measurement: Measurement | None = None
        self._reported_at = 0.0

    @property
    def is_measuring(self) -> bool:
        return self._measurement is not None

    @property
    def outruns_monitor(self) -> bool:
        """As when a driver syncs every window to one monitor."""
        return not self._window.is_synced and 0 < _FASTER * self.reported < (self.rate or 0)

    @property
    def is_as_reported(self) -> bool:
        return 0 < (1 - _SAME_RATE) * self.reported < (self.rate or 0)

    def measure_at_once(self, swap: Callable[[], float]) -> None:
        self._window.poll()
        self._ask_the_system()
        self._adopt(measure_refresh(swap, time.sleep, self._window.is_synced))

    def measure_again(self) -> None:
        """From now on the presenter makes each `pause` and reports each swap, until the rate is known."""
        self._ask_the_system()
        self._measurement = measurement(self._window.is_synced)
        self.pause = next(self._measurement)

    def swapped(self, now: float) -> None:
        if self._measurement:
            try:
                self.pause = self._measurement.send(now)
            except StopIteration as end:
                self._measurement = None
                self._adopt(end.value)

    def follow_window(self, now: float) -> None:
        """Measures again after a move, or a change of the monitor's mode."""
        if self._window.moves != self.moves:
            self.measure_again()
        elif now > self._reported_at + _ASKING_SECONDS:
            self._reported_at = now
            if self._window.reported_rate != self.reported:
                self.measure_again()

    def _ask_the_system(self) -> None:
        self.moves, self.reported = self._window.moves, self._window.reported_rate

    def _adopt(self, measured: float | None) -> None:
        asked, earlier = self._asked, self.clock
        if measured and asked and abs(measured / asked - 1) > _SAME_RATE and not self.has_seen_vsync:
            self._state.warn(f"the monitor's vsync runs at {measured:.1f} Hz, so --refresh {asked:g} is not used")
        self.has_seen_vsync |= measured is not None
        self.rate, self.checked_at = measured or asked, time.perf_counter()
        self.clock = FieldClock(self.rate or self.reported or _RATE_WITHOUT_VSYNC, measured is not None)
        self.clock.late, self.clock.fields_shown = earlier.late, earlier.fields_shown
