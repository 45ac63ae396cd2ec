"""Decoding in a process of its own, so that a decoder that crashes costs only its file.

Run as a module, this is that process: it answers pickled requests until its standard input closes.
"""

import atexit
import contextlib
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from collections import deque
from itertools import count
from pathlib import Path
from typing import Any

from fieldlight.errors import OUT_OF_MEMORY, FieldlightError, is_out_of_memory
from fieldlight.media.collected_warnings import collected_warnings
from fieldlight.media.inputs import panned, unpanned_source
from fieldlight.media.scenes.patterns import PREFIX
from fieldlight.media.source import InputOptions, Pictures, Source

_FACTS = ("rate", "duration", "frame_count", "is_still", "is_seekable", "is_endless", "usual_frames", "sound")
_log = logging.getLogger(__name__)


def open_isolated(location: str, options: InputOptions) -> Source:
    """As `open_source`, for a pattern or an absolute path."""
    source = unpanned_source(location, options) if location.startswith(PREFIX) else _Remote(location, options)
    return panned(source, options)


class _Remote(Source):
    def __init__(self, name: str, options: InputOptions) -> None:
        self.name = name
        self._handle = _decoder.handle_for(self)
        vars(self).update(_decoder.ask(name, "open", self._handle, name, options))

    def pictures(self, start: float = 0.0) -> Pictures:
        run = _Run()
        handle = _decoder.handle_for(run)
        _decoder.ask(self.name, "start", handle, self._handle, start)
        while (picture := _decoder.ask(self.name, "next", handle)) is not None:
            yield picture


class _Run:
    """For as long as this lives, so does a pass through the pictures in the other process."""


class _Decoder:
    """The other process, started on first use and again after a crash."""

    def __init__(self) -> None:
        self._lock, self._handles = threading.Lock(), count()
        self._process: subprocess.Popen[bytes] | None = None
        self._dropped: deque[int] = deque()
        self._inherited: list[object] = []
        atexit.register(self._stop)
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._disown)

    def _disown(self) -> None:
        """A forked child starts its own decoder. The parent's is kept from the collector, which would flush to it."""
        self._inherited.append(self._process)
        self._lock, self._process = threading.Lock(), None

    def handle_for(self, owner: object) -> int:
        handle = next(self._handles)
        weakref.finalize(owner, self._dropped.append, handle)
        return handle

    def ask(self, name: str, *request: Any) -> Any:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._stop()
                self._process = _start()
            process, dropped = self._process, [self._dropped.popleft() for _ in range(len(self._dropped))]
            assert process.stdin and process.stdout
            try:
                pickle.dump((dropped, request), process.stdin)
                process.stdin.flush()
                answer, warnings = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError) as error:
                raise FieldlightError(
                    f"{name}: the decoder crashed on it ({_ending(self._stop())}). Convert it with FFmpeg, and try that"
                ) from error
            except BaseException:
                self._stop()  # Its answer would be taken for that of the next request.
                raise
        for warning in warnings:
            _log.warning("%s", warning)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _stop(self) -> int:
        process, self._process = self._process, None
        if process is None:
            return 0
        process.kill()
        with contextlib.suppress(OSError), process:
            pass
        return process.wait()


def _start() -> subprocess.Popen[bytes]:
    # -P keeps a file in the user's folder from being imported in place of a library.
    paths = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])])
    environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-m", "fieldlight.media.isolated"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _ending(status: int) -> str:
    return (status < 0 and signal.strsignal(-status)) or f"exit status {status}"


_decoder = _Decoder()


def _answer(held: dict[int, Any], kind: str, handle: int, *arguments: Any) -> Any:
    if kind == "open":
        source = unpanned_source(*arguments)
        held[handle] = source.name, source
        return {fact: getattr(source, fact) for fact in _FACTS}
    if (arguments[0] if kind == "start" else handle) not in held:
        raise FieldlightError("the decoder crashed while it also had this input open. Try it on its own")
    if kind == "start":
        name, source = held[arguments[0]]
        held[handle] = name, source.pictures(arguments[1])
        return None
    return next(held[handle][1], None)


def _failure(name: str, error: Exception) -> Exception:
    if is_out_of_memory(error):
        return FieldlightError(f"{name}: {OUT_OF_MEMORY}")
    if isinstance(error, FieldlightError | OSError):
        return error
    return FieldlightError(f"{name}: the decoder failed on it: {error!r}")


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not land among the answers.
    held: dict[int, Any] = {}
    with contextlib.suppress(EOFError, BrokenPipeError), collected_warnings("fieldlight") as warnings:
        while True:
            dropped, request = pickle.load(sys.stdin.buffer)
            for handle in dropped:
                held.pop(handle, None)
            try:
                answer = _answer(held, *request)
            except Exception as error:
                name = request[2] if request[0] == "open" else held.get(request[1], ["an input"])[0]
                answer = _failure(name, error)
            pickle.dump((answer, warnings), answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
            warnings.clear()


if __name__ == "__main__":
    _serve()
