"""The context that is current on a thread, which may be that of the program that calls us."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import c_ulong, c_void_p
from functools import partial
from typing import Any

_CGL_LIBRARY = "/System/Library/Frameworks/OpenGL.framework/OpenGL"
_EGL_DRAW, _EGL_READ = 0x3059, 0x305A

Restore = Callable[[], object]


def context_keeper() -> Callable[[], Restore]:
    """A function that frees the thread for another context, and returns the call that puts back what was current."""
    if sys.platform == "win32":
        return partial(_set_aside_wgl, ctypes.WinDLL("opengl32"))
    if sys.platform == "darwin":
        return partial(_set_aside_cgl, ctypes.CDLL(_CGL_LIBRARY))
    # These run several times a frame and don't wait, so they keep the interpreter lock.
    return partial(_set_aside_egl_or_glx, ctypes.PyDLL("libEGL.so.1"), ctypes.PyDLL("libGL.so.1"))


@contextmanager
def locked_against_resizing() -> Iterator[None]:
    """For drawing in a window from a second thread, with its context current.

    Cocoa replaces the window's buffers on the main thread as it is moved or resized, which crashes a draw that
    is under way (https://github.com/glfw/glfw/issues/1997). It waits for the context's lock first.
    """
    if sys.platform == "darwin":
        cgl = ctypes.CDLL(_CGL_LIBRARY)
        context = _handle(cgl.CGLGetCurrentContext)
        cgl.CGLLockContext(context)
        try:
            yield
        finally:
            cgl.CGLUnlockContext(context)
    else:
        yield


def _set_aside_wgl(wgl: Any) -> Restore:
    return partial(wgl.wglMakeCurrent, _handle(wgl.wglGetCurrentDC), _handle(wgl.wglGetCurrentContext))


def _set_aside_cgl(cgl: Any) -> Restore:
    return partial(cgl.CGLSetCurrentContext, _handle(cgl.CGLGetCurrentContext))


def _set_aside_egl_or_glx(egl: Any, glx: Any) -> Restore:
    api = egl.eglQueryAPI()  # Making a context changes it, and it decides what kind the caller's next one is.
    make_current: Restore | None = None
    if context := _handle(glx.glXGetCurrentContext):
        display = _handle(glx.glXGetCurrentDisplay)
        drawables = _handle(glx.glXGetCurrentDrawable), _handle(glx.glXGetCurrentReadDrawable)
        make_current = partial(glx.glXMakeContextCurrent, display, *drawables, context)
        # EGL refuses a thread that GLX holds, and our drawing would then go to the caller's context.
        glx.glXMakeContextCurrent(display, c_ulong(), c_ulong(), None)
    elif context := _handle(egl.eglGetCurrentContext):
        surfaces = (_handle(egl.eglGetCurrentSurface, use) for use in (_EGL_DRAW, _EGL_READ))
        make_current = partial(egl.eglMakeCurrent, _handle(egl.eglGetCurrentDisplay), *surfaces, context)

    def restore() -> None:
        egl.eglBindAPI(api)
        if make_current:
            make_current()

    return restore


def _handle(getter: Any, *arguments: int) -> c_void_p:
    getter.restype = c_void_p
    return c_void_p(getter(*arguments))
