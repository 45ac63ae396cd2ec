"""One compiled variant of a pass."""

from typing import Any

import moderngl
import numpy as np

from fieldlight.gpu.images import Image
from fieldlight.gpu.shader_source import ShaderText

_MATRIX_TYPES = {0x8B5A, 0x8B5B, 0x8B5C, *range(0x8B65, 0x8B6B)}


class Program:
    def __init__(self, context: moderngl.Context, vertex: ShaderText, fragment: ShaderText) -> None:
        try:
            program = context.program(vertex_shader=_ascii(vertex), fragment_shader=_ascii(fragment))
        except moderngl.Error as error:
            raise fragment.error(str(error)) from error
        members: dict[str, Any] = {name: program[name] for name in program}
        self._uniforms = {name: member for name, member in members.items() if isinstance(member, moderngl.Uniform)}
        # Vertex shaders make their own corners, so there are no buffers.
        self._vertices = context.vertex_array(program, [])
        self._written: dict[str, Any] = {}

    def draw(self, uniforms: dict[str, Any], vertices: int) -> None:
        unit = 0
        for name, uniform in self._uniforms.items():
            value = uniforms.get(name)
            if isinstance(value, Image):
                value = value.output(0)
            if isinstance(value, tuple) and isinstance(value[0], Image):
                value[0].textures[value[1]].use(unit)
                value, unit = unit, unit + 1
            elif isinstance(value, np.ndarray):
                value = _as_bytes(uniform, value)
            # Most values are those of the last frame, and writing one is slow.
            if value is not None and value != self._written.get(name):
                self._written[name] = value
                if isinstance(value, bytes):
                    uniform.write(value)
                else:
                    uniform.value = value
        self._vertices.render(moderngl.TRIANGLES, vertices=vertices)


def _as_bytes(uniform: Any, value: Any) -> bytes:
    """NumPy's matrices are row-major and GLSL's column-major. Compilers drop an array's unused tail."""
    ordered = value.swapaxes(-1, -2) if uniform.gl_type in _MATRIX_TYPES else value
    return ordered.astype(np.float32).tobytes()[: uniform.array_length * uniform.element_size]


def _ascii(shader: ShaderText) -> str:
    """Some drivers refuse other characters even in comments."""
    return shader.code.encode("ascii", "replace").decode()
