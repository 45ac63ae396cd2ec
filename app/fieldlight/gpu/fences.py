"""Waiting for the GPU with the interpreter lock released, which moderngl can't do."""

import ctypes
from collections import deque
from functools import partial
from typing import Any

from fieldlight.gpu.calls import AddressOf, gl_function

_COMMANDS_COMPLETE = 0x9117
_FLUSH_COMMANDS = 1
_TIMEOUT_EXPIRED = 0x911B
_ONE_SECOND_NS = 10**9


class Fences:
    def __init__(self, address_of: AddressOf) -> None:
        function = partial(gl_function, address_of)
        sync, enum = ctypes.c_void_p, ctypes.c_uint
        self._create = function("glFenceSync", sync, enum, enum)
        self._wait = function("glClientWaitSync", enum, sync, enum, ctypes.c_uint64)
        self._delete = function("glDeleteSync", None, sync)
        self.flush = function("glFlush", None)
        self.finish = function("glFinish", None)
        self._dead: deque[int] = deque()

    def insert(self) -> "Fence":
        """Marks the commands so far, and sends them on their way."""
        fence = Fence(self._create(_COMMANDS_COMPLETE, 0), self._wait, self._dead)
        self.flush()
        return fence

    def collect(self) -> None:
        while self._dead:
            self._delete(self._dead.popleft())


class Fence:
    def __init__(self, sync: int, wait: Any, dead: deque[int]) -> None:
        self._sync, self._wait, self._dead = sync, wait, dead

    def wait(self) -> None:
        while self._wait(self._sync, _FLUSH_COMMANDS, _ONE_SECOND_NS) == _TIMEOUT_EXPIRED:
            pass

    def __del__(self) -> None:
        self._dead.append(self._sync)
