"""Loading the graphics driver on another core, while this one is still importing."""

import contextlib
import ctypes
import sys
import threading
from ctypes import CFUNCTYPE, byref, c_int, c_uint, c_void_p

_EGL_PLATFORM_DEVICE = 0x313F
_loading: list[threading.Thread] = []


def preload_driver() -> None:
    """For a process that will soon want `headless_gpu`."""
    if sys.platform == "linux":
        _loading.append(threading.Thread(target=_initialise_first_device, name="driver"))
        _loading[-1].start()


def wait_for_driver() -> None:
    while _loading:
        _loading.pop().join()


def _initialise_first_device() -> None:
    """As glcontext will, which then finds it done. It would hold the interpreter lock, and it reports any failure."""
    with contextlib.suppress(OSError):
        egl = ctypes.CDLL("libEGL.so.1")
        egl.eglGetProcAddress.restype = c_void_p
        query_at, display_at = map(egl.eglGetProcAddress, (b"eglQueryDevicesEXT", b"eglGetPlatformDisplayEXT"))
        if not (query_at and display_at):
            return
        device, count = c_void_p(), c_int()
        CFUNCTYPE(c_uint, c_int, c_void_p, c_void_p)(query_at)(1, byref(device), byref(count))
        if count.value:
            display = CFUNCTYPE(c_void_p, c_uint, c_void_p, c_void_p)(display_at)(_EGL_PLATFORM_DEVICE, device, None)
            egl.eglInitialize(c_void_p(display), None, None)
