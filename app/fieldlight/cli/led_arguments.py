"""The flags of an LED backlight."""

import argparse

from fieldlight.cli import arguments as shared
from fieldlight.errors import FieldlightError
from fieldlight.outputs.leds.settings import DEFAULT_BAUD, LedSettings
from fieldlight.settings import options


def add_leds(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--leds", metavar="PORT", help="send the backlight's levels to this serial port")
    parser.add_argument(
        "--leds-baud",
        type=shared.checked(options.integer(300, 12_000_000)),
        metavar="BAUD",
        help=f"the port's speed (default: {DEFAULT_BAUD})",
    )
    parser.add_argument(
        "--leds-delay",
        type=shared.checked(options.number(0, 250)),
        metavar="MS",
        help="hold the levels back, to match a picture that comes late (default: 0)",
    )


def leds_of(arguments: argparse.Namespace) -> LedSettings | None:
    if arguments.leds is not None:
        return LedSettings(arguments.leds, arguments.leds_baud or DEFAULT_BAUD, (arguments.leds_delay or 0) / 1000)
    if arguments.leds_baud is not None or arguments.leds_delay is not None:
        raise FieldlightError("--leds-baud and --leds-delay need a port. Add --leds PORT")
    return None
