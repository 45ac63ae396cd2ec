"""The process's windowless context: EGL on Linux, so that no X server is needed."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import glcontext

from fieldlight.errors import FieldlightError, check_not_forked
from fieldlight.gpu.context import Gpu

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
    try:
        context, leave = _new_context()
        try:
            return Gpu(context)
        finally:
            leave()
    except Exception as error:  # glcontext raises nothing more specific
        raise FieldlightError(f"no OpenGL 3.3 context could be made ({error}). {GL_FIX}") from error


def _new_context() -> tuple[Any, Callable[[], object]]:
    """A context, which is current, and the call that takes it off this thread so that others can use it."""
    # On Windows and macOS, glcontext's __exit__ restores what __enter__ saw: the new context itself, or with no
    # __enter__ an uninitialised pointer. So there we ask the system to put back what was current.
    if sys.platform == "win32":
        wgl = ctypes.WinDLL("opengl32")
        leave = partial(wgl.wglMakeCurrent, _handle(wgl.wglGetCurrentDC), _handle(wgl.wglGetCurrentContext))
        context = _default_context()
    elif sys.platform == "darwin":
        cgl = ctypes.CDLL("/System/Library/Frameworks/OpenGL.framework/OpenGL")
        leave = partial(cgl.CGLSetCurrentContext, _handle(cgl.CGLGetCurrentContext))
        context = _default_context()
    else:
        context = _egl_context()
        context.__enter__()
        leave = partial(context.__exit__, None, None, None)  # EGL's leaves no context current.
    return context, leave


def _handle(getter: Any) -> ctypes.c_void_p:
    getter.restype = ctypes.c_void_p
    return ctypes.c_void_p(getter())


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
