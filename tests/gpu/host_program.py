"""A program with an OpenGL context of its own, which calls fieldlight between its drawings.

python host_program.py egl|glx|none
"""

import ctypes
import sys

import moderngl
import numpy as np

import fieldlight
from support import scene

EGL, GLX = ctypes.CDLL("libEGL.so.1"), ctypes.CDLL("libGL.so.1")
EGL_OPENGL_ES_API = 0x30A0
PICTURE = scene(0, 24, 32)


def thread_state():
    getters = EGL.eglGetCurrentContext, EGL.eglGetCurrentDisplay, GLX.glXGetCurrentContext, GLX.glXGetCurrentDrawable
    for getter in getters:
        getter.restype = ctypes.c_void_p
    return *(getter() for getter in getters), EGL.eglQueryAPI(), moderngl._store.default_context


def refused(processor):
    try:
        processor.process(PICTURE)
    except fieldlight.FieldlightError:
        return
    raise AssertionError("levels of the wrong shape were taken")


def uses_of_the_gpu():
    processor = fieldlight.Processor("rgbd")
    yield "Processor"
    fields = processor.process(PICTURE)
    np.save("lc.npy", fields.lc)
    yield "process"
    processor.measure()
    yield "measure"
    processor.reset()
    yield "reset"
    processor.close()
    yield "close"
    fields.retina()
    yield "retina"
    fields.error(PICTURE)
    yield "error"
    fieldlight.score(fields, PICTURE)
    yield "score"
    refused(fieldlight.Processor("rgbw", controller=lambda picture: np.zeros(2)))
    yield "a process that fails"


if __name__ == "__main__":
    backend, canvas = sys.argv[1], None
    if backend == "none":
        EGL.eglBindAPI(EGL_OPENGL_ES_API)
    else:
        names = {"backend": "egl", "libegl": "libEGL.so.1"} if backend == "egl" else {"libx11": "libX11.so.6"}
        context = moderngl.create_context(standalone=True, libgl="libGL.so.1", **names)
        canvas = context.simple_framebuffer((1, 1))
    before = thread_state()
    for grey, use in enumerate(uses_of_the_gpu(), 1):
        assert thread_state() == before, use
        if canvas:
            assert moderngl.get_context() is context, use
            canvas.clear(*[grey / 255] * 3)
            assert (canvas.read(), context.error) == (bytes([grey] * 3), "GL_NO_ERROR"), use
