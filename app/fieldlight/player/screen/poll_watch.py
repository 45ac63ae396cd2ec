"""Polling for events where a poll can block, without leaving a colour field on screen."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from fieldlight.gpu.current import locked_against_resizing
from fieldlight.player.screen.window import Window

_BLOCKED_AFTER_SECONDS = 0.03


class PollWatch:
    """A title bar that is held still blocks the poll and calls nothing back, so only another thread can act."""

    def __init__(self, window: Window, show_steady: Callable[[], None]) -> None:
        self._window, self._show_steady = window, show_steady
        self._thread = ThreadPoolExecutor(1, "poll watch")

    def poll(self) -> bool:
        """True if it blocked, and the steady picture went up."""
        returned = threading.Event()
        self._window.release_context()
        watch = self._thread.submit(self._watch, returned)
        try:
            self._window.poll()
        finally:
            returned.set()
            has_blocked = watch.result()
            self._window.make_current()
        return has_blocked

    def close(self) -> None:
        self._thread.shutdown()

    def _watch(self, returned: threading.Event) -> bool:
        if returned.wait(_BLOCKED_AFTER_SECONDS):
            return False
        self._window.make_current()
        try:
            with locked_against_resizing():
                self._show_steady()
        finally:
            self._window.release_context()
        return True
