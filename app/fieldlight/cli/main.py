"""Parses the command line, runs the command, and turns a user's mistake into one message."""

import argparse
import gc
import importlib
import io
import logging
import os
import re
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import NoReturn

from fieldlight.cli.progress import Interrupted
from fieldlight.errors import OUT_OF_MEMORY, FieldlightError, OwnCodeError, is_out_of_memory, unknown_name
from fieldlight.files import failure_text, lacks_room
from fieldlight.gpu.preload import preload_driver

COMMANDS = {
    "play": "play a video as colour fields, and switch methods live",
    "record": "write every field's LC image and backlight to a folder",
    "export": "write any view as a picture or a video",
    "compare": "rank methods by break-up, colour error and power",
    "experiment": "run a blind test with viewers, and scale their answers",
    "vectors": "write test vectors for an FPGA's test bench",
    "display": "show or fit a display profile, and budget its power",
    "list": "list the pipelines, displays, views and patterns",
    "doctor": "check OpenGL, the monitor, codecs and sound",
    "bench": "time a method, whole and by pass",
    "completion": "print the script that completes commands in a shell",
}
_WINDOWLESS_GPU_COMMANDS = ("record", "export", "compare", "vectors", "bench")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise FieldlightError(f"{message}. See '{self.prog} --help'")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"fieldlight {version('fieldlight')}")
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    logging.basicConfig(format="fieldlight: warning: %(message)s")
    # Our matrices are small, and idle BLAS threads spin on cores that decoding needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv), owns_process=argv is None)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _drop_output()
        return 141
    except Exception as error:
        if not (message := _message_for(error)):
            raise
        print(f"fieldlight: {message}", file=sys.stderr)
    except KeyboardInterrupt as stop:
        return 128 + (stop.signal_number if isinstance(stop, Interrupted) else 2)
    return 2


def _message_for(error: Exception) -> str | None:
    """None for a fault of the program's, which deserves its traceback."""
    if is_out_of_memory(error) and not isinstance(error, OwnCodeError):
        return f"{OUT_OF_MEMORY}. It showed as: {error}" if isinstance(error, FieldlightError) else OUT_OF_MEMORY
    if isinstance(error, OSError):
        # Writers of files name them, so what is left is `print`.
        if lacks_room(error) and not error.filename:
            _drop_output()
            error.filename = "standard output"
        return failure_text(error)
    return str(error) if isinstance(error, FieldlightError) else None


def _drop_output() -> None:
    """Or else Python would try to write it again at exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(argv: list[str], owns_process: bool) -> int:
    parser = _Parser(prog="fieldlight", description="A GPU video processor for field-sequential-colour displays.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(metavar="COMMAND")
    parsers = {name: commands.add_parser(name, help=text, description=text) for name, text in COMMANDS.items()}
    if "_ARGCOMPLETE" in os.environ:
        importlib.import_module("fieldlight.cli.completion").answer_shell(parser, parsers)
    if not argv or argv[0].startswith("-"):
        parser.parse_args(argv or ["--help"])
    if argv[0] not in COMMANDS:
        raise FieldlightError(unknown_name("command", argv[0], COMMANDS))
    if owns_process and argv[0] in _WINDOWLESS_GPU_COMMANDS:
        preload_driver()
    # Only the command that runs is imported, which keeps start-up short.
    command = (_import_for_good if owns_process else importlib.import_module)(f"fieldlight.cli.{argv[0]}")
    command.add_arguments(parsers[argv[0]])
    parser.set_defaults(argv=argv)
    return command.run(parser.parse_args(_with_pan_joined(argv))) or 0


def _import_for_good(name: str) -> ModuleType:
    """Modules live as long as the process, so the collector needn't search them: now, between frames or at exit."""
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        gc.freeze()
        gc.enable()


def _with_pan_joined(argv: list[str]) -> list[str]:
    """argparse would take the -8,0 of `--pan -8,0` for a flag."""
    joined: list[str] = []
    for word in argv:
        if joined[-1:] == ["--pan"] and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
