"""fieldlight compare"""

import argparse
import contextlib
import shlex
import sys
import tempfile
from pathlib import Path

from fieldlight import resources
from fieldlight.cli import arguments as shared
from fieldlight.cli.progress import TrialProgress, stopping_on_signals
from fieldlight.cli.table import print_table
from fieldlight.errors import FieldlightError
from fieldlight.files import STANDARD_OUTPUT, check_distinct, check_writable, printable, write_text, writing_to
from fieldlight.settings import options
from fieldlight.studies.comparison import tables
from fieldlight.studies.comparison.cache import Cache
from fieldlight.studies.comparison.columns import USUAL_RANK_KEY
from fieldlight.studies.comparison.ranking import Comparison
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.comparison.study import Study, compare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "-p all takes every pipeline that the display runs. --set zones=8x8,16x16 tries each value, and takes a "
        "display's keys too: --set timing.response_ms=1,2. --display, --shown-on and --eye-speed also take lists. "
        "A FILE of - is standard output."
    )
    parser.add_argument(
        "inputs", nargs="+", metavar="INPUT", help=f"a folder, a recording to rank, {shared.INPUT_HELP}"
    )
    shared.add_method(parser, several=True, several_displays=True)
    shared.add_shown_on(parser, several=True)
    judges = "add outside judges' scores: flip, cvvdp (ColorVideoVDP), or both. They need the extra 'judges'"
    parser.add_argument("--judge", action="append", default=[], metavar="A,B", help=judges)
    rank_by = "the figure to rank by, as the table or the JSON names it (default: %(default)s)"
    parser.add_argument("--rank-by", default=USUAL_RANK_KEY, metavar="KEY", help=rank_by)
    parser.add_argument("--json", type=Path, metavar="FILE", help="write every figure, down to single frames")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write a row for each method and input")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a page with charts and pictures")
    shared.add_force(parser)
    every = shared.checked(options.integer(1, 10**9))
    parser.add_argument("--every", type=every, default=1, metavar="N", help="measure one frame in N; all are processed")
    parser.add_argument("--cache", type=Path, metavar="DIR", help="for finished results (default: ~/.cache/fieldlight)")
    parser.add_argument("--no-cache", action="store_true", help="neither use nor keep earlier results")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    shared.add_cycle_rate(parser, can_sweep=True)
    shared.add_input(parser)
    shared.add_eye(parser)


def run(arguments: argparse.Namespace) -> int:
    outputs = [path for path in (arguments.json, arguments.csv, arguments.report) if path]
    if outputs.count(STANDARD_OUTPUT) > 1:
        raise FieldlightError("only one of --json, --csv and --report can go to standard output. Give the others files")
    files = [path for path in outputs if path != STANDARD_OUTPUT]
    for path in files:
        check_writable(path, arguments.force)
    check_distinct(files, arguments.inputs)
    cache = Cache(None if arguments.no_cache else arguments.cache or resources.user_cache() / "compare")
    # A pipe is first copied to the temporary folder.
    with stopping_on_signals(), writing_to(tempfile.gettempdir()), TrialProgress() as progress:
        comparison = compare(_study(arguments), Runner(cache, progress, arguments.scheduler))
    if comparison.rankings:
        for line in (tables.conditions_text(comparison), *tables.table_notes(comparison)):
            print(printable(line), file=sys.stderr)
        _write(comparison, arguments)
        with contextlib.redirect_stdout(sys.stderr if STANDARD_OUTPUT in outputs else sys.stdout):
            print_table(tables.summary_rows(comparison), right_from=2)
    for problem in comparison.problems.values():
        print(f"fieldlight: {'left out ' * bool(comparison.rankings)}{problem}", file=sys.stderr)
    return 2 if comparison.problems else 0


def _study(arguments: argparse.Namespace) -> Study:
    speeds = _values(str(arguments.eye_speed))
    return Study(
        arguments.inputs,
        None if arguments.pipeline is None else _names(arguments, "pipeline", "-p", "pipeline"),
        _names(arguments, "display", "--display", "display") if arguments.display else [],
        _names(arguments, "shown_on", "--shown-on", "display") if arguments.shown_on else [],
        {key: _values(values) for key, values in shared.settings_of(arguments).items()},
        {speed: shared.eye_of(argparse.Namespace(**vars(arguments) | {"eye_speed": speed})) for speed in speeds},
        shared.excerpt_of(arguments),
        with_pictures=bool(arguments.report),
        judges=[name for given in arguments.judge for name in _values(given)],
        rank_by=arguments.rank_by,
    )


def _values(given: str) -> list[str]:
    return [value.strip() for value in given.split(",")]


def _names(arguments: argparse.Namespace, key: str, flag: str, kind: str) -> list[str]:
    if not (names := shared.every(arguments, key)):
        raise FieldlightError(f"{flag} names no {kind}. 'fieldlight list' shows them")
    return names


def _write(comparison: Comparison, arguments: argparse.Namespace) -> None:
    command = shlex.join(["fieldlight", *arguments.argv])
    if arguments.json:
        write_text(arguments.json, tables.as_json(comparison, command))
    if arguments.csv:
        write_text(arguments.csv, tables.as_csv(comparison))
    if arguments.report:
        # matplotlib takes a second to import.
        from fieldlight.studies.comparison.report import as_html

        write_text(arguments.report, as_html(comparison, command))
