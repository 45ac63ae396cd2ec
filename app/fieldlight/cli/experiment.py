"""fieldlight experiment"""

import argparse

from fieldlight.cli import experiment_run, experiment_scale

_COMMANDS = {
    "run": (experiment_run, "show a viewer pairs of unnamed methods, and keep which looked better"),
    "scale": (experiment_scale, "turn such answers into each method's JOD, with intervals and a chart"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(dest="action", required=True, metavar="|".join(_COMMANDS))
    for name, (command, text) in _COMMANDS.items():
        command.add_arguments(commands.add_parser(name, help=text, description=text))


def run(arguments: argparse.Namespace) -> None:
    _COMMANDS[arguments.action][0].run(arguments)
