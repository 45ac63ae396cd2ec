"""The --present-log file: a CSV row for each buffer swap, written off the main thread."""

import csv
import logging
import threading
from collections import deque
from pathlib import Path

from fieldlight.files import spreadsheet_text

NEUTRAL_FIELD = -1
_FLUSH_SECONDS = 0.05
_log = logging.getLogger(__name__)


class PresentLog:
    def __init__(self, path: Path) -> None:
        self._file = path.open("w", newline="", encoding="utf-8", errors="replace")
        self._rows: deque[tuple[float, int, int, str, str, str]] = deque()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="present log", daemon=True)
        self._thread.start()

    def add(self, time: float, frame: int, field: int, pipeline: str, view: str, name: str) -> None:
        if self._thread.is_alive():
            self._rows.append((time, frame, field, pipeline, view, name))

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        origin = None
        try:
            with self._file as file:
                writer = csv.writer(file, lineterminator="\n")
                writer.writerow(("time", "frame", "field", "pipeline", "view", "name"))
                while not self._closing.wait(_FLUSH_SECONDS) or self._rows:
                    while self._rows:
                        time, frame, field, pipeline, view, name = self._rows.popleft()
                        origin = time if origin is None else origin
                        texts = map(spreadsheet_text, (pipeline, view, name))
                        writer.writerow((f"{time - origin:.6f}", frame, field, *texts))
                    file.flush()
        except OSError as error:
            _log.warning("%s: the log stops here: %s", self._file.name, error.strerror)
