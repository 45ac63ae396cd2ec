"""fieldlight display front"""

import argparse

from fieldlight.cli import arguments as shared
from fieldlight.cli.table import print_table
from fieldlight.display.profile import load_display
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.media.inputs import open_source, read_pictures
from fieldlight.studies.front import fidelity_front


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a picture, or a video's frame at --start")
    parser.add_argument(
        "--display", default="ccfl-6.4", metavar="NAME|FILE", help="one with a lamp (default: ccfl-6.4)"
    )
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="max_shift, the bound on gl, or a display's key"
    )
    shared.add_plot(parser)
    shared.add_input(parser)


def run(arguments: argparse.Namespace) -> None:
    from fieldlight.studies.display_charts import plot_front

    method, display_keys = shared.method_and_display_keys(arguments, "transmittance-scaling")
    path, display = shared.plot_path(arguments, "front"), load_display(arguments.display, display_keys)
    if display.lamp is None:
        raise FieldlightError(f"the display {display.name} has no lamp. Use one that has, such as ccfl-6.4")
    (picture,) = read_pictures(open_source(arguments.input, shared.input_options_of(arguments)), arguments.start, 1)
    points = fidelity_front(headless_gpu(), picture, display.lamp, method.options["max_shift"])
    rows = [[f"{value:.3f}" for value in (b, w.low, w.high, w.fidelity, watts)] for b, w, watts in points]
    print_table([["b", "gl", "gu", "fidelity", "watts"], *rows], right_from=0)
    plot_front(points, path)
    print(f"Wrote {path}")
