"""Handing a pass its uniforms through the vertex shader, which saves llvmpipe a tenth of its work.

llvmpipe gathers each number of a uniform anew for every fragment, but reads a flat input with one instruction.
The values are the same, and so are the results.
"""

import re
from ctypes import c_char_p, c_int, c_uint, c_void_p, create_string_buffer
from typing import Any

from fieldlight.gpu.calls import AddressOf, gl_function
from fieldlight.gpu.shader_source import ShaderText, shipped

GIVEN = "given_"  # before a uniform's name, in the vertex shader

# llvmpipe has 32 vectors between the stages, and its linker can crash when asked for more.
_MOST_VECTORS = 28
_LONGEST_NAME = 256
_QUALIFIER = re.compile(r"\buniform\s+(?=(float|int|i?vec\d|mat[\dx]+)\b)")
_TYPE_NAMES = {
    0x1404: "int",
    0x1406: "float",
    **dict(enumerate(("vec2", "vec3", "vec4", "ivec2", "ivec3", "ivec4"), 0x8B50)),
    **dict(enumerate(("mat2", "mat3", "mat4"), 0x8B5A)),
    **dict(enumerate(("mat2x3", "mat2x4", "mat3x2", "mat3x4", "mat4x2", "mat4x3"), 0x8B65)),
}


class FlatInputs:
    def __init__(self, address_of: AddressOf) -> None:
        self._name = gl_function(address_of, "glGetActiveUniformName", None, c_uint, c_uint, c_int, c_void_p, c_char_p)

    def rewritten(self, fragment: ShaderText, uniforms: dict[str, Any]) -> tuple[ShaderText, ShaderText] | None:
        """Vertex and fragment shader for a pass with these active uniforms, or None if it has none or too many."""
        handed, taken, vectors = [], [], 0
        for index, (name, uniform) in enumerate(uniforms.items()):
            if uniform.gl_type not in _TYPE_NAMES:
                continue
            type_name = _TYPE_NAMES[uniform.gl_type]
            vectors += uniform.array_length * (int(type_name[3]) if type_name.startswith("mat") else 1)
            handed.append(f"HANDED({type_name}, {name}, {uniform.array_length})")
            if self._is_array(uniform.program_obj, index):
                taken += [f"TAKE_ELEMENT({name}, {element})" for element in range(uniform.array_length)]
            else:
                taken.append(f"TAKE({name})")
        if not 0 < vectors <= _MOST_VECTORS:
            return None
        after_version = fragment.lines[1:]
        body = ShaderText(tuple((file, number, _QUALIFIER.sub("", text)) for file, number, text in after_version))
        lists = {"ALL_HANDED": " ".join(handed), "ALL_TAKEN": " ".join(taken)}
        return (
            shipped("gpu/cover_and_hand_on.vert").specialised(lists),
            shipped("gpu/take_handed.frag").specialised({**lists, "PASS": body}),
        )

    def _is_array(self, program: int, index: int) -> bool:
        """moderngl doesn't tell an array of one from a single value."""
        name = create_string_buffer(_LONGEST_NAME)
        self._name(program, index, _LONGEST_NAME, None, name)
        return name.value.endswith(b"]")
