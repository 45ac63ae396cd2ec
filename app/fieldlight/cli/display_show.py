"""fieldlight display show"""

import argparse

from fieldlight.cli import arguments as shared
from fieldlight.cli.table import print_table
from fieldlight.display.profile import Display, load_display
from fieldlight.display.spread import Spread
from fieldlight.display.zone_advice import DEGREES_PER_ZONE, zone_advice
from fieldlight.methods.method import Method, load_method
from fieldlight.methods.placement import on_display


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The zones are the display's, or else stencil's; try others with --set zones=10x10 --set spread=lorentz."
    )
    parser.add_argument("name", nargs="?", metavar="NAME|FILE", help="the display, as for --display")
    shared.add_method(parser)
    shared.add_viewing_distance(parser)
    shared.add_plot(parser)


def run(arguments: argparse.Namespace) -> None:
    from fieldlight.studies.display_charts import plot_display

    display = load_display(arguments.name or shared.display_of(arguments))
    method = on_display(load_method(arguments.pipeline or "stencil", shared.settings_of(arguments)), display)
    path = shared.plot_path(arguments, "display")
    print_table([*_panel(display), *_zones(display, method, arguments.viewing_distance)])
    plot_display(display, Spread.from_options(method.options), path)
    print(f"Wrote {path}")


def _panel(display: Display) -> list[tuple[str, str]]:
    profile, timing, leak = display.profile, display.timing, display.optics.leaked[1, 1]
    leds = ", ".join(
        "{} ({:.3f}, {:.3f})".format(name.upper(), *led["xy"]) for name, led in profile["leds"].items() if led
    )
    flashes = ", ".join(
        f"{count} fields: " + (f"{ms:.2f} ms" if (ms := timing.flash_that_fits_ms(count)) > 0 else "no time")
        for count in ((1,) if profile["filters"] == "fitted" else (3, 4, 6))
    )
    return [
        (display.name, profile["summary"]),
        (
            "panel",
            f"{profile['resolution']}, {profile['diagonal_inches']:g} inches, "
            f"{profile['lc_bits']}-bit LC, filters {profile['filters']}",
        ),
        ("white", f"{display.luminance:g} cd/m²"),
        ("leakage", f"{leak:.2%}, a contrast of {1 / leak:.0f}:1" if leak else "none"),
        ("LEDs", f"{leds}; {profile['led_bits']}-bit levels"),
        ("flash", f"at {timing.frame_rate:g} frames/s, {flashes}"),
        *_carry(display),
        ("assumed", ", ".join(profile["assumed"]) or "nothing is marked"),
    ]


def _carry(display: Display) -> list[tuple[str, str]]:
    if display.profile["filters"] == "fitted" or display.timing.flash_that_fits_ms(4) <= 0:
        return []
    carry = display.timing.carry(4)
    shares = carry.shares(display.profile["resolution"].height)
    span = (
        f"{shares.min():.1%} in the first row, {shares.max():.1%} in the last" if carry.growth else f"{shares[0]:.1%}"
    )
    return [("carry", f"of one field into the next, at 4 fields: {span}")] if carry.is_slow else []


def _zones(display: Display, method: Method, distance_m: float | None) -> list[tuple[str, str]]:
    zones, spread = method.options["zones"], Spread.from_options(method.options)
    advice = zone_advice(display, zones, spread, distance_m)
    side, (across, down) = advice.advised_side, advice.zone_degrees
    viewing = [
        ("viewing", f"from {advice.distance_m:.2f} m the diagonal spans {advice.diagonal_degrees:.1f}°"),
        ("advice", f"about {side}x{side} zones, at {DEGREES_PER_ZONE:g}° a zone"),
    ]
    if zones.area == 1:
        return [*viewing, ("zones", "one: the backlight changes only as a whole")]
    boundary = (
        f"steps of level up to {advice.unseen_step:.1%} stay" if advice.unseen_step else "no step between blocks stays"
    )
    return [
        *viewing,
        ("zones", f"{zones} {spread.kind}, each {across:.2f}° by {down:.2f}°"),
        ("uniformity", f"{advice.uniformity:.1%} over a zone's centre, edge and corner, with all zones on"),
        ("boundary", f"{boundary} under the criterion of π/100 of the level per degree"),
    ]
