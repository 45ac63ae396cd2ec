"""fieldlight display fit"""

import argparse
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from fieldlight import limits
from fieldlight.arrays import Size
from fieldlight.cli import arguments as shared
from fieldlight.display.measurements import read_patches
from fieldlight.display.profile import Display, load_display
from fieldlight.display.sheet import Sheet
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable, printable, unused_path, write_text
from fieldlight.media.colour.coding import TRANSFERS
from fieldlight.media.inputs import STILL_SUFFIXES
from fieldlight.media.options import input_options
from fieldlight.settings import options

if TYPE_CHECKING:
    from fieldlight.display.spread_fit import SpreadFit

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = (
        "patches, as an ArgyllCMS .ti3 file or a CSV with R, G, B and X, Y, Z or x, y, Y; "
        "or one lit zone, as a photograph or a CSV with radius and light"
    )
    parser.add_argument("measurements", type=Path, help=what)
    shared.add_output(parser, "FILE.yaml", "the profile to write")
    plot = parser.add_mutually_exclusive_group()
    plot.add_argument("--plot", type=Path, metavar="FILE", help=".png, .svg or .pdf (default: beside the profile)")
    plot.add_argument("--no-plot", action="store_true", help="don't draw the measurements over the fit")
    scale = shared.checked(options.number(1, 65535))
    parser.add_argument("--full-scale", type=scale, metavar="CODE", help="the highest code, if no patch has it")
    group = parser.add_argument_group("for one lit zone")
    zones, pitch = shared.checked(options.size(limits.ZONES_PER_SIDE)), shared.checked(options.number(0.01, 10_000))
    group.add_argument("--zones", type=zones, metavar="WxH", help="the panel's zones (default: the display's)")
    group.add_argument("--display", metavar="NAME|FILE", help="the profile to add the spread to (default: ideal)")
    group.add_argument("--input-transfer", metavar="TRANSFER", help=f"of a photograph: {', '.join(TRANSFERS)}")
    group.add_argument("--pitch-mm", type=pitch, metavar="MM", help="between zones' centres, for radii in millimetres")


def run(arguments: argparse.Namespace) -> None:
    from fieldlight.display.measurement_kind import holds_readings, may_be_a_table, read_measurements

    path, plot = arguments.measurements, _plot_path(arguments)
    if STILL_SUFFIXES.fullmatch(path.suffix) or (arguments.zones and not may_be_a_table(path)):
        _fit_photograph(arguments, plot)
    elif holds_readings(sheet := read_measurements(path)):
        _fit_readings(arguments, sheet, plot)
    else:
        _fit_patches(arguments, sheet, plot)
    print(f"Wrote {arguments.output}" + (f" and {plot}" if plot else ""))


def _plot_path(arguments: argparse.Namespace) -> Path | None:
    output: Path = arguments.output
    check_writable(output, arguments.force)
    check_distinct([output, *([arguments.plot] if arguments.plot else [])], [arguments.measurements])
    if arguments.plot:
        return shared.plot_path(argparse.Namespace(output=arguments.plot, force=arguments.force), "fit")
    is_device = output.exists() and not output.is_file()
    return None if arguments.no_plot or is_device else unused_path(output.parent, f"{output.stem}-fit", ".png")


def _fit_photograph(arguments: argparse.Namespace, plot: Path | None) -> None:
    from fieldlight.studies.lit_zone import fit_photograph

    _refuse_flags(arguments, "a photograph", "pitch_mm")
    display, zones = _display_and_zones(arguments)
    fit, transfer = fit_photograph(arguments.measurements, input_options(transfer=arguments.input_transfer), zones)
    _write_spread(arguments, display, zones, fit, f"a photograph read as {transfer}", plot)
    print(f"Error of the spread, as a share of its peak: {fit.rms_error:.2%} RMS, largest {fit.largest_error:.2%}")
    print(f"It reaches {fit.table['radius'][-1]:g} zone pitches. A black level of {fit.black_level:.2%} was taken off.")
    if arguments.input_transfer:
        print(f"The photograph's transfer was taken to be {transfer}, as --input-transfer says.")
    else:
        other = "srgb" if transfer == "linear" else "linear"
        print(f"The photograph's transfer was assumed to be {transfer}. The error can't show whether that is right.")
        print(f"To change it, pass --input-transfer {other}, or another of {', '.join(TRANSFERS)}.")


