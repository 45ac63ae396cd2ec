"""The process's windowless context: EGL on Linux, so that no X server is needed."""

import os
import sys
import threading
from functools import cache
from typing import Any

import glcontext

from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu

GL_FIX = (
    "Install a graphics driver or Mesa (Debian and Ubuntu: apt install libegl1 libgl1 libgl1-mesa-dri)"
    if sys.platform == "linux"
    else "Update the graphics driver"
)
_EGL_DEVICES_TRIED = 4
_creating = threading.Lock()


def headless_gpu() -> Gpu:
    with _creating:
        return _create(os.getpid())


@cache
def _create(_process: int) -> Gpu:
    """Cached by process, as a forked child can't use its parent's context."""
    try:
        context = (
            _egl_context() if sys.platform == "linux" else glcontext.default_backend()(mode="standalone", glversion=330)
        )
        gpu = Gpu(context)
    except Exception as error:  # glcontext raises nothing more specific
        raise FieldlightError(f"no OpenGL 3.3 context could be made ({error}). {GL_FIX}") from error
    context.__exit__(None, None, None)
    return gpu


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
