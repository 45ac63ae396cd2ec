"""fieldlight bench"""

import argparse
import json
from dataclasses import asdict, replace

from fieldlight.cli import arguments as shared
from fieldlight.cli.table import print_table
from fieldlight.engine.cycles import read_cycles
from fieldlight.media.inputs import open_source
from fieldlight.studies.speed import Speed, time_engine
from fieldlight.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", nargs="?", default="pattern:demo", metavar="INPUT", help=shared.INPUT_HELP)
    shared.add_method(parser, several=True)
    parser.add_argument("--json", action="store_true", help="print JSON, a line a pipeline")
    shared.add_input(parser)


def run(arguments: argparse.Namespace) -> None:
    for pipeline in shared.every(arguments, "pipeline") or [shared.pipeline_of(arguments)]:
        source = open_source(arguments.input, shared.input_options_of(arguments))
        excerpt = replace(shared.excerpt_of(arguments), frames=arguments.frames or (120 if source.is_endless else None))
        engine = shared.engine_of(arguments, pipeline)
        speed = time_engine(engine, read_cycles(source, excerpt, engine.display))
        if arguments.json:
            print(json.dumps(asdict(speed)))
        else:
            _print(speed)


def _print(speed: Speed) -> None:
    print(f"{speed.pipeline} at {speed.size} on {speed.renderer}: decode, process and read back every field")
    frames = counted(speed.frames, "frame")
    print(f"{frames}, {1000 / speed.ms_per_frame:.1f} frames/s, {speed.ms_per_frame:.2f} ms a frame")
    print(f"{speed.host_ms_per_frame:.2f} ms a frame of host time (the calling thread's processor time)")
    print(
        f"{speed.draws_per_frame:.1f} draw calls and {speed.blocking_reads_per_frame:.2f} blocking read-backs a frame"
    )
    if speed.ms_by_pass:
        print_table([("", "pass", "ms a frame"), *(("", n, f"{ms:.2f}") for n, ms in speed.ms_by_pass.items())], 2)
