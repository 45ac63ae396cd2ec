"""fieldlight record"""

import argparse
import sys

from fieldlight.cli import arguments as shared
from fieldlight.cli.progress import stopping_on_signals, with_progress
from fieldlight.errors import FieldlightError
from fieldlight.files import check_is_named
from fieldlight.media.inputs import open_source
from fieldlight.recording.codec import FORMATS
from fieldlight.recording.folder import is_recording, read_manifest
from fieldlight.recording.session import RecordingJob, record
from fieldlight.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help=shared.INPUT_HELP)
    shared.add_output(parser, "DIR", "a new or empty folder")
    shared.add_method(parser)
    shared.add_shown_on(parser)
    parser.add_argument("--format", choices=FORMATS, default="mkv", help="one video, or a picture a field")
    parser.add_argument("--metrics", action="store_true", help="add each frame's figures to frames.csv")
    parser.add_argument("--resume", action="store_true", help="continue a recording that was cut off")
    shared.add_cycle_rate(parser)
    shared.add_input(parser)
    shared.add_eye(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.resume and arguments.force:
        raise FieldlightError("--resume keeps the recording and --force replaces it. Pass one of them")
    if arguments.shown_on and not arguments.metrics:
        raise FieldlightError("--shown-on changes only the figures. Add --metrics, or give it to play or export")
    check_is_named(arguments.output)
    excerpt, eye = shared.excerpt_of(arguments), shared.eye_of(arguments) if arguments.metrics else None
    job = RecordingJob(arguments.output, excerpt, arguments.format, eye, arguments.resume, arguments.force).as_begun()
    source = open_source(arguments.input, job.excerpt.input)
    engine, total = shared.engine_of(arguments), excerpt.expected_cycles(source)
    try:
        with stopping_on_signals():
            frames = record(job, source, engine, lambda cycles: with_progress(cycles, total))
    except KeyboardInterrupt:
        if is_recording(job.folder):
            kept = read_manifest(job.folder)["frames"]
            print(f"Stopped. {job.folder} has {counted(kept, 'frame')}; --resume continues it.", file=sys.stderr)
        raise
    count, rate = engine.layout.count, excerpt.cycle_rate
    unit, pace = ("cycle", f", {count * rate:g} fields a second,") if rate else ("frame", "")
    print(f"Recorded {counted(frames, unit)} of {counted(count, 'field')}{pace} in {job.folder}")
