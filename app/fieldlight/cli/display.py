"""fieldlight display"""

import argparse

from fieldlight.cli import display_budget, display_fit, display_front, display_show
from fieldlight.cli.arguments import add_subcommands

_COMMANDS = {
    "show": (display_show, "plot a display's tone curve, gamut and light spread, and advise on zones"),
    "fit": (display_fit, "build a profile from measured patches, or its spread from a photograph"),
    "budget": (display_budget, "watts and energy a frame that an input takes from each kind of driver"),
    "front": (display_front, "lamp power against contrast fidelity, under transmittance scaling"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_subcommands(parser, _COMMANDS)


def run(arguments: argparse.Namespace) -> None:
    _COMMANDS[arguments.action][0].run(arguments)
