"""Adding to a file of answers, so that none is lost however a run ends."""

import codecs
import contextlib
import csv
import io
import logging
import os
import sys
from collections.abc import Mapping
from pathlib import Path

from fieldlight import limits
from fieldlight.errors import FieldlightError
from fieldlight.files import check_writable, unused_path, write_fix, writing_to
from fieldlight.studies.experiment.answers import COLUMNS, Answer, as_cell, cells_of, is_cut_off, read_answers

_HEADER = ",".join(COLUMNS).encode()
_log = logging.getLogger(__name__)


class AnswerLog:
    """It holds the file against other runs until it is closed. `earlier` has what was in it."""

    def __init__(self, path: Path) -> None:
        check_writable(path, force=True)
        if path.exists() and not path.is_file():
            raise FieldlightError(f"{path} is a pipe or a device. Give a file, from which a viewer can go on later")
        self.path, self._is_new = path, not path.exists()
        self._file = path.open("a+b", buffering=0)
        try:
            self._lock()
            self.earlier = self._take_over()
        except BaseException:
            self._file.close()
            raise

    def add(self, row: Mapping[str, str | float]) -> None:
        """It is on the disk when this returns."""
        cells = (row.get(column, "") for column in COLUMNS)
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(as_cell(c) if isinstance(c, str) else c for c in cells)
        self._append((_HEADER + b"\n" if self._is_empty else b"") + line.getvalue().encode())

    def close(self) -> None:
        if self._is_new and self._is_empty:
            with contextlib.suppress(OSError):
                self.path.unlink()
        self._file.close()

    @property
    def _is_empty(self) -> bool:
        return os.fstat(self._file.fileno()).st_size == 0

    def _append(self, data: bytes) -> None:
        try:
            if not os.path.samestat(os.fstat(self._file.fileno()), self.path.stat()):
                raise FileNotFoundError
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except FileNotFoundError:
            raise FieldlightError(
                f"{self.path} was moved or replaced during the test, so the last answer is not saved. "
                "Run the same command to go on"
            ) from None
        except OSError as error:
            raise FieldlightError(
                f"{self.path}: the last answer is not saved: {error.strerror}. To go on, {write_fix(error)}, "
                "and run the same command"
            ) from error

    def _lock(self) -> None:
        try:
            if sys.platform == "win32":
                import msvcrt

                # A locked byte can't be read there, so it is one past any answers.
                self._file.seek(2 * limits.ANSWERS_BYTES)
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise FieldlightError(
                f"{self.path}: another run is writing there. Give -o another name: 'experiment scale' reads several"
            ) from None
        except OSError:
            pass  # This file system has no locks. Each answer is still added whole, at the end.

    def _take_over(self) -> list[Answer]:
        self._file.seek(0)
        data = self._file.read(limits.ANSWERS_BYTES + 1)
        if not data:
            return []
        first, _, last = data.removeprefix(codecs.BOM_UTF8).partition(b"\n")
        if cells_of(first.decode(errors="replace").rstrip()) != list(COLUMNS):
            raise FieldlightError(
                f"{self.path} exists, and does not start with the header that 'experiment run' writes. "
                "Give -o another name: 'experiment scale' reads several files"
            )
        if len(data) > limits.ANSWERS_BYTES:
            raise FieldlightError(f"{self.path} is full. Give -o another name: 'experiment scale' reads several files")
        last = last.rpartition(b"\n")[2]
        if last and is_cut_off(cells_of(last.decode(errors="replace")), COLUMNS):
            aside = unused_path(self.path.parent, f"{self.path.stem}-cut-off", ".txt")
            with writing_to(aside):
                aside.write_bytes(last)
            self._file.truncate(len(data) - len(last))
            _log.warning("%s: the last line was cut off. It is now in %s, and is asked again", self.path, aside)
        elif not data.endswith(b"\n"):
            self._append(b"\n")
        return read_answers(self.path)
