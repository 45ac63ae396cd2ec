"""fieldlight export --pack"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from fieldlight.cli import arguments as shared
from fieldlight.cli.packing import display_for, input_options_for, patch_of, pipeline_for
from fieldlight.cli.progress import stopping_on_signals, with_progress
from fieldlight.display.profile import load_display
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.files import check_distinct, check_writable
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.media.excerpt import Excerpt, at_cycle_rate
from fieldlight.media.inputs import open_source
from fieldlight.media.source import InputOptions
from fieldlight.outputs.packed.frame import Packer
from fieldlight.outputs.packed.packings import Packing
from fieldlight.outputs.packed.pattern_table import pattern_table
from fieldlight.outputs.packed.rules import check_method, check_recording, warn_unless_linear
from fieldlight.recording.folder import VIDEO, is_recording
from fieldlight.recording.reader import RecordingReader
from fieldlight.studies.export import PAN_SECONDS, Export, processed, replayed
from fieldlight.studies.packed_export import check_lossless, write_packed

# The method's name, its cycles, their rate, and about how many there are.
_Run = tuple[str, Iterator[GpuFields], float, int | None]


def export_packed(arguments: argparse.Namespace, packing: Packing) -> None:
    if arguments.view or arguments.field or arguments.field_rate or arguments.labels:
        raise FieldlightError("a packed frame holds every field. Leave out --view, --field, --field-rate and --labels")
    if arguments.split:
        raise FieldlightError("a packed frame holds one method's fields. Leave out --split")
    check_lossless(arguments.output)
    export = Export(arguments.output, "lc", Eye())
    check_writable(export.path, arguments.force)
    check_distinct([export.path], [arguments.input, str(Path(arguments.input) / VIDEO)])
    read = _recorded if is_recording(Path(arguments.input)) else _solved
    name, cycles, rate, total = read(arguments, packing, export)
    packer = Packer(packing, patch_of(arguments))
    with stopping_on_signals():
        fields = write_packed(export.path, packer, headless_gpu(), with_progress(cycles, total), rate)
    names = [kind.name for kind in fields.layout.kinds]
    print(pattern_table(packing, name, names, fields.size, rate * packing.frames(len(names))))
    print(f"Wrote {export.path}")


def _solved(arguments: argparse.Namespace, packing: Packing, export: Export) -> _Run:
    method, display_keys = shared.method_and_display_keys(arguments, pipeline_for(packing, arguments))
    display = packing.display(load_display(display_for(packing, arguments), display_keys))
    check_method(packing, method, display)
    warn_unless_linear(packing, display)
    source = open_source(arguments.input, input_options_for(packing, arguments))
    engine = Engine(headless_gpu(), method, display, shared.shown_on_of(arguments))
    rate, count = _cycle_rate(arguments, packing, engine.layout.count), arguments.frames
    if export.is_movie and source.usual_frames and not count:
        count = round(PAN_SECONDS * rate)
    # A picture is chosen as in any other export: --frames counts the input's own.
    excerpt = Excerpt(start=arguments.start, frames=count, cycle_rate=rate if export.is_movie else arguments.cycle_rate)
    total = excerpt.expected_cycles(source) if export.is_movie else count or 1
    return method.name, (fields for fields, _ in processed(engine, source, excerpt, export)), rate, total


def _recorded(arguments: argparse.Namespace, packing: Packing, export: Export) -> _Run:
    if arguments.pipeline or arguments.display or arguments.set or shared.input_options_of(arguments) != InputOptions():
        raise FieldlightError("a recording has its own method, display, size and motion. Export its source instead")
    recording = RecordingReader(Path(arguments.input), shared.shown_on_of(arguments))
    check_recording(packing, recording)
    rate = _cycle_rate(arguments, packing, recording.layout.count)
    count = arguments.frames or (None if export.is_movie else 1)
    cycles: Iterator[GpuFields]
    cycles = (fields for fields, _ in replayed(headless_gpu(), recording, export, arguments.start, count))
    if export.is_movie:
        cycles = at_cycle_rate(cycles, rate, 1 / recording.rate)
        count = round((count or recording.frames) * rate / recording.rate)
    return str(recording.manifest["pipeline"].get("name", "recording")), cycles, rate, count


def _cycle_rate(arguments: argparse.Namespace, packing: Packing, fields: int) -> float:
    return arguments.cycle_rate or packing.refresh / packing.frames(fields)
