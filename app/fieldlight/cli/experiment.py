"""fieldlight experiment"""

import argparse

from fieldlight.cli import experiment_run, experiment_scale
from fieldlight.cli.arguments import add_subcommands

_COMMANDS = {
    "run": (experiment_run, "show a viewer pairs of unnamed methods, and keep which looked better"),
    "scale": (experiment_scale, "turn such answers into each method's JOD, with intervals and a chart"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_subcommands(parser, _COMMANDS)


def run(arguments: argparse.Namespace) -> None:
    _COMMANDS[arguments.action][0].run(arguments)