def _fit_readings(arguments: argparse.Namespace, sheet: Sheet, plot: Path | None) -> None:
    from fieldlight.display.spread_readings import fit_readings, read_readings
    from fieldlight.studies.lit_zone import stated_pitch_mm

    _refuse_flags(arguments, "a table of radius and light", "input_transfer", "full_scale")
    display, zones = _display_and_zones(arguments)
    readings = read_readings(sheet, arguments.pitch_mm, stated_pitch_mm(display, zones))
    with _naming(sheet.path):
        fit = fit_readings(readings)
    _write_spread(arguments, display, zones, fit, f"{len(readings.radius)} readings", plot)
    print(
        f"Error on left-out readings, as a share of the peak: {fit.rms_error:.2%} RMS, largest {fit.largest_error:.2%}"
    )
    unit = f"lengths, at {readings.pitch_mm:.4g} mm a zone pitch" if readings.pitch_mm else "zone pitches"
    print(f"The radii were read as {unit}. The spread reaches {fit.table['radius'][-1]:.3g} zone pitches.")


def _fit_patches(arguments: argparse.Namespace, sheet: Sheet, plot: Path | None) -> None:
    from fieldlight.display.fit import FOLDS, fit_display

    patches = read_patches(sheet, arguments.full_scale)
    _refuse_flags(
        arguments, "patches, which make a whole new profile", "display", "zones", "input_transfer", "pitch_mm"
    )
    with _naming(sheet.path):
        fit = fit_display(patches)
    write_text(arguments.output, fit.as_yaml())
    if plot:
        from fieldlight.studies.fit_charts import plot_patch_fit

        plot_patch_fit(fit, sheet.path.name, plot)
    errors = fit.left_out_errors
    print(f"Error on left-out patches: mean ΔE00 {errors.mean():.2f}, largest {errors.max():.2f}")
    print(f"Each of the {len(errors)} different patches was left out of one of {FOLDS} fits. The profile uses all.")
    print(f"The light was read from the columns {printable(patches.columns)}.")
    if nits := fit.profile.get("luminance"):
        print(f"The readings were taken as absolute, so white's luminance is {nits:g} cd/m².")
    else:
        print("The readings were taken as relative, so add white's luminance in cd/m² to the profile if you know it.")
    _warn(sheet.path, fit.warnings)


def _display_and_zones(arguments: argparse.Namespace) -> tuple[Display, Size]:
    display = load_display(shared.display_of(arguments))
    zones = arguments.zones or display.zones
    if zones is None or zones.area == 1:
        raise FieldlightError("a spread needs the panel's grid of zones. Pass it as --zones 16x9")
    return display, zones


def _write_spread(
    arguments: argparse.Namespace, display: Display, zones: Size, fit: "SpreadFit", origin: str, plot: Path | None
) -> None:
    from fieldlight.studies.lit_zone import profile_with

    write_text(arguments.output, profile_with(display, zones, fit, origin))
    if plot:
        from fieldlight.studies.fit_charts import plot_spread_fit

        plot_spread_fit(fit, f"{arguments.measurements.name}: {origin}", plot)
    _warn(arguments.measurements, fit.warnings)


def _refuse_flags(arguments: argparse.Namespace, kind: str, *names: str) -> None:
    for name in names:
        if getattr(arguments, name):
            raise FieldlightError(f"--{name.replace('_', '-')} doesn't go with {kind}. Leave it out")


def _warn(path: Path, warnings: Sequence[str]) -> None:
    for warning in warnings:
        _log.warning("%s: %s", path, warning)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except FieldlightError as error:
        raise FieldlightError(f"{path}: {error}") from error
