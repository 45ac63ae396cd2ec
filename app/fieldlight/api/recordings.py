"""Recordings as sequences of fields, and sequences of fields as recordings."""

import operator
import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

from fieldlight.api.fields import Fields, public
from fieldlight.engine.fields import Fields as PlainFields
from fieldlight.recording.from_fields import own_names, write_fields
from fieldlight.recording.reader import RecordingReader
from fieldlight.wording import noun_for


class Recording:
    """A recording on disk: a sequence of each frame's `Fields`, which are read as they are asked for."""

    def __init__(self, reader: RecordingReader, numbers: range | None = None) -> None:
        self._reader = reader
        self._numbers = range(reader.frames) if numbers is None else numbers
        self._own_names = own_names(reader)

    @property
    def info(self) -> dict[str, Any]:
        """The content of recording.json."""
        return self._reader.manifest

    @property
    def complete(self) -> bool:
        """False if the writing was cut off. The frames that it has are whole."""
        return bool(self.info["complete"])

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Fields]:
        numbers = self._numbers
        for run in [numbers] if numbers and numbers.step == 1 else [range(n, n + 1) for n in numbers]:
            with closing(self._reader.fields(run.start)) as frames:
                for _, fields in zip(run, frames, strict=False):
                    yield public(replace(fields, names=self._own_names or fields.names))

    @overload
    def __getitem__(self, index: int) -> Fields: ...

    @overload
    def __getitem__(self, index: slice) -> "Recording": ...

    def __getitem__(self, index: int | slice) -> "Fields | Recording":
        """It seeks. A slice reads nothing until it is used."""
        if isinstance(index, slice):
            return Recording(self._reader, self._numbers[index])
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"{self._reader.path} has no frame {index}: there are {len(self)}")
        (fields,) = self[index : index + 1 or None]
        return fields

    def __repr__(self) -> str:
        reader = self._reader
        part = "" if len(self) == reader.frames else f" of {reader.frames}"
        names = " ".join(self._own_names or (kind.name for kind in reader.layout.kinds))
        return (
            f"<Recording {str(reader.path)!r}: {len(self)}{part} {noun_for(reader.frames, 'frame')} of {names}, "
            f"{reader.size}, on {reader.layout.display.name}{'' if self.complete else ', incomplete'}>"
        )


def open_recording(path: str | os.PathLike[str]) -> Recording:
    """Open the folder that `fieldlight record` or `write_recording` wrote. This needs no OpenGL."""
    return Recording(RecordingReader(Path(path)))


def write_recording(
    path: str | os.PathLike[str], fields: Fields | Iterable[Fields], *, rate: float | None = None
) -> Recording:
    """Write one frame's fields, or each of several frames', to a new or empty folder. This needs no OpenGL.

    rate: frames a second, at which they are evenly spaced; the display's by default.
    """
    write_fields(Path(path), [fields] if isinstance(fields, PlainFields) else fields, rate)
    return open_recording(path)
