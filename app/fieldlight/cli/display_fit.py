"""fieldlight display fit"""

import argparse
from pathlib import Path

from fieldlight.cli import arguments as shared
from fieldlight.display.measurements import read_patches
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable, write_text
from fieldlight.settings import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "measurements", type=Path, help="an ArgyllCMS .ti3 file, or a CSV with columns R, G, B, X, Y, Z"
    )
    shared.add_output(parser, "FILE.yaml", "the profile to write")
    scale = shared.checked(options.number(1, 65535))
    parser.add_argument("--full-scale", type=scale, metavar="CODE", help="the highest code, if no patch has it")


def run(arguments: argparse.Namespace) -> None:
    from fieldlight.display.fit import FOLDS, fit_display

    check_writable(arguments.output, arguments.force)
    check_distinct([arguments.output], [arguments.measurements])
    patches = read_patches(arguments.measurements, arguments.full_scale)
    try:
        fit = fit_display(patches)
    except FieldlightError as error:
        raise FieldlightError(f"{arguments.measurements}: {error}") from error
    write_text(arguments.output, fit.as_yaml())
    errors = fit.left_out_errors
    print(f"Error on left-out patches: mean ΔE00 {errors.mean():.2f}, largest {errors.max():.2f}")
    print(f"Each of the {len(errors)} different patches was left out of one of {FOLDS} fits. The profile uses all.")
    print(f"Wrote {arguments.output}")
