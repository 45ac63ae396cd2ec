"""Writes a recording so that its files can be read, and are in step, whenever the writing stops.

Frames are committed in batches: the data files first, and recording.json last, by a rename. Readers
believe recording.json, so a batch that was cut short is never seen.
"""

import contextlib
import json
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, Protocol

from fieldlight.arrays import Array, Size
from fieldlight.engine.fields import Fields, Layout
from fieldlight.errors import FieldlightError
from fieldlight.files import replace_patiently, write_fix
from fieldlight.recording import folder
from fieldlight.recording.appendable import AppendableFile, BacklightFile, TableFile
from fieldlight.recording.codec import FieldEncoder
from fieldlight.recording.columns import figure_columns
from fieldlight.recording.matroska import MatroskaFile
from fieldlight.settings.options import plain
from fieldlight.wording import counted

COMMIT_SECONDS = 0.25
_LARGEST_BATCH_BYTES = 16 * 1024 * 1024


class Maker(Protocol):
    """Of the fields: a method, or what stands for one."""

    def resolved(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Description:
    """What is being recorded."""

    method: Maker
    layout: Layout
    size: Size
    source: str
    rate: float
    input: Mapping[str, Any]
    stored_as: str = "mkv"
    metrics: Mapping[str, Any] | None = None
    original: Mapping[str, Any] | None = None  # see `source_note`

    def manifest(self) -> dict[str, Any]:
        return {
            "format_version": folder.FORMAT_VERSION,
            "version": version("fieldlight"),
            "complete": False,
            "interrupted": False,
            "frames": 0,
            "gaps": [],
            "fields_per_frame": self.layout.count,
            "width": self.size.width,
            "height": self.size.height,
            "format": self.stored_as,
            "source": self.source,
            "original": plain(self.original),
            "frame_rate": self.rate,
            "input": plain(self.input),
            "metrics": plain(self.metrics),
            "pipeline": self.method.resolved(),
            "display": plain(self.layout.display.profile),
        }


@dataclass(frozen=True)
class _Encoded:
    names: tuple[str, ...]
    packets: list[memoryview]
    backlight: Array
    row: dict[str, object]


class RecordingWriter:
    def __init__(self, claimed: folder.ClaimedFolder, description: Description, resume_from: int = 0) -> None:
        self._path, self._description = claimed.path, description
        self._manifest = description.manifest()
        if resume_from:
            # A shipped display may have gained details since, which would change the stored frames' light.
            self._manifest["display"] = folder.read_manifest(self._path)["display"]
        self._encoder = FieldEncoder(description.stored_as, description.layout, description.size)
        self._files: list[AppendableFile] = []
        self._batch: list[_Encoded] = []
        self._committed_at = 0.0
        self.frames = resume_from

    def add(self, fields: Fields, figures: Mapping[str, float] | None = None, missing_before: int = 0) -> None:
        number, figures = self.frames + len(self._batch), figures or {}
        row = {"frame": number, "time": fields.time, "fields": " ".join(fields.names), "missing_before": missing_before}
        row |= {key: f"{figures[key]:.7g}" for keys in figure_columns(figures) for key in keys}
        if not self._files:
            with self._guarded():
                self._open(fields, list(row))
        if missing_before:
            self._manifest["gaps"].append({"before_frame": number, "missing": missing_before})
        packets = [self._encoder.encode(codes) for codes in fields.lc]
        self._batch.append(_Encoded(fields.names, packets, fields.backlight, row))
        held = sum(len(packet) for frame in self._batch for packet in frame.packets)
        if held > _LARGEST_BATCH_BYTES or time.monotonic() > self._committed_at + COMMIT_SECONDS:
            self.commit()

    def commit(self) -> None:
        batch, self._batch = self._batch, []
        if not batch:
            return
        with self._guarded():
            for number, frame in enumerate(batch, self.frames):
                if self._video:
                    self._video.add(frame.packets)
                    continue
                for index, (name, packet) in enumerate(zip(frame.names, frame.packets, strict=True)):
                    folder.picture_path(self._path, number, index, name).write_bytes(packet)
            self._backlight.add([frame.backlight for frame in batch])
            self._table.add([frame.row for frame in batch])
            for file in self._files:
                file.set_count(self.frames + len(batch))
            self._publish(frames=self.frames + len(batch))
        self.frames += len(batch)
        self._committed_at = time.monotonic()

    def finish(self, interrupted: bool = False, missing_after: int = 0) -> None:
        self.commit()
        if not self._files:
            return
        if missing_after:
            self._manifest["gaps"].append({"before_frame": self.frames, "missing": missing_after})
        with self._guarded():
            if self._video:
                self._video.add_index()
            self._publish(complete=True, interrupted=interrupted)

    def close(self) -> None:
        for file in self._files:
            file.close()

    def _open(self, fields: Fields, columns: list[str]) -> None:
        description, frames, path = self._description, self.frames, self._path
        self._publish(frames=frames)
        self._video = None
        if description.stored_as == "mkv":
            stream = description.size, self._encoder.extradata, description.rate, len(fields.names)
            self._video = MatroskaFile(path / folder.VIDEO, *stream, frames)
            self._files.append(self._video)
        else:
            (path / folder.PICTURES).mkdir(exist_ok=True)
        self._backlight = BacklightFile(path / folder.BACKLIGHT, fields.backlight.shape, frames)
        self._files.append(self._backlight)
        self._table = TableFile(path / folder.TABLE, columns, frames)
        self._files.append(self._table)
        self._cut_back()

    def _publish(self, **changes: object) -> None:
        draft = self._path / folder.MANIFEST_DRAFT
        draft.write_text(json.dumps(self._manifest | changes, indent=2) + "\n", encoding="utf-8")
        replace_patiently(draft, self._path / folder.MANIFEST)
        self._manifest |= changes

    def _cut_back(self) -> None:
        for path in [*folder.pictures_from(self._path, self.frames), self._path / folder.MANIFEST_DRAFT]:
            path.unlink(missing_ok=True)
        for file in self._files:
            file.cut_to(self.frames)

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            with contextlib.suppress(OSError, FieldlightError):
                self._cut_back()
            safe = counted(self.frames, "frame is", "frames are")
            place = error.filename2 or error.filename or self._path
            raise FieldlightError(
                f"{place}: can't write: {error.strerror}. The first {safe} safe; "
                f"{write_fix(error)} and continue with --resume"
            ) from error
