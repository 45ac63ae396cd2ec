"""What a pass is given."""

from dataclasses import dataclass, field
from typing import Any

from fieldlight.gpu.shader_source import ShaderText


@dataclass(slots=True)
class Inputs:
    """`defines` pick a variant of the program. `uniforms` are numbers, arrays and images. Never changed."""

    uniforms: dict[str, Any] = field(default_factory=dict)
    defines: dict[str, int | str | ShaderText] = field(default_factory=dict)

    def __or__(self, other: "Inputs") -> "Inputs":
        return Inputs(self.uniforms | other.uniforms, self.defines | other.defines)
