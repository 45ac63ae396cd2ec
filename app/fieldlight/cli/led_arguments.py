"""The flags of an LED backlight."""

import argparse

from fieldlight.cli import arguments as shared
from fieldlight.errors import FieldlightError
from fieldlight.outputs.leds.settings import DEFAULT_BAUD, DEFAULT_PWM_US, MOST_REPEATS, LedSettings
from fieldlight.settings import options

_SETTINGS = ("baud", "delay", "repeat", "pwm", "sync")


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
    parser.add_argument(
        "--leds-repeat",
        type=shared.checked(options.integer(1, MOST_REPEATS)),
        metavar="N",
        help="send each field in N refreshes, so that the panel is written before the LEDs flash (default: 1)",
    )
    parser.add_argument(
        "--leds-pwm",
        type=shared.checked(options.integer(700, 2000)),
        metavar="US",
        help=f"the firmware's PWM_PERIOD_US (default: {DEFAULT_PWM_US})",
    )
    parser.add_argument(
        "--leds-sync",
        type=shared.checked(options.number(-20, 20)),
        metavar="MS",
        help="how long after the top row is written the sync pulse comes (default: when the patch shows, or 0)",
    )


def leds_of(arguments: argparse.Namespace) -> LedSettings | None:
    given = [name for name in _SETTINGS if getattr(arguments, f"leds_{name}") is not None]
    if arguments.leds is None:
        if given:
            raise FieldlightError(f"--leds-{given[0]} needs a port. Add --leds PORT")
        return None
    if arguments.pack and (unused := [name for name in given if name in ("repeat", "sync")]):
        raise FieldlightError(f"--leds-{unused[0]} is for a panel that is written row by row. Leave it out with --pack")
    return LedSettings(
        arguments.leds,
        arguments.leds_baud or DEFAULT_BAUD,
        (arguments.leds_delay or 0) / 1000,
        arguments.leds_pwm or DEFAULT_PWM_US,
        arguments.leds_repeat or 1,
        arguments.leds_sync,
    )
