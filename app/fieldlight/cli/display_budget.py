"""fieldlight display budget"""

import argparse
import logging

from fieldlight.cli import arguments as shared
from fieldlight.cli.progress import with_progress
from fieldlight.cli.table import print_table
from fieldlight.display.description import ASSUMED, DEFAULT, unmeasured
from fieldlight.errors import FieldlightError
from fieldlight.media.inputs import open_source
from fieldlight.studies.budget import lamp_budget, led_budget
from fieldlight.studies.export import processed
from fieldlight.wording import counted

_LED_KEYS = ("driver", "timing.frame_rate", "timing.addressing_ms", "timing.settling_ms", "timing.flash_ms")
_MARKS = {ASSUMED: "Assumed, not measured", DEFAULT: "Left out of the display's file, so at their defaults"}
_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help=shared.INPUT_HELP)
    shared.add_method(parser)
    shared.add_plot(parser)
    shared.add_input(parser)


def run(arguments: argparse.Namespace) -> None:
    from fieldlight.studies.display_charts import plot_driver

    path, engine = shared.plot_path(arguments, "budget"), shared.engine_of(arguments)
    display, source = engine.layout.display, open_source(arguments.input, shared.input_options_of(arguments))
    if display.lamp and arguments.output:
        raise FieldlightError(f"{display.name} has a lamp, and no LED driver to plot. Try 'fieldlight display front'")
    excerpt = shared.excerpt_of(arguments)
    frames = with_progress(
        (fields for fields, _ in processed(engine, source, excerpt)), excerpt.expected_cycles(source)
    )
    budget = lamp_budget(engine.gpu, display, frames) if display.lamp else led_budget(display, frames)
    energies = budget.millijoules
    rows = [("part" if display.lamp else "driver", "mJ a frame", "watts", "" if display.lamp else "saving")]
    for name, energy in energies.items():
        saving = f"{1 - energy / energies['fixed']:.0%}" if name != "fixed" and energies.get("fixed") else ""
        rows.append((name, f"{energy:.1f}", f"{budget.watts[name]:.3f}", saving))
    print(f"{engine.method.name} on {display.name} at {display.timing.frame_rate:g} frames/s, mean of {budget.frames}")
    print_table(rows, right_from=1)
    _, set_keys = shared.method_and_display_keys(arguments, shared.pipeline_of(arguments))
    used = ("lamp",) if display.lamp else _LED_KEYS
    for mark, keys in unmeasured(display, used, set_keys).items():
        print(f"{_MARKS[mark]}: {', '.join(keys)}")
    for warning, count in budget.warnings.items():
        _log.warning("in %d of %s %s", count, counted(budget.frames, "frame"), warning)
    if budget.costliest:
        plot_driver(display, *budget.costliest, path)
        print(f"Wrote {path}")
