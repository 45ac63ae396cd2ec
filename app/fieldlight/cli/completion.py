"""fieldlight completion"""

import argparse
import importlib
import os
from collections.abc import Callable, Iterable, Sequence

import argcomplete

from fieldlight import resources
from fieldlight.media.colour.coding import MATRICES, PRIMARIES, TRANSFERS
from fieldlight.media.scenes.patterns import PATTERNS, PREFIX
from fieldlight.views.catalogue import VIEWS

_SHELLS = ("bash", "zsh", "fish", "powershell")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'For bash, put this in ~/.bashrc: eval "$(fieldlight completion bash)"'
    parser.add_argument("shell", choices=_SHELLS)


def run(arguments: argparse.Namespace) -> None:
    print(argcomplete.shellcode(["fieldlight"], shell=arguments.shell))


def answer_shell(parser: argparse.ArgumentParser, commands: dict[str, argparse.ArgumentParser]) -> None:
    """Prints what may follow on the shell's line, and exits."""
    for name in os.environ.get("COMP_LINE", "").split()[1:2]:
        if name in commands:
            importlib.import_module(f"fieldlight.cli.{name}").add_arguments(commands[name])
            _teach(commands[name])
    argcomplete.autocomplete(parser, always_complete_options=False)


def _teach(parser: argparse.ArgumentParser) -> None:
    pipelines, displays = (resources.shipped_names(folder) for folder in (resources.PIPELINES, resources.DISPLAYS))
    names_or_files = {
        **dict.fromkeys(("pipeline", "split", "reference"), pipelines),
        **dict.fromkeys(("display", "shown_on"), displays),
        **dict.fromkeys(("input", "inputs"), tuple(PREFIX + name for name in PATTERNS)),
    }
    words: dict[str, Iterable[str]] = {
        "view": VIEWS,
        "input_transfer": TRANSFERS,
        "input_primaries": PRIMARIES,
        "input_matrix": MATRICES,
        "input_range": ("limited", "full"),
        "eye_direction": ("right", "up", "left", "down"),
    }
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for inner in action.choices.values():
                _teach(inner)
        elif action.dest in names_or_files:
            vars(action)["completer"] = _listed(names_or_files[action.dest])
        elif action.dest in words:
            action.choices = list(words[action.dest])


def _listed(names: Sequence[str]) -> Callable[..., list[str]]:
    """The last of a list with commas."""

    def complete(prefix: str, **_: object) -> list[str]:
        earlier, comma, last = prefix.rpartition(",")
        return [earlier + comma + each for each in (*names, *_files(last))]

    return complete


def _files(prefix: str) -> list[str]:
    folder, separator, start = prefix.rpartition("/")
    try:
        with os.scandir(folder + separator or ".") as entries:
            shown = [entry for entry in entries if start or not entry.name.startswith(".")]
            return [folder + separator + entry.name + "/" * entry.is_dir() for entry in shown]
    except OSError:
        return []
