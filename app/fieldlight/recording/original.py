"""The pictures that a recording's frames were made from, read again from its source."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace

from fieldlight.errors import FieldlightError
from fieldlight.media.inputs import open_source
from fieldlight.media.options import input_options
from fieldlight.media.panning import scrolled
from fieldlight.media.picture import Picture, Scroll
from fieldlight.media.source import TIME_TOLERANCE, Pictures, Source
from fieldlight.recording.folder import input_of
from fieldlight.recording.provenance import find_source
from fieldlight.recording.reader import RecordingReader

_SEEK_SECONDS = 2.0
_NOT_OPTIONS = ("fingerprint", "start", "cycle_rate")
# Of a frame: further than this from the rate's own times, a video's rate varies.
_MOST_JITTER = 0.25


class Original:
    """Its errors are clauses about the recording, such as "its source, a.png, is missing"."""

    def __init__(self, recording: RecordingReader) -> None:
        self._recording = recording
        name = find_source(recording.path, recording.manifest)
        stored = input_of(recording.manifest)
        given = {key: value for key, value in stored.items() if key not in _NOT_OPTIONS and value is not None}
        for key, size in (("size", recording.size), ("raw_size", given.get("raw_size"))):
            if key in given and isinstance(size, list | tuple):
                given[key] = "x".join(map(str, size))
        options = input_options(**given)
        self._source, self._pan = open_source(name, replace(options, pan=None)), options.pan

    def pictures(self, first: int = 0) -> Pictures:
        """One for each frame from `first` on. A repeated picture is the same object."""
        recording = self._recording
        with closing(_shown_at(self._source, recording.times[first:])) as pictures:
            for number, picture in enumerate(pictures, first):
                if picture.size != recording.size:
                    raise FieldlightError(f"its source gives pictures of {picture.size}, not {recording.size}")
                if self._pan:
                    yield scrolled(Scroll(picture, self._pan, self._steps_scrolled(number), recording.rate))
                else:
                    yield picture

    def _steps_scrolled(self, number: int) -> int:
        """A step a cycle. Release 0.1.0's player marked its recordings as played, and scrolled a step a frame."""
        recording, source = self._recording, self._source
        if source.is_still:
            return round(recording.times[number] * recording.rate)
        if not (recording.manifest.get("original") or {}).get("played"):
            lost = sum(gap["missing"] for gap in recording.manifest.get("gaps", ()) if gap["before_frame"] <= number)
            return round(recording.times[0] * recording.rate) + number + lost
        frames = recording.times[number] * source.rate
        if abs(frames - round(frames)) > _MOST_JITTER:
            raise FieldlightError("its source's rate varies, so how far the player had panned it is unknown")
        return round(frames)


def _shown_at(source: Source, times: Iterable[float]) -> Pictures:
    """Times may repeat, skip, or go back where the player sought."""
    pictures: Pictures | None = None
    showing: Picture | None = None
    try:
        for time in times:
            if not (showing and (source.is_still or -TIME_TOLERANCE <= time - showing.time < _SEEK_SECONDS)):
                if pictures:
                    pictures.close()
                pictures = source.pictures(0.0 if source.is_still else max(time, 0.0))
                showing = next(pictures, None)
            while pictures and showing and not source.is_still and showing.time < time - TIME_TOLERANCE:
                showing = next(pictures, None)
            if showing is None or not (source.is_still or abs(showing.time - time) <= TIME_TOLERANCE):
                raise FieldlightError(f"its source has no frame at {time:g} s")
            yield showing
    finally:
        if pictures:
            pictures.close()
