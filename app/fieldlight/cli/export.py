"""fieldlight export"""

import argparse
import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from fieldlight.cli import arguments as shared
from fieldlight.cli.export_packed import export_packed
from fieldlight.cli.packing import add_packing, packing_of, patch_of
from fieldlight.cli.progress import stopping_on_signals, with_progress
from fieldlight.engine.engine import Engine
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable, printable
from fieldlight.gpu.headless import headless_gpu
from fieldlight.media.inputs import open_source
from fieldlight.media.source import InputOptions
from fieldlight.methods.method import load_method
from fieldlight.recording.folder import VIDEO, is_recording
from fieldlight.recording.reader import RecordingReader
from fieldlight.settings import options
from fieldlight.settings.document import normal_key
from fieldlight.studies.comparison.fairness import compensation_matters
from fieldlight.studies.export import PAN_SECONDS, Drawn, Export, processed_by_each, replayed
from fieldlight.studies.export_file import write_export
from fieldlight.views.catalogue import VIEWS

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A picture shows the frame on screen at --start, or the next where motion must be found first. "
        "With --frames it shows the last of that many."
    )
    parser.add_argument("input", metavar="INPUT_OR_RECORDING", help=f"a recording, {shared.INPUT_HELP}")
    shared.add_output(parser, "FILE", "a video (.mp4, .mov, .mkv), a .gif that loops, or a picture (.png, .jpg)")
    shared.add_method(parser)
    shared.add_shown_on(parser)
    parser.add_argument("--split", metavar="PIPELINE", help="show this method on the left, and that of -p on the right")
    view = shared.checked(options.choice(*VIEWS))
    parser.add_argument("--view", type=view, help=f"one of {', '.join(VIEWS)} (default: eye)")
    field, rate = shared.checked(options.integer(1, 16)), shared.checked(options.number(0.1, 1000))
    parser.add_argument("--field", type=field, metavar="N", help="show only the Nth field of each frame")
    parser.add_argument("--field-rate", type=rate, metavar="HZ", help="fields a second in slow motion (default: 2)")
    labels = "add a split's captions, the fields' names, or the error view's scale"
    parser.add_argument("--labels", action="store_true", help=labels)
    shared.add_cycle_rate(parser)
    add_packing(parser)
    shared.add_input(parser)
    shared.add_eye(parser, can_follow=True)


def run(arguments: argparse.Namespace) -> None:
    if packing := packing_of(arguments):
        export_packed(arguments, packing)
        return
    if patch_of(arguments):
        raise FieldlightError("in an export, --patch goes with --pack")
    field = arguments.field and arguments.field - 1
    eye = shared.eye_of(arguments, can_follow=True)
    view, sides = arguments.view or "eye", _captions(arguments) if arguments.split else ()
    export = Export(arguments.output, view, eye, field, arguments.field_rate, arguments.labels, sides)
    check_writable(export.path, arguments.force)
    check_distinct([export.path], [arguments.input, str(Path(arguments.input) / VIDEO)])
    excerpt = shared.excerpt_of(arguments)
    count, cycle_rate = excerpt.frames or (None if export.is_movie else 1), excerpt.cycle_rate
    total: int | None
    frames: Iterator[Sequence[Drawn]]
    if is_recording(Path(arguments.input)):
        if arguments.pipeline or arguments.display or arguments.set or cycle_rate or excerpt.input != InputOptions():
            raise FieldlightError(
                "a recording has its own method, display, size, rate and motion. Export its source instead"
            )
        if arguments.split:
            raise FieldlightError("a recording holds one method's fields. For --split, export its source instead")
        if export.needs_motion:
            raise FieldlightError("a recording holds no motion. Export its source instead")
        recording = RecordingReader(Path(arguments.input), shared.shown_on_of(arguments))
        frames = ([drawn] for drawn in replayed(headless_gpu(), recording, export, arguments.start, count))
        rate, total, is_still = recording.rate, count or recording.frames, recording.frames == 1
    else:
        source = open_source(arguments.input, excerpt.input)
        if export.needs_motion and source.is_still:
            raise FieldlightError(f"{source.name} is a still, and has no motion. Give a video, or add --pan 8,0")
        if source.usual_frames and not count:
            count = round(PAN_SECONDS * (cycle_rate or source.rate))
        excerpt = replace(excerpt, frames=count) if export.is_movie else excerpt
        frames = processed_by_each(_engines(arguments), source, excerpt, export)
        rate, is_still = cycle_rate or source.rate, excerpt.is_a_still(source)
        total = excerpt.expected_cycles(source) if export.is_movie else count
    with stopping_on_signals():
        write_export(export, headless_gpu(), with_progress(frames, total), rate, is_still)
    print(f"Wrote {export.path}")


def _engines(arguments: argparse.Namespace) -> list[Engine]:
    """The options of `--set` are for the method of -p, but the display and its compensation are for both sides."""
    right = shared.engine_of(arguments)
    if not arguments.split:
        return [right]
    left = load_method(arguments.split, _compensation(arguments))
    is_uneven = left.options["compensation"] != right.method.options["compensation"]
    if is_uneven and compensation_matters(right.display, [left, right.method]):
        _log.warning("only one side compensates for the display's colours. --set compensation=colour gives it to both")
    return [Engine(right.gpu, left, right.display, shared.shown_on_of(arguments)), right]


def _compensation(arguments: argparse.Namespace) -> dict[str, str]:
    return {key: value for key, value in shared.settings_of(arguments).items() if normal_key(key) == "compensation"}


def _captions(arguments: argparse.Namespace) -> tuple[str, ...]:
    right, display_keys = shared.method_and_display_keys(arguments, shared.pipeline_of(arguments))
    for_both = {*display_keys, *_compensation(arguments)}
    settings = [f"{key}={value}" for key, value in shared.settings_of(arguments).items() if key not in for_both]
    return printable(load_method(arguments.split).name), printable(" ".join([right.name, *settings]))
