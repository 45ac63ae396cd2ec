"""An LED backlight as an output: each cycle's levels go ahead of its picture, and otherwise it is dark."""

from collections.abc import Callable, Sequence
from typing import Protocol

from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.outputs.interface import CycleFields
from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.packets import SLOWEST_CYCLE_HZ, haste, misfit, mistiming

_SPLIT = "one backlight can't light two methods. Leave the split view"


class FieldTime(Protocol):
    def __call__(self, fields: int) -> float | None:
        """Seconds for one field in a cycle of so many. None while the rate is unknown."""
        ...


class LedOutput:
    def __init__(self, link: LedLink, field_time: FieldTime, warn: Callable[[str], None]) -> None:
        self._link, self._field_time, self._warn = link, field_time, warn
        self._is_dark = True
        self._has_told_failure = self._has_told_haste = False

    def check_fits(self, backlights: Sequence[Array]) -> None:
        """At the start, where a refusal can still be an error."""
        if reason := self._misfit(backlights):
            raise FieldlightError(reason)

    def objection(self, cycle: CycleFields) -> str | None:
        if reason := self._link.failure or self._misfit([fields.backlight for fields in cycle.panes]):
            return reason
        count = len(cycle.panes[0].backlight)
        seconds = self._field_time(count)
        return mistiming(count, seconds) if seconds else None

    def begin_cycle(self, cycle: CycleFields, starts: float) -> None:
        backlight = cycle.panes[0].backlight
        if seconds := self._field_time(len(backlight)):
            self._link.send_cycle(backlight, seconds)
            self._is_dark = False
            if not self._has_told_haste and (warning := haste(seconds)):
                self._has_told_haste = True
                self._warn(warning)

    def put_field(self, cycle: CycleFields, field: int) -> None:
        """The sync wire steps the fields."""

    def put_neutral(self, cycle: CycleFields) -> None:
        self._go_dark()

    def put_steady(self, cycle: CycleFields, always: bool) -> bool:
        self._go_dark()
        if self._link.failure and not self._has_told_failure:
            self._has_told_failure = True
            self._warn(self._link.failure)
        return False

    def _go_dark(self) -> None:
        if not self._is_dark:
            self._is_dark = True
            self._link.send_dark()

    def _misfit(self, backlights: Sequence[Array]) -> str | None:
        if len(backlights) > 1:
            return _SPLIT
        shape = backlights[0].shape
        seconds = self._field_time(shape[0])
        return misfit(shape, 1 / (seconds * shape[0]) if seconds else SLOWEST_CYCLE_HZ, self._link.settings.baud)
