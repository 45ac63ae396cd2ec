"""An LED backlight as an output: each cycle's levels go ahead of its picture, and otherwise it is dark."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from fieldlight.arrays import Array, Size
from fieldlight.display.profile import Display
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.outputs.interface import CycleFields
from fieldlight.outputs.leds.link import LedLink
from fieldlight.outputs.leds.packets import MOST_ZONES, SLOWEST_CYCLE_HZ, haste, misfit, mistiming
from fieldlight.outputs.leds.schedule import MOST_WRONG_LIGHT, Scan, Schedule, schedule_of, why_none_fits
from fieldlight.outputs.patch import Patch

_SPLIT = "one backlight can't light two methods. Leave the split view"
# The measured rate wanders. A schedule that followed it could keep changing the LEDs' brightness.
_SAME_FIELD_TIME = 0.003


class FieldTime(Protocol):
    def __call__(self, fields: int) -> float | None:
        """Seconds for one field in a cycle of so many. None while the rate is unknown."""
        ...


class Lighting(NamedTuple):
    """What the LEDs need to know of one method's fields."""

    backlight: Array
    display: Display

    @classmethod
    def of(cls, fields: GpuFields) -> "Lighting":
        return cls(fields.backlight, fields.layout.display)

    @property
    def wired_zones(self) -> Size:
        """A method with one zone lights all of the display's, and these can still flash row by row."""
        own, panel_s = Size.of(self.backlight[0]), self.display.zones
        return panel_s if own.area == 1 and panel_s and panel_s.area <= MOST_ZONES else own


class LedOutput:
    def __init__(
        self,
        link: LedLink,
        field_time: FieldTime,
        warn: Callable[[str], None],
        patch: Patch | None = None,
        is_projector: bool = False,
    ) -> None:
        self._link, self._field_time, self._warn = link, field_time, warn
        self._patch, self._is_projector = patch, is_projector
        self._is_dark = True
        self._has_told_failure = False
        self._told: set[str] = set()
        self._scheduled_us = 0

    def check_fits(self, lightings: Sequence[Lighting]) -> None:
        """At the start, where a refusal can still be an error."""
        if reason := self._misfit(lightings):
            raise FieldlightError(reason)

    def objection(self, cycle: CycleFields) -> str | None:
        lightings = [Lighting.of(fields) for fields in cycle.panes]
        return self._link.failure or self._misfit(lightings) or self._mistiming(len(lightings[0].backlight))

    def begin_cycle(self, cycle: CycleFields, starts: float) -> None:
        lighting = Lighting.of(cycle.panes[0])
        if seconds := self._field_time(len(lighting.backlight)):
            scan = self._scan(lighting, seconds)
            schedule = schedule_of(scan) if scan else None
            self._link.send_cycle(lighting.backlight, seconds, schedule.flashes if schedule else ())
            self._is_dark = self._has_told_failure = False
            for topic, warning in self._doubts(lighting, seconds, schedule).items():
                if warning and topic not in self._told:
                    self._told.add(topic)
                    self._warn(warning)

    def put_field(self, cycle: CycleFields, field: int) -> None:
        """The sync wire steps the fields."""

    def put_neutral(self, cycle: CycleFields) -> None:
        self._go_dark()

    def put_steady(self, cycle: CycleFields, always: bool) -> bool:
        self._go_dark()
        if (failure := self._link.failure) and not self._has_told_failure:
            self._has_told_failure = True
            self._warn(failure)
        return False

    def _go_dark(self) -> None:
        if not self._is_dark:
            self._is_dark = True
            self._link.send_dark()

    def _mistiming(self, fields: int) -> str | None:
        seconds = self._field_time(fields)
        return mistiming(fields, seconds, self._link.settings.repeats) if seconds else None

    def _misfit(self, lightings: Sequence[Lighting]) -> str | None:
        if len(lightings) > 1:
            return _SPLIT
        shape, baud = lightings[0].backlight.shape, self._link.settings.baud
        fields = shape[0]
        if not (seconds := self._field_time(fields)):
            return misfit(shape, SLOWEST_CYCLE_HZ, baud)
        scan = None if self._mistiming(fields) else self._scan(lightings[0], seconds)
        schedule = schedule_of(scan) if scan else None
        if reason := misfit(shape, 1 / (seconds * fields), baud, len(schedule.flashes) if schedule else 0):
            return reason
        return why_none_fits(scan, fields) if scan and not schedule else None

    def _can_mix_fields(self, lighting: Lighting) -> bool:
        return len(lighting.backlight) > 1 and not self._is_projector

    def _scan(self, lighting: Lighting, seconds: float) -> Scan | None:
        """None where the firmware is left to its own timing."""
        timing, settings = lighting.display.timing, self._link.settings
        if not (timing.addressing_ms and self._can_mix_fields(lighting)):
            return None
        if abs(self._scheduled_us / (seconds * 1e6) - 1) > _SAME_FIELD_TIME:
            self._scheduled_us = round(seconds * 1e6)
        sync_ms = settings.sync_ms or 0.0
        if settings.sync_ms is None and self._patch:
            row = self._patch.middle_row(lighting.display.profile["resolution"])
            sync_ms = row * timing.addressing_ms + timing.half_response_ms
        zones, sync_us = lighting.wired_zones, round(sync_ms * 1000)
        return Scan(timing, zones, self._scheduled_us, settings.repeats, settings.pwm_us, sync_us)

    def _doubts(self, lighting: Lighting, seconds: float, schedule: Schedule | None) -> dict[str, str | None]:
        """Each topic is told once."""
        display = lighting.display
        doubts = {"haste": haste(seconds, self._link.settings.pwm_us)}
        if schedule is None and self._can_mix_fields(lighting):
            doubts["timing"] = (
                f"the display {display.name} has no timing.addressing_ms, so all LEDs flash early in each field. "
                "An ordinary monitor is still writing then, and its lower rows get the wrong colours. "
                "Give --display a file with your panel's timing"
            )
        if schedule and schedule.wrong_light > MOST_WRONG_LIGHT:
            doubts["response"] = (
                f"the LC of {display.name} is so slow that some rows show {schedule.wrong_light:.0%} of the field "
                "before. Use a slower mode, more rows of zones, or --leds-repeat"
            )
        spread = (display.profile["backlight"] or {}).get("spread")
        if schedule and len(schedule.flashes) > 1 and spread not in (None, "block"):
            doubts["spread"] = (
                f"the zones of {display.name} overlap, so each strip also lights rows that hold another field. "
                "Put walls between the rows of zones"
            )
        return doubts
