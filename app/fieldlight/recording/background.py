"""Encodes and writes a recording on its own thread."""

import queue
import threading
from collections.abc import Mapping

from fieldlight.engine.fields import Fields
from fieldlight.recording.writer import COMMIT_SECONDS, RecordingWriter

_Entry = tuple[Fields, Mapping[str, float] | None, int]


class BackgroundWriter:
    def __init__(self, writer: RecordingWriter, depth: int = 3) -> None:
        self._writer = writer
        self._queue: queue.Queue[_Entry | None] = queue.Queue(depth)
        self._error: Exception | None = None
        self._missing = 0
        self._interrupted = False
        self.lost = 0
        self._thread = threading.Thread(target=self._run, name="record", daemon=True)
        self._thread.start()

    @property
    def frames(self) -> int:
        """Those that are safe on disk."""
        return self._writer.frames

    def put(self, fields: Fields, figures: Mapping[str, float] | None = None) -> None:
        """Waits for the disk."""
        self._raise_error()
        self._queue.put((fields, figures, 0))

    def offer(self, fields: Fields) -> None:
        """Never waits. A frame that finds no room is counted in `lost` and marked in the recording."""
        self._raise_error()
        try:
            self._queue.put_nowait((fields, None, self._missing))
            self._missing = 0
        except queue.Full:
            self._missing += 1
            self.lost += 1

    def finish(self, interrupted: bool = False) -> None:
        self._interrupted = interrupted
        self._queue.put(None)
        self._thread.join()
        self._raise_error()

    def _raise_error(self) -> None:
        if self._error:
            raise self._error

    def _run(self) -> None:
        has_ended = False
        try:
            while entry := self._next_entry():
                self._writer.add(*entry)
            has_ended = True
            self._writer.finish(self._interrupted, self._missing)
        except Exception as error:
            self._error = error
            # Keep taking frames, so that the other thread gets as far as seeing the error.
            while not has_ended and self._queue.get():
                pass
        finally:
            self._writer.close()

    def _next_entry(self) -> _Entry | None:
        while True:
            try:
                return self._queue.get(timeout=COMMIT_SECONDS)
            except queue.Empty:
                self._writer.commit()
