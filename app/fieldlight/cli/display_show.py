"""fieldlight display show"""

import argparse
from collections.abc import Collection

from fieldlight.arrays import Size
from fieldlight.cli import arguments as shared
from fieldlight.cli.table import print_table
from fieldlight.display.description import ASSUMED, described, unmeasured
from fieldlight.display.profile import Display, load_display
from fieldlight.display.spread import SPREAD_KEYS, Spread
from fieldlight.display.zone_advice import DEGREES_PER_ZONE, zone_advice
from fieldlight.methods.placement import on_display
from fieldlight.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "To try zones that the display doesn't have, add --set zones=10x10 --set spread=lorentz, or -p."
    parser.add_argument("name", nargs="?", metavar="NAME|FILE", help="the display, as for --display")
    shared.add_method(parser)
    shared.add_viewing_distance(parser)
    shared.add_plot(parser)


def run(arguments: argparse.Namespace) -> None:
    from fieldlight.studies.display_charts import plot_display

    method, display_keys = shared.method_and_display_keys(arguments, arguments.pipeline or "stencil")
    if arguments.viewing_distance:
        display_keys = {**display_keys, "viewing_distance_m": str(arguments.viewing_distance)}
    display = load_display(arguments.name or shared.display_of(arguments), display_keys)
    method = on_display(method, display)
    tries_zones = bool(arguments.pipeline or method.own_keys & {"zones", *SPREAD_KEYS})
    zones = method.options["zones"] if display.zones or tries_zones else None
    has_spread = any(map((display.profile["backlight"] or {}).get, SPREAD_KEYS))
    spread = Spread.from_options(method.options)
    path = shared.plot_path(arguments, "display")
    print_table([*_panel(display, display_keys), *_zones(display, zones, spread)])
    plot_display(display, spread if has_spread or (zones and zones.area > 1) else None, path)
    print(f"Wrote {path}")


def _panel(display: Display, set_keys: Collection[str]) -> list[tuple[str, str]]:
    timing = display.timing
    flashes = ", ".join(
        f"{counted(count, 'field')}: " + (f"{ms:.2f} ms" if (ms := timing.flash_that_fits_ms(count)) > 0 else "no time")
        for count in ((1,) if display.profile["filters"] == "fitted" else (3, 4, 6))
    )
    facts = described(display, set_keys)
    return [
        (display.name, display.profile["summary"]),
        *((fact.words, f"{fact.value} [{fact.mark}]" if fact.mark else fact.value) for fact in facts),
        ("Flash that fits", flashes),
        *_carry(display),
        *([("All that is assumed", ", ".join(keys))] if (keys := _assumed(display, set_keys)) else []),
    ]


def _assumed(display: Display, set_keys: Collection[str]) -> list[str]:
    return unmeasured(display, display.profile, set_keys).get(ASSUMED, [])


def _carry(display: Display) -> list[tuple[str, str]]:
    if display.profile["filters"] == "fitted" or display.timing.flash_that_fits_ms(4) <= 0:
        return []
    carry = display.timing.carry(4)
    shares = carry.shares(display.profile["resolution"].height)
    span = (
        f"{shares.min():.1%} in the first row, {shares.max():.1%} in the last" if carry.growth else f"{shares[0]:.1%}"
    )
    return [("Carry", f"of one field into the next, at 4 fields: {span}")] if carry.is_slow else []


def _zones(display: Display, zones: Size | None, spread: Spread) -> list[tuple[str, str]]:
    advice = zone_advice(display, zones or Size(1, 1), spread)
    across, down = advice.zone_degrees
    viewing = [
        ("Viewing", f"from {advice.distance_m:.2f} m the diagonal spans {advice.diagonal_degrees:.1f}°"),
        ("Advice", f"about {advice.advised} zones, at {DEGREES_PER_ZONE:g}° a zone"),
    ]
    if zones is None:
        return viewing
    if zones.area == 1:
        return [*viewing, ("Backlight", "one zone, which changes only as a whole")]
    boundary = (
        f"steps of level up to {advice.unseen_step:.1%} stay" if advice.unseen_step else "no step between blocks stays"
    )
    return [
        *viewing,
        ("Backlight", f"{zones} {spread.kind} zones, each {across:.2f}° by {down:.2f}°"),
        ("Uniformity", f"{advice.uniformity:.1%} over a zone's centre, edge and corner, with all zones on"),
        ("Boundary", f"{boundary} under the criterion of π/100 of the level per degree"),
    ]
