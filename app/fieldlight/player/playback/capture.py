"""Recording and screenshots from the player. These run on the renderer's thread."""

import contextlib
import threading
from collections import deque
from pathlib import Path

import numpy as np
from PIL import Image

from fieldlight.arrays import Array
from fieldlight.engine.cycles import Cycle, cycle_after, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.fields import Fields
from fieldlight.errors import FieldlightError
from fieldlight.files import unused_path
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.media.excerpt import Excerpt, Repeater
from fieldlight.media.panning import Scroller
from fieldlight.media.picture import Picture
from fieldlight.player.launch import Launch
from fieldlight.player.playback.frame_queue import FrameQueue, RenderedCycle
from fieldlight.player.state import State
from fieldlight.recording.background import BackgroundWriter
from fieldlight.recording.folder import ClaimedFolder
from fieldlight.recording.provenance import source_note
from fieldlight.recording.session import input_identity
from fieldlight.recording.writer import Description, RecordingWriter
from fieldlight.views.shot import Shot, any_is_tiled
from fieldlight.views.split import side_by_side, wiped
from fieldlight.wording import counted

_STEM = "fieldlight"
# Frames wait in this much memory for a slow disk before any is lost.
_BUFFER_BYTES = 192 * 1024 * 1024
_NOTICE_SECONDS = 5.0
# No frames are made while the source is read for its digest.
_WHOLE_SOURCE_BYTES = 32 * 1024 * 1024


