"""The thread that tells the user what is playing, so that no swap waits for text."""

import threading

from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.playback.playback import Playback

_REFRESH_SECONDS, _FADING_REFRESH_SECONDS = 0.15, 0.04


class Reporter:
    def __init__(self, playback: Playback) -> None:
        self._playback = playback
        self._wake, self._is_closing = threading.Event(), False
        self._thread = threading.Thread(target=self._run, name=type(self).__name__.lower(), daemon=True)
        self._is_fading = False
        self.failure: BaseException | None = None

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._wake.set()

    def close(self) -> None:
        self._is_closing = True
        self.wake()
        if self._thread.is_alive():
            self._thread.join()

    def _report(self, frame: RenderedCycle) -> None:
        raise NotImplementedError

    def _run(self) -> None:
        try:
            while not self._is_closing:
                self._wake.wait(_FADING_REFRESH_SECONDS if self._is_fading else _REFRESH_SECONDS)
                self._wake.clear()
                if frame := self._playback.shown:
                    self._report(frame)
        except BaseException as error:
            self.failure = error
