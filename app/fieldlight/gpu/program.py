"""One compiled variant of a pass."""

import contextlib
from typing import Any

import moderngl
import numpy as np

from fieldlight.gpu.flat_inputs import GIVEN, FlatInputs
from fieldlight.gpu.images import Image
from fieldlight.gpu.interrupts import interrupts_deferred
from fieldlight.gpu.shader_source import ShaderText

_MATRIX_TYPES = {0x8B5A, 0x8B5B, 0x8B5C, *range(0x8B65, 0x8B6B)}
_SAMPLER_2D, _SAMPLER_2D_ARRAY = 0x8B5E, 0x8DC1


def blank_textures(context: moderngl.Context) -> dict[int, Any]:
    """For each type of sampler, what it reads when a pass gives it nothing."""
    return {
        _SAMPLER_2D: context.texture((1, 1), 4, bytes(4)),
        _SAMPLER_2D_ARRAY: context.texture_array((1, 1, 1), 4, bytes(4)),
    }


class Program:
    """Processors share programs, so a draw depends only on what it is given."""

    def __init__(
        self,
        context: moderngl.Context,
        vertex: ShaderText,
        fragment: ShaderText,
        blanks: dict[int, Any],
        flat_inputs: FlatInputs | None = None,
    ) -> None:
        try:
            program = _linked(context, vertex, fragment)
        except moderngl.Error as error:
            raise fragment.error(str(error)) from error
        uniforms = _uniforms_of(program)
        # Just after linking, a uniform holds its initialiser or zero.
        initial = {name: uniform.read() for name, uniform in uniforms.items() if uniform.gl_type not in blanks}
        self.has_flat_inputs = False
        if flat_inputs and (shaders := flat_inputs.rewritten(fragment, uniforms)):
            # A user's shader may declare its uniforms in ways that the rewriting misses. The plain one then serves.
            with contextlib.suppress(moderngl.Error):
                program = _linked(context, *shaders)
                uniforms = {name.removeprefix(GIVEN): uniform for name, uniform in _uniforms_of(program).items()}
                self.has_flat_inputs = True
        samplers = {name: uniform for name, uniform in uniforms.items() if uniform.gl_type in blanks}
        # Each has a unit of its own: samplers of two types on one unit make the draw fail. All start on unit 0.
        self._samplers: list[tuple[str, int, Any]] = []
        for unit, (name, sampler) in enumerate(samplers.items(), 1):
            sampler.write(np.full(sampler.array_length, unit, np.int32).tobytes())
            self._samplers.append((name, unit, blanks[sampler.gl_type]))
        self._uniforms = [(name, uniforms[name], value) for name, value in initial.items() if name in uniforms]
        self._written: dict[str, Any] = {name: uniform.read() for name, uniform, _ in self._uniforms}
        # Vertex shaders make their own corners, so there are no buffers.
        self._vertices = context.vertex_array(program, [])

    def draw(self, uniforms: dict[str, Any], vertices: int) -> None:
        for name, unit, blank in self._samplers:
            given = uniforms.get(name)
            if given is None:
                blank.use(unit)
            elif isinstance(given, Image):
                given.textures[0].use(unit)
            else:
                image, output = given
                image.textures[output].use(unit)
        for name, uniform, initial in self._uniforms:
            value = uniforms.get(name)
            if value is None:
                value = initial
            elif isinstance(value, np.ndarray):
                value = _as_bytes(uniform, value)
            # Most values are those of the last frame, and writing one is slow.
            if value != self._written[name]:
                if isinstance(value, bytes):
                    uniform.write(value)
                else:
                    uniform.value = value
                self._written[name] = value
        self._vertices.render(moderngl.TRIANGLES, vertices=vertices)


def _linked(context: moderngl.Context, vertex: ShaderText, fragment: ShaderText) -> moderngl.Program:
    # moderngl calls back into Python while it links, and crashes if an exception is raised there.
    with interrupts_deferred():
        return context.program(vertex_shader=_ascii(vertex), fragment_shader=_ascii(fragment))


def _uniforms_of(program: moderngl.Program) -> dict[str, Any]:
    return {name: program[name] for name in program if isinstance(program[name], moderngl.Uniform)}


def _as_bytes(uniform: Any, value: Any) -> bytes:
    """NumPy's matrices are row-major and GLSL's column-major. Compilers drop an array's unused tail."""
    ordered = value.swapaxes(-1, -2) if uniform.gl_type in _MATRIX_TYPES else value
    return ordered.astype(np.float32).tobytes()[: uniform.array_length * uniform.element_size]


def _ascii(shader: ShaderText) -> str:
    """Some drivers refuse other characters even in comments."""
    return shader.code.encode("ascii", "replace").decode()
