"""An OpenGL 3.3 context, and drawing passes in it."""

import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from ctypes import c_uint
from dataclasses import dataclass, field
from typing import Any

import moderngl

from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError, check_not_forked
from fieldlight.gpu.calls import gl_function
from fieldlight.gpu.checks import ErrorChecks
from fieldlight.gpu.fences import Fences
from fieldlight.gpu.flat_inputs import FlatInputs
from fieldlight.gpu.images import Image, ImagePool
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.pack_buffers import PackBuffers
from fieldlight.gpu.program import Program, blank_textures
from fieldlight.gpu.shader_source import shipped

_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swiftshader", "software")
_PROGRAMS_KEPT = 256
# Flat inputs take a second compile, which a pass of fewer fragments doesn't repay.
_FEWEST_FOR_FLAT_INPUTS = 4000
_GL_DITHER = 0x0BD0
_GL_COLOR_BUFFER_BIT = 0x4000
_GL_FRAMEBUFFER = 0x8D40

Viewport = tuple[int, int, int, int]


@dataclass
class Activity:
    """What the GPU has been asked to do. These counts decide the speed on real hardware."""

    frames: int = 0
    draws: int = 0
    blocking_reads: int = 0  # results asked for in the frame that started them
    compiles: int = 0
    # Set this to time each pass. Timing stops passes from overlapping.
    seconds_by_pass: defaultdict[str, float] | None = field(default=None, repr=False)


def _wrapped_context(loader: Any, has_window: bool) -> moderngl.Context:
    """moderngl makes its newest context the one that `get_context()` gives, and has no public way to undo that."""
    store = vars(moderngl)["_store"]
    callers = store.default_context
    try:
        return moderngl.create_context(require=330, standalone=not has_window, context=loader)
    finally:
        store.default_context = callers


class Gpu:
    """Use it in a `with` block, which makes the context current and frees what has been let go."""

    def __init__(self, loader: Any, has_window: bool = False) -> None:
        """`loader` has `load_opengl_function`, `__enter__` and `__exit__`; its context must be current."""
        self._loader = loader
        self._context = _wrapped_context(loader, has_window)
        self._context.gc_mode = "context_gc"
        self._programs: dict[Any, Program] = {}
        self._lock = threading.RLock()
        self._depth = 0
        self._process = os.getpid()
        self.fences = Fences(loader.load_opengl_function)
        self.activity = Activity()
        info = self._context.info
        self.errors = ErrorChecks(self._context)
        self.images = ImagePool(self._context, self.errors)
        self.pack_buffers = PackBuffers(self._context, loader.load_opengl_function, self.errors)
        self._clear = gl_function(loader.load_opengl_function, "glClear", None, c_uint)
        self._framebuffer_status = gl_function(loader.load_opengl_function, "glCheckFramebufferStatus", c_uint, c_uint)
        self._blanks = blank_textures(self._context)
        self.renderer: str = info["GL_RENDERER"]
        self.version: str = info["GL_VERSION"]
        self.largest_side: int = info["GL_MAX_TEXTURE_SIZE"]
        self.is_software = any(name in self.renderer.casefold() for name in _SOFTWARE_RENDERERS)
        self.flat_inputs = FlatInputs(loader.load_opengl_function) if self.renderer.startswith("llvmpipe") else None
        # A software renderer makes a pass wait for the one that it reads, and moderngl holds the interpreter
        # lock meanwhile. Waiting at a fence instead leaves other threads free.
        self.waits_for_passes = False
        # Called before a compile, which holds the interpreter lock for many refreshes.
        self.before_compile: Callable[[], None] = lambda: None

    def __enter__(self) -> "Gpu":
        check_not_forked(self._process, "the GPU")
        self._lock.acquire()
        self._depth += 1
        if self._depth == 1:
            self._loader.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        try:
            if self._depth == 1:
                self._context.gc()
                self.fences.collect()
                self._loader.__exit__(None, None, None)
        finally:
            self._depth -= 1
            self._lock.release()

    def check_fits(self, size: Size) -> None:
        if max(size) > self.largest_side:
            raise FieldlightError(f"{size} is past this GPU's {self.largest_side} pixels a side. Pass --size")

    def draw(self, shader: str, inputs: Inputs, target: Image) -> Image:
        """Run the fragment shader of that name over all of `target`."""
        assert target.framebuffer is not None
        target.framebuffer.use()
        self._run(shader, "gpu/cover.vert", inputs, 3, target.size.area >= _FEWEST_FOR_FLAT_INPUTS)
        if self.waits_for_passes:
            self.fences.insert().wait()
        return target

    def draw_on_screen(self, shader: str, inputs: Inputs, viewport: Viewport, vertex: str = "gpu/cover.vert") -> None:
        self._use_screen(viewport)
        self._run(shader, vertex, inputs, 3)

    def blend_quads_on_screen(self, shader: str, inputs: Inputs, quads: int, size: Size) -> None:
        self._use_screen((0, 0, *size))
        self._context.enable(moderngl.BLEND)
        context: Any = self._context  # Its stub lacks the four-value form.
        context.blend_func = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ZERO, moderngl.ONE)
        try:
            self._run(shader, f"{shader}.vert", inputs, 6 * quads)
        finally:
            self._context.disable(moderngl.BLEND)

    def clear_screen(self, size: Size) -> None:
        self._use_screen((0, 0, *size))
        self._context.screen.clear(0, 0, 0, 1)

    def stop_dithering(self) -> None:
        """OpenGL starts with it on, though few drivers dither eight bits."""
        self._context.disable_direct(_GL_DITHER)

    def wait_for_back_buffer(self, size: Size) -> None:
        """After a swap. Some drivers return from that at once, and wait for the monitor in the next clear or draw.

        In moderngl that wait would stop every other thread, so it is brought on here.
        """
        self._use_screen((0, 0, *size))
        self._clear(_GL_COLOR_BUFFER_BIT)
        # A driver with a thread of its own only queues the clear. A question makes it catch up.
        self._framebuffer_status(_GL_FRAMEBUFFER)

    def empty_pools(self) -> None:
        self.images.empty()
        self.pack_buffers.empty()

    def _use_screen(self, viewport: Viewport) -> None:
        screen: Any = self._context.screen
        screen.viewport = screen.scissor = viewport
        screen.use()

    def _run(self, shader: str, vertex: str, inputs: Inputs, vertices: int, is_large: bool = False) -> None:
        program = self._program(shader, vertex, inputs, self.flat_inputs if is_large else None)
        timings = self.activity.seconds_by_pass
        if timings is not None:
            self.fences.finish()
        began = time.perf_counter()
        program.draw(inputs.uniforms, vertices)
        self.activity.draws += 1
        if self.errors.is_strict:
            self.errors.check(f"drawing {shader}")
        if timings is not None:
            self.fences.finish()
            timings[shader.partition("/")[2]] += time.perf_counter() - began

    def _program(self, shader: str, vertex: str, inputs: Inputs, flat_inputs: FlatInputs | None) -> Program:
        key = shader, flat_inputs, frozenset(inputs.defines.items())
        program = self._programs.pop(key, None)
        if program is None:
            self.before_compile()
            fragment = shipped(f"{shader}.frag").specialised(inputs.defines)
            program = Program(self._context, shipped(vertex).specialised({}), fragment, self._blanks, flat_inputs)
            self.activity.compiles += 1
            if len(self._programs) >= _PROGRAMS_KEPT:
                del self._programs[next(iter(self._programs))]
        self._programs[key] = program  # The latest used come last.
        return program
