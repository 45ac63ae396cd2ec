"""Files that grow frame by frame, and can be cut back to any frame."""

import csv
import io
import os
import struct
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.files import atomic_path
from fieldlight.wording import counted

_NPY_HEADER_BYTES = 128


class AppendableFile:
    """Unbuffered, so that what has been appended survives the process."""

    def __init__(self, path: Path, head: bytes, frames: int) -> None:
        """With `frames` above 0 the file exists, and that many of its frames are kept."""
        self.path = path
        self.head_size = len(head)
        self._file = path.open("r+b" if frames else "x+b", buffering=0)
        if not frames:
            self.write_at(0, head)

    def length_with(self, frames: int) -> int:
        raise NotImplementedError

    def set_count(self, frames: int) -> None:
        """Write the number of frames wherever the file's head holds it."""

    def cut_to(self, frames: int) -> None:
        length = self.length_with(frames)
        if length > self.size:
            raise self.too_short(frames)
        self.set_count(frames)
        self._file.truncate(length)

    def too_short(self, frames: int) -> FieldlightError:
        expected = counted(frames, "frame")
        return FieldlightError(f"{self.path} has fewer than the recording's {expected}. Record again with --force")

    @property
    def size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    def read_at(self, offset: int, size: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(size)

    def write_at(self, offset: int, data: bytes | memoryview) -> None:
        self._file.seek(offset)
        view = memoryview(data)
        while view:
            view = view[self._file.write(view) :]

    def append(self, data: bytes | memoryview) -> None:
        self.write_at(self.size, data)

    def close(self) -> None:
        self._file.close()


class BacklightFile(AppendableFile):
    """A .npy file whose header has room for any number of frames."""

    def __init__(self, path: Path, shape: tuple[int, ...], frames: int) -> None:
        self._shape = shape
        super().__init__(path, self._header(0), frames)

    def _header(self, frames: int) -> bytes:
        text = repr({"descr": "<f4", "fortran_order": False, "shape": (frames, *self._shape)})
        room = _NPY_HEADER_BYTES - 10
        return b"\x93NUMPY\x01\x00" + struct.pack("<H", room) + text.ljust(room - 1).encode() + b"\n"

    def length_with(self, frames: int) -> int:
        return _NPY_HEADER_BYTES + frames * 4 * int(np.prod(self._shape))

    def set_count(self, frames: int) -> None:
        self.write_at(0, self._header(frames))

    def add(self, levels: Sequence[Array]) -> None:
        self.append(np.array(levels, "<f4").tobytes())


class TableFile(AppendableFile):
    """A table that exists keeps its columns in their places, and gains those that it lacks at the end."""

    def __init__(self, path: Path, columns: Sequence[str], frames: int) -> None:
        self._columns = _extended(path, columns, frames) if frames else columns
        super().__init__(path, _csv_lines([self._columns]), frames)

    def length_with(self, frames: int) -> int:
        with self.path.open("rb") as file:
            for _ in range(frames + 1):
                if not file.readline().endswith(b"\n"):
                    raise self.too_short(frames)
            return file.tell()

    def add(self, rows: Sequence[Mapping[str, object]]) -> None:
        self.append(_csv_lines([[row.get(column, "") for column in self._columns] for row in rows]))


def _extended(path: Path, wanted: Sequence[str], frames: int) -> list[str]:
    """Returns the table's columns. Its rows get empty cells in the new ones."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        lines = csv.reader(file)
        columns = next(lines)
        added = [column for column in wanted if column not in columns]
        rows = [row + [""] * len(added) for row in islice(lines, frames)] if added else []
    if added:
        with atomic_path(path) as draft:
            draft.write_bytes(_csv_lines([columns + added, *rows]))
    return columns + added


def _csv_lines(rows: Sequence[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
