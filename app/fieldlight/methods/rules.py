"""Which stages go together, and which displays can run them."""

from fieldlight.control.interface import Controller
from fieldlight.control.roles import Kinds, Role, kinds_of, slots_of
from fieldlight.display.profile import Display
from fieldlight.errors import FieldlightError
from fieldlight.settings.options import Values
from fieldlight.wording import counted

_ONE_LAMP = "its backlight is one white lamp. Use lcd, luminance-dimming or transmittance-scaling"
_LIT_FIELDS_OF_SOLVE = {"invert": 3, "project": 2}


def objection(values: Values, controller: type[Controller]) -> tuple[str, str] | None:
    """The option that doesn't fit the others, and why."""
    kinds, solve = kinds_of(values["fields"]), values["solve"]
    is_filtered = bool(slots_of(kinds, Role.FILTERED))
    chosen = len(slots_of(kinds, Role.CHOSEN))
    primaries = [kind for kind in kinds if kind.role is Role.PRIMARY]
    lit = len(kinds) - len(slots_of(kinds, Role.BLACK))
    if values["levels"] and len(values["levels"]) != len(kinds):
        return "levels", f"has {counted(len(values['levels']), 'entry', 'entries')} for {counted(len(kinds), 'field')}"
    if is_filtered and len(kinds) > 1:
        return "fields", "RGB is the one field of a panel with filters. For colour fields write R G B"
    if solve in ("peel", "refit", "filter", *_LIT_FIELDS_OF_SOLVE) and is_filtered != (solve == "filter"):
        return "solve", "the solve 'filter' and the field RGB go together"
    if controller.CHOSEN_FIELDS not in (None, chosen):
        wanted = controller.CHOSEN_FIELDS
        return ("fields", f"has {chosen} D fields, but the controller '{values['controller']}' colours {wanted}")
    if solve in ("peel", "refit") and len(set(primaries)) < 3:
        return "fields", f"the solve '{solve}' needs R, G and B fields to carry the remainder"
    if solve == "refit" and lit - len(primaries) != 1:
        return "fields", "the solve 'refit' needs one mixed field. For none or several, use peel"
    if lit != _LIT_FIELDS_OF_SOLVE.get(solve, lit):
        return "fields", f"the solve '{solve}' needs {_LIT_FIELDS_OF_SOLVE[solve]} lit fields, not {lit}"
    if is_filtered and values["dimming"] != "none":
        return "dimming", "behind filters the controller dims. Start from an hdr pipeline"
    if values["motion"] and len(kinds) == 1:
        return "motion", "one field can't break up, so there is nothing to compensate"
    if values["order"] != "fixed" and len(set(primaries)) < 3:
        return "order", "only R, G and B fields can change places"
    if values["order"] == "shuffled" and (len(primaries) > 3 or values["spread"] != "block"):
        return "order", "a shuffled order needs R, G and B once each, and the spread 'block'"
    return None


def check_can_show(kinds: Kinds, display: Display) -> None:
    if reason := missing_hardware(kinds, display):
        raise FieldlightError(f"these fields can't be shown on {display.name}: {reason}")


def missing_hardware(kinds: Kinds, display: Display) -> str | None:
    """Why the display can't show such fields."""
    filters = display.profile["filters"]
    timing, is_filtered = display.timing, bool(slots_of(kinds, Role.FILTERED))
    reason = None
    if is_filtered and filters == "none":
        reason = "it has no colour filters. Use a display with filters, such as hdr-37"
    elif not is_filtered and filters == "fitted":
        reason = "it has colour filters and shows one field a frame. Use lcd, an hdr method, or another display"
    elif any(kind.uses_white_led for kind in kinds) and not display.has_white_led:
        reason = "it has no white LED. Use a display with one, such as rgbw-15.4"
    elif timing.flash_that_fits_ms(len(kinds)) <= 0:
        reason = (
            f"no time is left to flash: each of {len(kinds)} fields lasts {timing.period_ms(len(kinds)):.2f} ms, "
            f"and addressing and settling take {timing.addressing_ms + timing.settling_ms:.2f} ms. Use fewer fields"
        )
    elif display.lamp and not is_filtered:
        reason = _ONE_LAMP
    return reason


def check_display_runs(values: Values, display: Display) -> None:
    reason = missing_hardware(kinds_of(values["fields"]), display)
    if reason is None and display.lamp and values["zones"].area > 1:
        reason = _ONE_LAMP
    if reason:
        raise FieldlightError(f"the display {display.name} can't run {values['name']}: {reason}")
