"""Running an iterator ahead on its own thread, through a bounded queue."""

import atexit
import contextlib
import os
import queue
import threading
from collections.abc import Generator, Iterator
from typing import Any, Generic, TypeVar

from fieldlight.errors import check_not_forked

T = TypeVar("T")
_END = object()


class Prefetcher(Generic[T]):
    def __init__(self, items: Iterator[T], depth: int = 3) -> None:
        self._queue: queue.Queue[Any] = queue.Queue(depth)
        self._stopped = threading.Event()
        self._ended = False
        self._process = os.getpid()
        self._thread = threading.Thread(target=self._run, args=(items,), name="decode", daemon=True)
        self._thread.start()
        # A thread still inside FFmpeg when the interpreter ends can crash it.
        atexit.register(self.close)

    def _run(self, items: Iterator[T]) -> None:
        try:
            for item in items:
                self._queue.put(item)
                if self._stopped.is_set():
                    return
            self._queue.put(_END)
        except Exception as error:
            self._queue.put(error)

    def get(self, timeout: float | None = None) -> T | None:
        """The next item, or None at the end. Raises queue.Empty if none comes in time."""
        check_not_forked(self._process, "an input that is being read")
        item: Any = _END if self._ended else self._queue.get(timeout=timeout)
        self._ended = item is _END or isinstance(item, Exception)
        if isinstance(item, Exception):
            raise item
        return None if item is _END else item

    def close(self) -> None:
        atexit.unregister(self.close)
        self._stopped.set()
        with contextlib.suppress(queue.Empty):
            while True:
                self._queue.get_nowait()
        # A pipe or a camera can block for ever, so don't wait long.
        if self._thread is not threading.current_thread():
            self._thread.join(timeout=2)


def prefetch(items: Iterator[T]) -> Generator[T, None, None]:
    with contextlib.closing(Prefetcher(items)) as ahead:
        while (item := ahead.get()) is not None:
            yield item
