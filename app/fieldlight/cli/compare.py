"""fieldlight compare"""

import argparse
import sys
import tempfile
from pathlib import Path

from fieldlight import resources
from fieldlight.cli import arguments as shared
from fieldlight.cli.progress import TrialProgress, stopping_on_signals
from fieldlight.cli.table import print_table
from fieldlight.display.profile import Display, load_display
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable, printable, write_text
from fieldlight.gpu.headless import headless_gpu
from fieldlight.pipeline.engine import Engine
from fieldlight.settings import options
from fieldlight.settings.defaults import load_defaults
from fieldlight.studies.comparison import tables
from fieldlight.studies.comparison.cache import Cache
from fieldlight.studies.comparison.corpus import entries_of
from fieldlight.studies.comparison.ranking import Ranking, rank
from fieldlight.studies.comparison.trial import Conditions
from fieldlight.studies.comparison.variants import every_pipeline, runnable, variants_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "-p all takes every pipeline that the display runs. --set zones=8x8,16x16 tries each value."
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help=f"a folder, {shared.INPUT_HELP}")
    shared.add_method(parser, several=True)
    parser.add_argument("--json", type=Path, metavar="FILE", help="write every figure, down to single frames")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write a row for each method and input")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a page with charts and pictures")
    shared.add_force(parser)
    every = shared.checked(options.integer(1, 10**9))
    parser.add_argument("--every", type=every, default=1, metavar="N", help="measure one frame in N; all are processed")
    parser.add_argument("--cache", type=Path, metavar="DIR", help="for finished results (default: ~/.cache/fieldlight)")
    parser.add_argument("--no-cache", action="store_true", help="neither use nor keep earlier results")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    shared.add_cycle_rate(parser)
    shared.add_input(parser)
    shared.add_eye(parser)


def run(arguments: argparse.Namespace) -> int:
    outputs = [path for path in (arguments.json, arguments.csv, arguments.report) if path]
    for path in outputs:
        check_writable(path, arguments.force)
    check_distinct(outputs, arguments.inputs)
    ranking = _rank(arguments)
    if ranking.standings:
        print(printable(tables.conditions_text(ranking)), file=sys.stderr)
        for path, text_of in (
            (arguments.json, tables.as_json),
            (arguments.csv, tables.as_csv),
            (arguments.report, _html),
        ):
            if path:
                write_text(path, text_of(ranking))
        print_table(tables.summary_rows(ranking), right_from=2)
    for problem in ranking.problems.values():
        print(f"fieldlight: {'left out ' * bool(ranking.standings)}{problem}", file=sys.stderr)
    return 2 if ranking.problems else 0


def _rank(arguments: argparse.Namespace) -> Ranking:
    display = load_display(shared.display_of(arguments))
    sweeps = {key: [v.strip() for v in values.split(",")] for key, values in shared.settings_of(arguments).items()}
    variants = variants_of(_pipelines(arguments.pipeline, display), sweeps, display)
    for variant in variants:
        if variant.method.has_own_solve:
            Engine(headless_gpu(), variant.method, display).check_shaders()
    reading = shared.input_options_of(arguments), arguments.start, arguments.frames, arguments.every
    conditions = Conditions(display, shared.eye_of(arguments), *reading, arguments.cycle_rate)
    cache = Cache(None if arguments.no_cache else arguments.cache or resources.user_cache() / "compare")
    with (
        tempfile.TemporaryDirectory(prefix="fieldlight-") as scratch,
        stopping_on_signals(),
        TrialProgress() as progress,
    ):
        entries = entries_of(arguments.inputs, Path(scratch))
        return rank(entries, variants, conditions, cache, progress, bool(arguments.report), arguments.scheduler)


def _pipelines(given: str | None, display: Display) -> list[str]:
    if given is None:
        return runnable(load_defaults()["compared_pipelines"], display) or every_pipeline(display)
    names = every_pipeline(display) if given == "all" else shared.pipeline_names(given)
    if not names:
        raise FieldlightError("-p names no pipeline. 'fieldlight list' shows them")
    return names


def _html(ranking: Ranking) -> str:
    # matplotlib takes a second to import.
    from fieldlight.studies.comparison.report import as_html

    return as_html(ranking)
