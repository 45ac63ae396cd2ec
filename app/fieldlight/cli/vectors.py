"""fieldlight vectors"""

import argparse
import logging
from dataclasses import replace
from pathlib import Path

from fieldlight.cli import arguments as shared
from fieldlight.cli.progress import stopping_on_signals, with_progress
from fieldlight.engine.cycles import read_cycles, settled
from fieldlight.files import check_distinct
from fieldlight.media.inputs import open_source
from fieldlight.outputs.vectors.folder import check_folder, own_files, write_vectors
from fieldlight.outputs.vectors.word_file import FORMATS
from fieldlight.settings.options import plain
from fieldlight.studies.vectors import cycles_from_codes
from fieldlight.wording import counted

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It writes one frame, on which the method has settled, unless --frames asks for more."
    parser.add_argument("input", metavar="INPUT", help=shared.INPUT_HELP)
    shared.add_output(parser, "DIR", "a new or empty folder")
    shared.add_method(parser)
    parser.add_argument(
        "--format", choices=FORMATS, default="hex", help="for $readmemh, Quartus, Vivado, or bare bytes"
    )
    shared.add_cycle_rate(parser)
    shared.add_input(parser)


def run(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.output
    check_folder(folder, arguments.force)
    check_distinct(own_files(folder), [arguments.input])
    source, engine = open_source(arguments.input, shared.input_options_of(arguments)), shared.engine_of(arguments)
    excerpt = replace(shared.excerpt_of(arguments), frames=arguments.frames or 1)
    read = with_progress(read_cycles(source, excerpt, engine.display), excerpt.expected_cycles(source))
    is_alone = excerpt.frames == 1 or excerpt.is_a_still(source)
    cycles = cycles_from_codes(engine, settled(read, engine.method) if is_alone else read)
    about = {
        "source": source.name,
        "pipeline": engine.method.resolved(),
        "display": plain(engine.layout.display.profile),
    }
    with stopping_on_signals():
        manifest = write_vectors(folder, arguments.format, cycles, about)
    if beyond := manifest["tolerance"]["pixels_beyond"]:
        pixels = counted(beyond, "pixel doesn't", "pixels don't")
        _log.warning("%s rebuild within the tolerance: the method clips, or the panel isn't ideal", pixels)
    frames, fields = counted(manifest["frames"], "frame"), counted(engine.layout.count, "field")
    print(f"Wrote {frames} of {fields} in {folder}; see its manifest.json")
