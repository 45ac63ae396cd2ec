"""Records an input from start to end, or from where an earlier run stopped."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from fieldlight.engine.cycles import Cycle, read_cycles, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.fields import Fields
from fieldlight.engine.gpu_fields import GpuFields, read_back
from fieldlight.errors import FieldlightError
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Figures, Meter
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.source import Source
from fieldlight.recording.background import BackgroundWriter
from fieldlight.recording.folder import ClaimedFolder, input_of, is_recording, read_manifest
from fieldlight.recording.provenance import fingerprint, source_note
from fieldlight.recording.resume import Resume
from fieldlight.recording.writer import Description, RecordingWriter

Watch = Callable[[Iterator[Cycle]], Iterator[Cycle]]


@dataclass(frozen=True)
class RecordingJob:
    folder: Path
    excerpt: Excerpt
    stored_as: str = "mkv"
    eye: Eye | None = None  # to measure every frame with
    resume: bool = False
    force: bool = False

    def as_begun(self) -> "RecordingJob":
        """A recording that the first release began goes on with the rate and the pictures that it would have had."""
        if not (self.resume and is_recording(self.folder)):
            return self
        stored = input_of(read_manifest(self.folder))
        reading = replace(self.excerpt.input, as_first_release=stored.get("as_first_release"))
        return replace(self, excerpt=replace(self.excerpt, input=reading))


def input_identity(source: Source, excerpt: Excerpt) -> dict[str, Any]:
    """Tells one input, and one way of reading it, from another, wherever the file has been moved."""
    identity = {"fingerprint": fingerprint(Path(source.name)), "start": excerpt.start, **asdict(excerpt.input)}
    if not excerpt.input.as_first_release:
        del identity["as_first_release"]
    return identity | {"cycle_rate": excerpt.cycle_rate} if excerpt.cycle_rate else identity


def record(job: RecordingJob, source: Source, engine: Engine, watch: Watch) -> int:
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
        with closing(_watched(read_cycles(source, excerpt, engine.display), watch)) as watched:
            first = next(watched)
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
            resume = Resume(job.folder, description.manifest()) if continues else None
            done, kept, first_drawn = (resume.frames, resume.kept, resume.first_checked) if resume else (0, 0, 0)
            if excerpt.frames is not None and excerpt.frames < done:
                raise FieldlightError(f"{job.folder} already has {done} frames, more than --frames {excerpt.frames}")
            # A user's shader must be known to compile before anything is removed for its sake.
            engine.check_shaders()
            # Running the earlier cycles again brings the controller to the state that it had.
            cycles: Iterator[Cycle] = (
                replace(cycle, is_drawn=cycle.number >= first_drawn) for cycle in chain([first], watched)
            )
            if excerpt.is_a_still(source):
                cycles = settled(cycles, engine.method)
            made, measure = read_back(engine.gpu, engine.run(cycles)), _measurer(engine, job)
            if resume and done:
                last = resume.check(made)
                resume.warn_of_other_figures(measure(last[0]))
                made = chain([last], made)
            if job.force or (continues and not kept):
                claimed.remove_recording()
            frames = ((fields, measure(rendered)) for rendered, fields in made)
            return _write(frames, RecordingWriter(claimed, description, kept))
    finally:
        claimed.release()


def _watched(cycles: Generator[Cycle, None, None], watch: Watch) -> Generator[Cycle, None, None]:
    """Closing this ends a progress bar too, so that an error gets a line of its own."""
    with closing(cycles):
        yield from watch(cycles)


def _shown_on(engine: Engine) -> dict[str, Any]:
    return {} if engine.layout is engine.solved_for else {"shown_on": engine.layout.display.profile}


def _measurer(engine: Engine, job: RecordingJob) -> Callable[[GpuFields], Figures]:
    if job.eye is None:
        return lambda _: {}
    return partial(Meter(engine.gpu, engine.layout.display, job.excerpt.cycle_rate).measure, eye=job.eye)


def _write(frames: Iterator[tuple[Fields, Figures]], writer: RecordingWriter) -> int:
    background = BackgroundWriter(writer)
    interrupted = True
    try:
        for fields, figures in frames:
            background.put(fields, figures)
        interrupted = False
    finally:
        background.finish(interrupted)
    return background.frames
