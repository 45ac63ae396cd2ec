"""fieldlight experiment scale"""

import argparse
import contextlib
import logging
import sys
from pathlib import Path

from fieldlight.cli import arguments as shared
from fieldlight.cli.table import print_table
from fieldlight.files import STANDARD_OUTPUT, check_distinct, check_writable, printable, write_text
from fieldlight.settings import options
from fieldlight.studies.experiment.answers import PRESENTATIONS, read_all

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("answers", nargs="+", type=Path, metavar="ANSWERS.csv", help="of 'experiment run', or pwcmp's")
    parser.add_argument("--json", type=Path, metavar="FILE", help="write the whole result; - is standard output")
    parser.add_argument("--reference", metavar="METHOD", help="put this method at 0 (default: the mean is 0)")
    parser.add_argument(
        "--presentation",
        type=shared.checked(options.choice(*PRESENTATIONS)),
        metavar="|".join(PRESENTATIONS),
        help="use only the trials with fields in turn, or only those with the simulated eye",
    )
    shared.add_plot(parser)


def run(arguments: argparse.Namespace) -> None:
    # SciPy is slow to import, and `experiment run` doesn't need it.
    from fieldlight.studies.experiment import report
    from fieldlight.studies.experiment.result import result_of

    files = [chart := shared.plot_path(arguments, "jod")]
    if arguments.json not in (None, STANDARD_OUTPUT):
        check_writable(arguments.json, arguments.force)
        files.append(arguments.json)
    check_distinct(files, arguments.answers)
    result = result_of(read_all(arguments.answers), arguments.reference, arguments.presentation)
    for warning in result.warnings:
        _log.warning("%s", printable(warning))
    if arguments.json:
        write_text(arguments.json, report.as_json(result))
    report.plot_scores(result, chart)
    with contextlib.redirect_stdout(sys.stderr if arguments.json == STANDARD_OUTPUT else sys.stdout):
        print(printable(f"{result.basis}. {report.scale_text(result)}."))
        print_table(report.score_rows(result), right_from=1)
        print(f"\n{printable(report.viewers_text(result))}")
        if result.figures:
            print(f"\n{report.figures_text(result)}")
            print_table(report.figure_rows(result), right_from=1)
        print(f"\nWrote {chart}")
