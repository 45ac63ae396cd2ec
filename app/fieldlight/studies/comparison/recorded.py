"""Recordings that are ranked beside the methods. Their fields are read, not made."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from fieldlight import limits, resources
from fieldlight.arrays import Size
from fieldlight.display.profile import Display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.fields import Layout
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.source import upload_picture
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.options import input_options
from fieldlight.media.picture import Picture
from fieldlight.media.source import InputOptions
from fieldlight.methods.method import Method, load_method
from fieldlight.recording import folder
from fieldlight.recording.provenance import fingerprint
from fieldlight.recording.reader import RecordingReader
from fieldlight.settings import options
from fieldlight.settings.document import node_from
from fieldlight.studies.comparison.corpus import CorpusInput, stamp_of
from fieldlight.studies.comparison.setups import DisplaySetup
from fieldlight.wording import counted

_NOTES = ("name", "summary", "assumed")
_SAME_TIME = 1e-3
_log = logging.getLogger(__name__)


def names_a_recording(pipeline: str) -> bool:
    """A shipped name wins over a folder's: write rgb/ for the folder."""
    is_shipped = pipeline.casefold() in resources.shipped_names(resources.PIPELINES)
    return not is_shipped and folder.is_recording(Path(pipeline))


@dataclass(frozen=True, eq=False)
class RecordedMethod:
    name: str  # as the user knows it
    path: Path
    layout: Layout
    zones: Size
    compensation: str
    made_from: dict[str, Any]  # how `record` read the input; empty for fields that were written as they were

    @classmethod
    def open(cls, name: str) -> "RecordedMethod":
        reader = RecordingReader(Path(name))
        manifest, made_from = reader.manifest, folder.input_of(reader.manifest)
        if manifest.get("gaps"):
            raise FieldlightError(f"{name} lacks frames that the player dropped. Make it with 'fieldlight record'")
        compensation = str(manifest["pipeline"].get("compensation", ""))
        zones = options.size(limits.PICTURE_SIDE)(node_from(manifest["pipeline"].get("zones") or "1x1", name))
        return cls(name, Path(name).resolve(), reader.layout, zones, compensation, made_from)

    def as_method(self, name: str) -> Method:
        """What tables and reports say of it. It is never run."""
        rgb, names = load_method("rgb"), [kind.name for kind in self.layout.kinds]
        facts = {"name": name, "summary": "a recording", "fields": names, "compensation": self.compensation}
        return replace(rgb, options=rgb.options | facts | {"zones": self.zones})

    def stamp(self) -> list[Any]:
        files = [*self.path.iterdir(), *folder.pictures_from(self.path, 0)]
        return [self.name, str(self.path), stamp_of(sorted(files))]

    def check_runs_on(self, panel: DisplaySetup) -> None:
        own = self.layout.display
        if key := _first_difference(own, panel.display):
            raise FieldlightError(
                f"{self.name} was made for the display {own.name}, and {panel} differs from that in its {key}. "
                "Leave the display out, or use --shown-on"
            )
        if panel.shown_on:
            self.layout.shown_on(panel.shown_on)

    def check_original(self, entries: Sequence[CorpusInput]) -> None:
        if len(entries) != 1:
            found = f", not {len(entries)} inputs" if entries else ""
            raise FieldlightError(f"{self.name} is a recording. Give its one original beside it{found}")
        known, (entry,) = self.made_from.get("fingerprint"), entries
        # Only a warning, as a lossless copy is as good.
        if known and known != fingerprint(Path(entry.location)):
            _log.warning("%s was recorded from another input than %s. Is that its original?", self.name, entry.name)

    def excerpt_from(self, excerpt: Excerpt) -> Excerpt:
        """The input is read as it was recorded. What the user has asked for must agree with that."""
        if not self.made_from:
            return excerpt
        own = self._own_input()
        inputs = {
            key.name: self._agreed(key.name, getattr(own, key.name), getattr(excerpt.input, key.name))
            for key in fields(InputOptions)
            # The size is checked on the pictures, since 480x and 480x270 may be the same.
            if key.name not in ("size", "as_first_release")
        }
        inputs["as_first_release"] = own.as_first_release or excerpt.input.as_first_release
        node = node_from(self.made_from, str(self.path / folder.MANIFEST))
        number = options.number(0, 1e9)
        start, cycle_rate = (
            options.value_of(options.Option(key, number, None), node.entries, node) for key in ("start", "cycle_rate")
        )
        return replace(
            excerpt,
            input=InputOptions(size=excerpt.input.size or own.size, **inputs),
            start=self._agreed("start", start or None, excerpt.start or None) or 0.0,
            cycle_rate=self._agreed("cycle rate", cycle_rate, excerpt.cycle_rate),
        )

    def _own_input(self) -> InputOptions:
        given = {key.name: self.made_from.get(key.name) for key in fields(InputOptions)}
        if isinstance(size := given["size"], str):
            given["size"] = "x".join("" if side == "0" else side for side in size.split("x"))
        return input_options(**given)

    def _agreed(self, what: str, own: Any, asked: Any) -> Any:
        if asked not in (None, own):
            found = f"with the {what} {own}" if own else f"with no {what}"
            raise FieldlightError(f"{self.name} was recorded {found}, so it can't be compared with the {what} {asked}")
        return own

    def run(
        self, gpu: Gpu, shown_on: Display | None, cycles: Iterable[Cycle], most: int | None, is_still: bool
    ) -> Iterator[tuple[Cycle, GpuFields]]:
        """As `Engine.run`: the fields that are to be measured, each with its picture as the target."""
        reader = RecordingReader(self.path, shown_on)
        # `record` may have run many cycles on a still, and the last is the most settled.
        first = max(reader.frames - 1, 0) if is_still and self.made_from else 0
        count = first
        with closing(reader.fields(first)) as recorded:
            for cycle in cycles:
                picture = cycle.picture
                self._check_frame(reader, count, picture, has_times=bool(self.made_from) and not is_still)
                frame, count = next(recorded), count + 1
                if cycle.is_drawn:
                    with gpu:
                        uploaded = GpuFields.upload(gpu, frame)
                        uploaded = replace(uploaded, target=upload_picture(gpu, picture), time=picture.time)
                    yield cycle, uploaded
        if count < min(reader.frames, most or reader.frames):
            raise FieldlightError(
                f"{self.name} has {counted(reader.frames, 'frame')}, but the original has {count}. "
                f"Give its own original, or --frames {count}"
            )

    def _check_frame(self, reader: RecordingReader, number: int, picture: Picture, has_times: bool) -> None:
        if picture.size != reader.size:
            raise FieldlightError(
                f"{self.name} is {reader.size}, but the original is {picture.size}. "
                f"Give its own original, or --size {reader.size}"
            )
        if number >= reader.frames:
            fix = f"Compare that many with --frames {reader.frames}" if reader.frames else "Record it again"
            length = counted(reader.frames, "frame")
            raise FieldlightError(f"{self.name} ends after {length}, but the original goes on. {fix}")
        if has_times and abs(reader.times[number] - picture.time) > _SAME_TIME:
            raise FieldlightError(
                f"frame {number} of {self.name} is from {reader.times[number]:g} s, but the original's is at "
                f"{picture.time:g} s. Record that original with 'fieldlight record'"
            )


def recorded_methods(names: Sequence[str]) -> list[RecordedMethod]:
    return [RecordedMethod.open(name) for name in {Path(name).resolve(): name for name in names}.values()]


def excerpt_for(recordings: Sequence[RecordedMethod], excerpt: Excerpt) -> Excerpt:
    """The second pass finds where two recordings disagree."""
    for recorded in [*recordings, *recordings]:
        excerpt = recorded.excerpt_from(excerpt)
    return excerpt


def _first_difference(first: Display, second: Display) -> str | None:
    ours, theirs = options.plain(first.profile), options.plain(second.profile)
    return next((key for key in ours if key not in _NOTES and ours[key] != theirs[key]), None)
