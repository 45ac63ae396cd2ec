"""The process's windowless context: EGL on Linux, so that no X server is needed."""

import os
import sys
import threading
from functools import cache
from typing import Any

import glcontext

from fieldlight.errors import FieldlightError, check_not_forked
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.current import Restore, context_keeper
from fieldlight.gpu.preload import wait_for_driver

GL_FIX = (
    "Install a graphics driver or Mesa (Debian and Ubuntu: apt install libegl1 libgl1 libgl1-mesa-dri)"
    if sys.platform == "linux"
    else "Update the graphics driver"
)
_EGL_DEVICES_TRIED = 4
_creating = threading.Lock()
_first_user: int | None = None


def headless_gpu() -> Gpu:
    global _first_user
    # A new context would hang too, on the driver's threads. The lock comes second, as a child may inherit it held.
    _first_user = _first_user or os.getpid()
    check_not_forked(_first_user, "the GPU")
    with _creating:
        return _create()


@cache
def _create() -> Gpu:
    wait_for_driver()
    try:
        loader = _GuestLoader()
        try:
            return Gpu(loader)
        finally:
            loader.__exit__()
    except Exception as error:  # glcontext raises nothing more specific
        raise FieldlightError(f"no OpenGL 3.3 context could be made ({error}). {GL_FIX}") from error


class _GuestLoader:
    """A new context, which starts out current. Each exit gives the thread back with the context that it had."""

    def __init__(self) -> None:
        self._set_aside = context_keeper()
        self._restore: Restore = self._set_aside()
        try:
            self._context = _default_context() if sys.platform in ("win32", "darwin") else _egl_context()
        except BaseException:
            self._restore()
            raise
        # Without this, glcontext's first __exit__ would make an uninitialised pointer current on Windows and macOS.
        self._context.__enter__()

    def load_opengl_function(self, name: str) -> int:
        return int(self._context.load_opengl_function(name))

    def __enter__(self) -> None:
        self._restore = self._set_aside()
        self._context.__enter__()

    def __exit__(self, *_: object) -> None:
        self._context.__exit__(None, None, None)
        self._restore()

    def release(self) -> None:
        """The context lasts as long as the process."""


def _default_context() -> Any:
    return glcontext.default_backend()(mode="standalone", glversion=330)


def _egl_context() -> Any:
    create = glcontext.get_backend_by_name("egl")
    errors = []
    # The first device may be one that this user can't open; Mesa lists its software one last.
    for device in range(_EGL_DEVICES_TRIED):
        try:
            return create(
                mode="standalone", glversion=330, device_index=device, libgl="libGL.so.1", libegl="libEGL.so.1"
            )
        except Exception as error:
            errors.append(error)
    raise errors[0]
