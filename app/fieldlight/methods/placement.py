"""Puts a method on a panel's own backlight. Zones and spread are hardware, so the display's replace the method's."""

from dataclasses import replace

from fieldlight.arrays import Size
from fieldlight.control.roles import kinds_of
from fieldlight.display.profile import Display, load_variant
from fieldlight.display.spread import SPREAD_KEYS, Spread, with_spread
from fieldlight.errors import FieldlightError
from fieldlight.methods.method import Method
from fieldlight.methods.rules import check_can_show, check_display_runs, objection

_ONE_ZONE = Size(1, 1)


def placed(method: Method, display: Display, shown_on: Display | None = None) -> Method:
    """The method as it runs on that display. Raises if it can't."""
    method = on_display(method, display)
    check_display_runs(method.options, display)
    # The display's zones and spread may break a rule that the method's own kept.
    if problem := objection(method.options, method.controller):
        raise FieldlightError(
            f"the display {display.name} can't run {method.name}: {problem[1]}, but its zones overlap. "
            "Use another method or display"
        )
    if shown_on:
        check_can_show(kinds_of(method.fields), shown_on)
    return method


def on_display(method: Method, display: Display) -> Method:
    """What the user has set still wins, and the result's `note` says so."""
    backlight = display.profile["backlight"]
    if backlight is None or method.is_placed:
        return method
    values, groups, notes = dict(method.options), None, []
    zones: Size | None = backlight["zones"]
    if method.code:
        values["zones"] = zones or values["zones"]  # The planner fits the grid that it returns to these.
    elif zones and "zones" in method.own_keys:
        notes += [f"its own {values['zones']} zones, not the panel's {zones}"] if values["zones"] != zones else []
    elif zones and values["zones"] != _ONE_ZONE:
        # A shipped method's overlapping zones stand in for a panel's. Its blocks are a choice, and become groups.
        coarser = Size(*map(min, values["zones"], zones))
        has_blocks = values["spread"] == "block" and values["order"] != "shuffled"
        groups = coarser if has_blocks and coarser != zones else None
        notes += [f"one zone, as the display has no more, and not {values['zones']}"] if zones == _ONE_ZONE else []
        values["zones"] = zones
    if method.code or values["zones"] != _ONE_ZONE:
        panel_s = with_spread(values, backlight)
        own = {key: values[key] for key in SPREAD_KEYS if key in method.own_keys}
        values = with_spread(panel_s, own)
        if Spread.from_options(values) != Spread.from_options(panel_s) and any(map(backlight.get, SPREAD_KEYS)):
            notes.append("its own spread, not the panel's")
    note = f"{method.name} runs on {display.name} with {', and '.join(notes)}" if notes else ""
    return replace(method, options=values, groups=groups, note=note, is_placed=True)


def assuming_zones_of(shown_on: Display | None, display: Display) -> Display:
    """The display to solve for. A wrong spread can be shown, but levels for other zones can't."""
    if shown_on is None:
        return display
    ours, theirs = display.zones, shown_on.zones
    if ours and theirs and ours != theirs:
        raise FieldlightError(
            f"fields for the {ours} zones of {display.name} can't be shown on the {theirs} of {shown_on.name}. "
            "Give both displays the same zones"
        )
    return load_variant(display, {"backlight.zones": theirs}) if theirs and not ours else display
