"""Records an input from start to end, or from where an earlier run stopped."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from fieldlight.engine.cycles import Cycle, read_cycles, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import read_back
from fieldlight.errors import FieldlightError
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.source import Source
from fieldlight.recording.background import BackgroundWriter
from fieldlight.recording.folder import ClaimedFolder, is_recording, read_manifest
from fieldlight.recording.provenance import check_same_source, fingerprint, source_note
from fieldlight.recording.writer import Description, RecordingWriter


@dataclass(frozen=True)
class RecordingJob:
    folder: Path
    excerpt: Excerpt
    stored_as: str = "mkv"
    eye: Eye | None = None  # to measure every frame with
    resume: bool = False
    force: bool = False


def input_identity(source: Source, excerpt: Excerpt) -> dict[str, Any]:
    """Tells one input, and one way of reading it, from another, wherever the file has been moved."""
    identity = {"fingerprint": fingerprint(Path(source.name)), "start": excerpt.start, **asdict(excerpt.input)}
    return identity | {"cycle_rate": excerpt.cycle_rate} if excerpt.cycle_rate else identity


def record(
    job: RecordingJob, source: Source, engine: Engine, watch: Callable[[Iterator[Cycle]], Iterator[Cycle]]
) -> int:
    """Returns the number of frames in the recording.

    `watch` sees the cycles go by, and may raise KeyboardInterrupt to finish the recording early.
    """
    excerpt = job.excerpt
    claimed = ClaimedFolder(job.folder)
    try:
        continues = job.resume and is_recording(job.folder)
        if not (continues or job.force):
            claimed.check_empty()
        if job.force and Path(source.name).resolve() in {path.resolve() for path in claimed.own_files()}:
            raise FieldlightError(f"{source.name} is part of the recording that --force would replace")
        with closing(read_cycles(source, excerpt, engine.display)) as decoded:
            cycles = watch(decoded)
            first = next(cycles)
            description = Description(
                engine.method,
                engine.solved_for,
                first.picture.size,
                source.name,
                excerpt.cycle_rate or source.rate,
                input_identity(source, excerpt),
                job.stored_as,
                asdict(job.eye) | _shown_on(engine) if job.eye else None,
                source_note(source.name),
            )
            # The last frame is made again, so that a recording that lacks only its ending gets one.
            done = description.frames_to_resume_from(claimed) if continues else 0
            if continues:
                check_same_source(job.folder, read_manifest(job.folder).get("original"), description.original or {})
            if excerpt.frames is not None and excerpt.frames < done:
                raise FieldlightError(f"{job.folder} already has {done} frames, more than --frames {excerpt.frames}")
            kept = max(done - 1, 0)
            # A user's shader must be known to compile before anything is removed for its sake.
            engine.check_shaders()
            if job.force or (continues and not kept):
                claimed.remove_recording()
            # Running the earlier cycles again brings the controller to the state that it had.
            cycles = (replace(cycle, is_drawn=cycle.number >= kept) for cycle in chain([first], cycles))
            if excerpt.is_a_still(source):
                cycles = settled(cycles, engine.method)
            return _write(job, engine, cycles, RecordingWriter(claimed, description, kept))
    finally:
        claimed.release()


def _shown_on(engine: Engine) -> dict[str, Any]:
    return {} if engine.layout is engine.solved_for else {"shown_on": engine.layout.display.profile}


def _write(job: RecordingJob, engine: Engine, cycles: Iterator[Cycle], writer: RecordingWriter) -> int:
    meter = Meter(engine.gpu, engine.layout.display) if job.eye else None
    background = BackgroundWriter(writer)
    interrupted = True
    try:
        for rendered, fields in read_back(engine.gpu, engine.run(cycles)):
            background.put(fields, meter.measure(rendered, job.eye) if meter and job.eye else None)
        interrupted = False
    finally:
        background.finish(interrupted)
    return background.frames
