"""fieldlight list"""

import argparse

from fieldlight import resources
from fieldlight.cli.table import print_table
from fieldlight.display.profile import load_display
from fieldlight.media.scenes.patterns import PATTERNS, PREFIX
from fieldlight.methods.code_file import CodeFile
from fieldlight.methods.method import COMMON_OPTIONS, load_method
from fieldlight.settings.options import plain
from fieldlight.views.catalogue import VIEWS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pipeline", nargs="?", metavar="PIPELINE", help="show this pipeline's options instead")


def run(arguments: argparse.Namespace) -> None:
    if arguments.pipeline:
        _show_options(arguments.pipeline)
        return
    methods = map(load_method, resources.shipped_names(resources.PIPELINES))
    displays = map(load_display, resources.shipped_names(resources.DISPLAYS))
    sections: dict[str, list[tuple[str, ...]]] = {
        "Pipelines (-p)": [(m.name, " ".join(m.fields), m.options["summary"]) for m in methods],
        "Displays (--display)": [(display.name, display.profile["summary"]) for display in displays],
        "Views (--view)": list(VIEWS.items()),
        "Patterns (as INPUT)": [(PREFIX + name, summary) for name, (_, summary) in PATTERNS.items()],
    }
    for title, rows in sections.items():
        print(title)
        print_table([("", *row) for row in rows])
        print()


def _show_options(pipeline: str) -> None:
    method = load_method(pipeline)
    rows = []
    for option in (*method.controller.OPTIONS, *COMMON_OPTIONS):
        value = plain(method.options[option.name])
        shown = " ".join(map(str, value)) if isinstance(value, list) else "" if value in (None, {}) else str(value)
        if option.help and option.name != "summary":
            rows.append((option.name, shown, option.help))
    print_table(rows)
    if isinstance(method.code, CodeFile):
        print("\nThis pipeline runs Python code with your rights (listing it doesn't). Read these first:")
        print_table([("", str(path)) for path in method.code.files])