class LiveRecording:
    """One recording: one clip under one method. In the split view that is the right-hand one.

    It has an engine of its own, so that it holds what `record` would make whatever the screen's rate and view.
    """

    def __init__(self, gpu: Gpu, first: RenderedCycle, launch: Launch, state: State) -> None:
        source, shown = first.clip.source, first.chosen.engines[-1]
        if source is None:
            raise FieldlightError("this is a recording already. Copy its folder instead")
        self._state, self._clip, self._chosen, self._cycle_rate = state, first.clip, first.chosen, launch.cycle_rate
        self._engine = Engine(gpu, shown.method, shown.display)
        self.path = unused_path(launch.output, _STEM)
        self._claimed = ClaimedFolder(self.path)
        self._claimed.check_empty()
        excerpt = Excerpt(launch.input_for(first.clip.name), first.time, cycle_rate=self._cycle_rate)
        identity = input_identity(source, excerpt)
        layout, size = shown.solved_for, first.panes[-1].size
        note = source_note(source.name, _WHOLE_SOURCE_BYTES)
        description = Description(
            shown.method, layout, size, source.name, self._cycle_rate or self._clip.rate, identity, original=note
        )
        frame_bytes = size.area * 4 * layout.groups * np.dtype(layout.display.code_type).itemsize
        self._writer = BackgroundWriter(
            RecordingWriter(self._claimed, description), max(2, _BUFFER_BYTES // frame_bytes)
        )
        self._pending: Download[Fields] | None = None
        self._generation: int | None = None
        self._showing = first.item
        self._cycle: Cycle | None = None  # the last since a seek
        self._repeater: Repeater | None = None
        # The player scrolls a video a step a frame, and a recording a step a cycle.
        pan = None if source.unpanned.is_still else launch.input.pan
        self._scroller = Scroller(pan, description.rate) if pan else None

    @property
    def status(self) -> str:
        lost = f", {self._writer.lost} lost" if self._writer.lost else ""
        return f"recording {self.path.name}: {counted(self._writer.frames, 'frame')}{lost}"

    def accepts(self, frame: RenderedCycle) -> bool:
        return frame.clip is self._clip and frame.chosen is self._chosen

    def add(self, cycle: RenderedCycle) -> None:
        for frame in [cycle.item] if self._generation is None else cycle.begun:
            if cycle.generation != self._generation:
                self._generation, self._cycle = cycle.generation, None
                self._repeater = Repeater(self._cycle_rate, frame.time) if self._cycle_rate else None
                self._engine.restart()
            else:
                self._repeat_until(frame.time)
            self._showing = frame
            if not (self._repeater or (self._clip.is_still and self._cycle)):
                self._record()

    def _repeat_until(self, time: float) -> None:
        for _ in range(self._repeater.cycles_until(time) if self._repeater else 0):
            self._record()

    def _record(self) -> None:
        engine, picture = self._engine, self._showing.content
        assert isinstance(picture, Picture)
        picture = self._scroller(picture.frame) if self._scroller else picture
        self._cycle = cycle_after(self._cycle, picture, engine.display, self._cycle_rate)
        settles = self._clip.is_still and not self._cycle_rate
        ((_, fields),) = engine.run(settled([self._cycle], engine.method) if settles else [self._cycle])
        with engine.gpu as gpu:
            earlier, self._pending = self._pending, fields.download(gpu)
        if earlier:
            self._offer(earlier.result())

    def finish(self) -> None:
        try:
            self._repeat_until(self._showing.time + 1 / self._clip.rate)
            if self._pending:
                self._offer(self._pending.result())
        finally:
            try:
                self._writer.finish()
            finally:
                self._claimed.release()
        lost = f"; {self._writer.lost} were lost, as recording.json marks" if self._writer.lost else ""
        _announce(self._state, f"Recorded {counted(self._writer.frames, 'frame')} in {self.path}{lost}")

    def _offer(self, fields: Fields) -> None:
        lost = self._writer.lost
        self._writer.offer(fields)
        if self._writer.lost and not lost:
            self._state.warn(f"the disk can't keep up, so frames are being lost. {self.path} marks each gap")


def save_screenshot(gpu: Gpu, frame: RenderedCycle, shots: list[Shot], parent: Path, state: State) -> None:
    """The view at the picture's own size, without the overlay."""
    pictures = [shot.render(gpu, fields) for shot, fields in zip(shots, frame.made, strict=True)]
    picture = pictures[-1]
    if len(pictures) == 2 and any_is_tiled(frame.made, shots):
        picture = side_by_side(*pictures)
    elif len(pictures) == 2 and pictures[0].shape == picture.shape:
        picture = wiped(pictures[0], picture, round(state.divider * picture.shape[1]))
    threading.Thread(target=_save, args=(picture, parent, state), name="screenshot").start()


def _save(picture: Array, parent: Path, state: State) -> None:
    try:
        parent.mkdir(parents=True, exist_ok=True)
        while True:
            path = unused_path(parent, _STEM, ".png")
            try:
                with path.open("xb") as file:
                    Image.fromarray(picture).save(file, "png")
                break
            except FileExistsError:
                continue  # Another screenshot took the name first.
    except OSError as error:
        state.warn(f"the screenshot can't be saved in {parent}: {error.strerror}")
    else:
        _announce(state, f"Saved {path}")


def _announce(state: State, text: str) -> None:
    state.tell(text, _NOTICE_SECONDS)
    print(text, flush=True)


class Recorder:
    """Records the frames that play. A change of method or clip starts a new folder, as format 1 holds one."""

    def __init__(self, gpu: Gpu, frames: FrameQueue, launch: Launch, state: State) -> None:
        self._gpu, self._frames, self._launch, self._state = gpu, frames, launch, state
        self._recording: LiveRecording | None = None

    @property
    def is_on(self) -> bool:
        return self._frames.passed is not None

    @property
    def status(self) -> str:
        recording = self._recording
        return recording.status if recording else ""

    def switch_on(self) -> None:
        """This and `switch_off` are for the main thread, so that they take effect at the frame on screen."""
        self._frames.passed = deque([self._frames.taken] if self._frames.taken else [])

    def switch_off(self) -> deque[RenderedCycle] | None:
        passed, self._frames.passed = self._frames.passed, None
        return passed

    def finish(self, passed: deque[RenderedCycle] | None) -> None:
        self._write(passed, then_finish=True)

    def catch_up(self) -> None:
        self._write(self._frames.passed)

    def _write(self, passed: deque[RenderedCycle] | None, then_finish: bool = False) -> None:
        try:
            while passed:
                frame = passed.popleft()
                if self._recording and not self._recording.accepts(frame):
                    self._finish()
                self._recording = self._recording or LiveRecording(self._gpu, frame, self._launch, self._state)
                self._recording.add(frame)
            if then_finish:
                self._finish()
        except (FieldlightError, OSError) as error:
            self._frames.passed = None
            with contextlib.suppress(FieldlightError):
                self._finish()
            self._state.warn(f"recording stopped: {error}")

    def _finish(self) -> None:
        recording, self._recording = self._recording, None
        if recording:
            recording.finish()
