"""One compiled variant of a pass."""

from typing import Any

import moderngl
import numpy as np

from fieldlight.gpu.images import Image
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
        self, context: moderngl.Context, vertex: ShaderText, fragment: ShaderText, blanks: dict[int, Any]
    ) -> None:
        try:
            program = context.program(vertex_shader=_ascii(vertex), fragment_shader=_ascii(fragment))
        except moderngl.Error as error:
            raise fragment.error(str(error)) from error
        members: dict[str, Any] = {name: program[name] for name in program}
        uniforms: dict[str, Any] = {name: m for name, m in members.items() if isinstance(m, moderngl.Uniform)}
        samplers = {name: uniform for name, uniform in uniforms.items() if uniform.gl_type in blanks}
        # Each has a unit of its own: samplers of two types on one unit make the draw fail. All start on unit 0.
        self._samplers: list[tuple[str, int, Any]] = []
        for unit, (name, sampler) in enumerate(samplers.items(), 1):
            sampler.write(np.full(sampler.array_length, unit, np.int32).tobytes())
            self._samplers.append((name, unit, blanks[sampler.gl_type]))
        self._uniforms = {name: uniform for name, uniform in uniforms.items() if name not in samplers}
        # Just after linking, a uniform holds its initialiser or zero.
        self._initial = {name: uniform.read() for name, uniform in self._uniforms.items()}
        self._written: dict[str, Any] = dict(self._initial)
        # Vertex shaders make their own corners, so there are no buffers.
        self._vertices = context.vertex_array(program, [])

    def draw(self, uniforms: dict[str, Any], vertices: int) -> None:
        for name, unit, blank in self._samplers:
            given = uniforms.get(name)
            if given is None:
                blank.use(unit)
            else:
                image, output = given.output(0) if isinstance(given, Image) else given
                image.textures[output].use(unit)
        for name, uniform in self._uniforms.items():
            value = uniforms.get(name)
            if value is None:
                value = self._initial[name]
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


def _as_bytes(uniform: Any, value: Any) -> bytes:
    """NumPy's matrices are row-major and GLSL's column-major. Compilers drop an array's unused tail."""
    ordered = value.swapaxes(-1, -2) if uniform.gl_type in _MATRIX_TYPES else value
    return ordered.astype(np.float32).tobytes()[: uniform.array_length * uniform.element_size]


def _ascii(shader: ShaderText) -> str:
    """Some drivers refuse other characters even in comments."""
    return shader.code.encode("ascii", "replace").decode()
