"""The words for why fields are not shown in turn. A fix is named only where it could work."""

from typing import NamedTuple

from fieldlight.measure.safe_rate import SAFE_CYCLE_HZ, nominal_order, reaches
from fieldlight.outputs.packed.packings import Packing
from fieldlight.player.launch import Launch
from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.screen.refresh_rate import RefreshRate

OVERRIDE = "--allow-flicker shows them anyway, at a risk of seizures"
TOO_SLOW = "This monitor is too slow to show colours in turn"
# Above this, a faster monitor is hardly to be had.
_FASTEST_MONITOR_HZ = 600
_RGB_FIELDS = 3


class Refusal(NamedTuple):
    cause: str
    fix: str = ""
    can_override: bool = False
    gist: str = "The colours can't be shown in turn here"

    @property
    def brief(self) -> str:
        return f"{self.cause}. {self.fix}" if self.fix else self.cause

    @property
    def full(self) -> str:
        return f"{self.brief}. {OVERRIDE}" if self.can_override else self.brief

    @property
    def calm(self) -> str:
        """For someone who didn't ask for the sequential view."""
        return f"{self.gist}, so you see what a moving eye would."


class Refusals:
    def __init__(self, refresh_rate: RefreshRate, launch: Launch) -> None:
        self._refresh_rate, self._feeds_a_device = refresh_rate, launch.is_exact
        # An LED driver refuses slow cycles whatever the flags say.
        self._can_override = launch.leds is None
        self._repeats = launch.choice.repeats

    def hidden(self) -> Refusal:
        return Refusal("the window is hidden, or its swaps no longer keep to the monitor")

    def no_vsync(self, needed: float) -> Refusal:
        """A reported rate is known to be enough by now."""
        fix = ""
        if reported := self._refresh_rate.reported:
            fix = f"Turn vsync on, or pass --refresh {reported:g}"
        elif needed <= _FASTEST_MONITOR_HZ:
            fix = f"If its monitor runs at {needed:.0f} Hz or more, turn vsync on or give that rate to --refresh"
        return Refusal("this screen gives no vsync", fix)

    def outruns_monitor(self, rate: float) -> Refusal:
        reported = self._refresh_rate.reported
        fix = "Try it as the main monitor" if self._refresh_rate.clock.has_vsync else f"Pass --refresh {reported:g}"
        return Refusal(f"this {reported:g} Hz monitor would drop fields that come at {rate:.0f} Hz", fix)

    def not_held(self, cycle: RenderedCycle, failure: str) -> Refusal:
        # A device's window has the frame's size, and a recording keeps its own.
        smaller = ["window"] * (not self._feeds_a_device) + ["--size"] * (not cycle.clip.recording)
        fix = f"Try a smaller {' or '.join(smaller)}" if smaller else "Try closing other programs"
        return Refusal(f"the rate can't be held: {failure}", fix, gist="This computer can't keep up with the colours")

    def light_swings(self, cycle: RenderedCycle, flashes: float) -> Refusal:
        cause = f"the light swings about {flashes:.0f} times a second, which is a strobe"
        fix = "" if cycle.clip.recording else "Use another method"
        return Refusal(cause, fix, can_override=True, gist="These fields would flash")

    def too_slow(self, cycle: RenderedCycle, packing: Packing | None, rate: float, needed: float) -> Refusal:
        count = max(fields.layout.count for fields in cycle.panes)
        is_fixed = all(nominal_order(fields.layout) == "fixed" for fields in cycle.panes)
        order = "" if is_fixed else " in a changing order"
        packed = f", packed {packing.slots} to a frame," if packing else ""
        repeated = f", each in {self._repeats} refreshes," if self._repeats > 1 else ""
        cause = f"{count} fields{order}{packed}{repeated} would strobe at {rate:.0f} Hz; they need {needed:.0f} Hz"
        fixes = [self._faster_rate(needed)]
        if not (packing or cycle.clip.recording) and self._could_show_rgb(rate):
            fixes.append("choose a method that needs less, such as rgb")
        fix = ", or ".join(filter(None, fixes))
        return Refusal(cause, fix[:1].upper() + fix[1:], self._can_override, TOO_SLOW)

    def _could_show_rgb(self, rate: float) -> bool:
        paced, outruns_monitor = self._refresh_rate.rate or 0, self._refresh_rate.outruns_monitor
        return not outruns_monitor and reaches(min(rate, paced), _RGB_FIELDS * self._repeats * SAFE_CYCLE_HZ)

    def _faster_rate(self, needed: float) -> str:
        reported, is_by_clock = self._refresh_rate.reported, not self._refresh_rate.clock.has_vsync
        if is_by_clock and reaches(reported, needed):
            return f"pass --refresh {reported:g}"
        if needed > _FASTEST_MONITOR_HZ:
            return ""
        return "use a faster monitor or mode" + " and give its rate to --refresh" * is_by_clock
