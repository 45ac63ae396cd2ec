"""Records an input from start to end, or from where an earlier run stopped."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from fieldlight.engine.engine import Engine
from fieldlight.errors import FieldlightError
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.media.cycles import given_cycle_rate, read_cycles
from fieldlight.media.picture import Picture
from fieldlight.media.source import InputOptions, Source
from fieldlight.recording.background import BackgroundWriter
from fieldlight.recording.folder import ClaimedFolder, is_recording, read_manifest
from fieldlight.recording.provenance import check_same_source, fingerprint, source_note
from fieldlight.recording.writer import Description, RecordingWriter


@dataclass(frozen=True)
class RecordingJob:
    folder: Path
    input: InputOptions
    stored_as: str = "mkv"
    start: float = 0.0
    frames: int | None = None
    eye: Eye | None = None  # to measure every frame with
    resume: bool = False
    force: bool = False
    cycle_rate: float | None = None


def input_identity(source: Source, options: InputOptions, start: float, cycle_rate: float | None) -> dict[str, Any]:
    """Tells one input, and one way of reading it, from another, wherever the file has been moved."""
    identity = {"fingerprint": fingerprint(Path(source.name)), "start": start, **asdict(options)}
    return identity | {"cycle_rate": cycle_rate} if cycle_rate else identity


def record(
    job: RecordingJob, source: Source, engine: Engine, watch: Callable[[Iterator[Picture]], Iterator[Picture]]
) -> int:
    """Returns the number of frames in the recording.

    `watch` sees the pictures go by, and may raise KeyboardInterrupt to finish the recording early.
    """
    engine.run_at(given_cycle_rate(source, job.cycle_rate))
    claimed = ClaimedFolder(job.folder)
    try:
        continues = job.resume and is_recording(job.folder)
        if not (continues or job.force):
            claimed.check_empty()
        if job.force and Path(source.name).resolve() in {path.resolve() for path in claimed.own_files()}:
            raise FieldlightError(f"{source.name} is part of the recording that --force would replace")
        with closing(read_cycles(source, job.start, job.frames, job.cycle_rate)) as decoded:
            pictures = watch(decoded)
            first = next(pictures)
            description = Description(
                engine.method,
                engine.solved_for,
                first.size,
                source.name,
                job.cycle_rate or source.rate,
                input_identity(source, job.input, job.start, job.cycle_rate),
                job.stored_as,
                asdict(job.eye) | _shown_on(engine) if job.eye else None,
                source_note(source.name),
            )
            # The last frame is made again, so that a recording that lacks only its ending gets one.
            done = description.frames_to_resume_from(claimed) if continues else 0
            if continues:
                check_same_source(job.folder, read_manifest(job.folder).get("original"), description.original or {})
            if job.frames is not None and job.frames < done:
                raise FieldlightError(f"{job.folder} already has {done} frames, more than --frames {job.frames}")
            kept = max(done - 1, 0)
            # A user's shader must be known to compile before anything is removed for its sake.
            engine.check_shaders()
            if job.force or (continues and not kept):
                claimed.remove_recording()
            pictures = chain([first], pictures)
            if source.is_still and not job.cycle_rate:
                # Its one cycle is the settled one, as in `compare`.
                engine.let_settle(first)
            # Replaying the earlier frames brings the controller to the state that it had.
            for picture in islice(pictures, kept):
                engine.skip(picture)
            return _write(job, engine, pictures, RecordingWriter(claimed, description, kept))
    finally:
        claimed.release()


def _shown_on(engine: Engine) -> dict[str, Any]:
    return {} if engine.layout is engine.solved_for else {"shown_on": engine.layout.display.profile}


def _write(job: RecordingJob, engine: Engine, pictures: Iterator[Picture], writer: RecordingWriter) -> int:
    meter = Meter(engine.gpu, engine.layout.display) if job.eye else None
    background = BackgroundWriter(writer)
    interrupted = True
    try:
        for rendered, fields in engine.stream(pictures):
            background.put(fields, meter.measure(rendered, job.eye) if meter and job.eye else None)
        interrupted = False
    finally:
        background.finish(interrupted)
    return background.frames
