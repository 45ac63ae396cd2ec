"""fieldlight display fit"""

import argparse
from pathlib import Path

from fieldlight import limits
from fieldlight.cli import arguments as shared
from fieldlight.display.measurements import read_patches
from fieldlight.display.profile import load_display
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable, write_text
from fieldlight.media.colour.coding import TRANSFERS
from fieldlight.media.inputs import STILL_SUFFIXES
from fieldlight.media.options import input_options
from fieldlight.settings import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "an ArgyllCMS .ti3 file, a CSV with columns R, G, B, X, Y, Z, or a photograph of one lit zone"
    parser.add_argument("measurements", type=Path, help=what)
    shared.add_output(parser, "FILE.yaml", "the profile to write")
    scale = shared.checked(options.number(1, 65535))
    parser.add_argument("--full-scale", type=scale, metavar="CODE", help="the highest code, if no patch has it")
    group = parser.add_argument_group("for a photograph, cropped to the panel's edges")
    zones = shared.checked(options.size(limits.ZONES_PER_SIDE))
    group.add_argument("--zones", type=zones, metavar="WxH", help="the panel's zones (default: the display's)")
    group.add_argument("--display", metavar="NAME|FILE", help="the profile to add the spread to (default: ideal)")
    group.add_argument("--input-transfer", metavar="TRANSFER", help=f"override the tag: {', '.join(TRANSFERS)}")


def run(arguments: argparse.Namespace) -> None:
    check_writable(arguments.output, arguments.force)
    check_distinct([arguments.output], [arguments.measurements])
    is_photograph = arguments.zones or STILL_SUFFIXES.fullmatch(arguments.measurements.suffix)
    (_fit_spread if is_photograph else _fit_patches)(arguments)
    print(f"Wrote {arguments.output}")


def _fit_spread(arguments: argparse.Namespace) -> None:
    from fieldlight.studies.lit_zone import fit_photograph, profile_with

    display = load_display(shared.display_of(arguments))
    zones = arguments.zones or display.zones
    if zones is None or zones.area == 1:
        raise FieldlightError("a photograph needs the panel's grid of zones. Pass it as --zones 16x9")
    fit = fit_photograph(arguments.measurements, input_options(transfer=arguments.input_transfer), zones)
    write_text(arguments.output, profile_with(display, zones, fit))
    print(f"Error of the spread, as a share of its peak: {fit.rms_error:.2%} RMS, largest {fit.largest_error:.2%}")
    print(f"It reaches {fit.table['radius'][-1]:g} zone pitches. A black level of {fit.black_level:.2%} was taken off.")


def _fit_patches(arguments: argparse.Namespace) -> None:
    from fieldlight.display.fit import FOLDS, fit_display

    if arguments.display or arguments.input_transfer:
        raise FieldlightError("--display and --input-transfer go with a photograph. Patches make a whole new profile")
    patches = read_patches(arguments.measurements, arguments.full_scale)
    try:
        fit = fit_display(patches)
    except FieldlightError as error:
        raise FieldlightError(f"{arguments.measurements}: {error}") from error
    write_text(arguments.output, fit.as_yaml())
    errors = fit.left_out_errors
    print(f"Error on left-out patches: mean ΔE00 {errors.mean():.2f}, largest {errors.max():.2f}")
    print(f"Each of the {len(errors)} different patches was left out of one of {FOLDS} fits. The profile uses all.")
