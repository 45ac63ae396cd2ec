"""What the player plays: an input to be processed, or a recording that already was."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from fieldlight.display.profile import load_display
from fieldlight.engine.fields import Fields
from fieldlight.errors import FieldlightError
from fieldlight.media.inputs import is_camera, open_source
from fieldlight.media.panning import PannedSource
from fieldlight.media.picture import Picture
from fieldlight.media.source import TIME_TOLERANCE, Source
from fieldlight.outputs.packed.rules import check_recording
from fieldlight.player.launch import Launch
from fieldlight.recording.folder import is_recording
from fieldlight.recording.original import Original
from fieldlight.recording.reader import RecordingReader

_STILL_RATE = 60.0


class ClipFrame(NamedTuple):
    number: int
    time: float
    content: Picture | Fields
    original: Picture | None = None  # of a recording's fields


class Clip:
    def __init__(self, name: str, launch: Launch) -> None:
        self.name, self._frames = name, launch.frames
        self.source: Source | None = None
        self.recording: RecordingReader | None = None
        self.duration: float | None
        self._original: Original | None = None
        self.why_no_original = ""
        if is_recording(Path(name)):
            shown_on = launch.choice.shown_on
            self.recording = RecordingReader(Path(name), load_display(shown_on) if shown_on else None)
            if launch.choice.packing:
                check_recording(launch.choice.packing, self.recording)
            self.rate = self.recording.rate
            self._times = self.recording.steady_times()
            self.duration = self._times[-1] + 1 / self.rate
            try:
                self._original = Original(self.recording)
            except FieldlightError as error:
                self.why_no_original = str(error)
        else:
            self.source = open_source(name, launch.input_for(name))
            if launch.cycle_rate and isinstance(self.source, PannedSource):
                self.source = self.source.at_cycle_rate(launch.cycle_rate)
            self.rate = _STILL_RATE if self.source.is_still else self.source.rate
            self.duration = None if self.source.is_endless or self.source.is_still else self.source.duration
        self.is_still = self.source.is_still if self.source else len(self._times) == 1
        self.is_seekable = not self.source or self.source.is_seekable
        self.is_live = is_camera(name)
        self.sound = self.source.sound if self.source else None
        self._still: Picture | None = None
        self._first_number: int | None = None

    @property
    def stays_open(self) -> bool:
        return self.is_still and self._frames is None

    def items(self, start: float) -> Iterator[ClipFrame]:
        """From the frame that is on screen at `start`. `frames` counts from where playing first began."""
        numbered = self._numbered(start)
        for item in numbered:
            if self._first_number is None:
                self._first_number = item.number
            left = None if self._frames is None else max(0, self._first_number + self._frames - item.number - 1)
            yield item
            yield from islice(numbered, left)
            return

    def _originals(self, first: int) -> Iterator[Picture]:
        """The fields play on if these fail."""
        try:
            yield from self._original.pictures(first) if self._original else ()
        except (FieldlightError, OSError) as error:
            self.why_no_original = str(error)

    def _numbered(self, start: float) -> Iterator[ClipFrame]:
        if self.recording:
            first = max(0, bisect_right(self._times, start + TIME_TOLERANCE) - 1)
            originals = self._originals(first)
            for number, fields in enumerate(self.recording.fields(first), first):
                yield ClipFrame(number, self._times[number], fields, next(originals, None))
        elif self.source and self.is_still:
            # The same object every time, so that nothing is uploaded again.
            self._still = self._still or next(self.source.pictures())
            for number in count():
                yield ClipFrame(number, number / self.rate, self._still)
        elif self.source:
            number = -1
            for picture in self.source.pictures(start):
                number = number + 1 if number >= 0 else round(picture.time * self.rate)
                yield ClipFrame(number, picture.time, picture)
