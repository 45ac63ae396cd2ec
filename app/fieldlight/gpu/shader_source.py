"""GLSL files with their includes resolved, and compiler errors mapped back to file and line."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from fieldlight import limits, resources
from fieldlight.errors import FieldlightError
from fieldlight.settings.text import read_text

_INCLUDE = re.compile(r'\s*#\s*include\s+(?:"([^"]+)"|(\w+))')
# Mesa writes 0:12(3), AMD and Apple 0:12:, NVIDIA 0(12).
_LOCATION = re.compile(r"\b0[:(](\d+)\)?(?:\(\d+\))?\s*:\s*(.*)")
# An include needn't name its top folder, so users' shaders don't depend on where a file is kept.
_SHIPPED_FOLDERS = (resources.SHADERS, *sorted(resources.SHADERS.iterdir()))
# Users' shaders may still name engine/ as 0.1.0 did.
_FORMER_FOLDER = re.compile(r"(?<![^/])pipeline/")


@dataclass(frozen=True)
class ShaderText:
    """A shader as it was when read: (file, line number, text) for each line, includes and all."""

    lines: tuple[tuple[str, int, str], ...] = field(repr=False)

    @classmethod
    def read(cls, path: Path, seen: set[Path] | None = None) -> "ShaderText":
        """Each file is included once. It is looked for beside the includer, then among the shipped ones."""
        seen = set() if seen is None else seen
        seen.add(path.resolve())
        lines: list[tuple[str, int, str]] = []
        for number, line in enumerate(read_text(path, limits.SETTINGS_BYTES).split("\n"), 1):
            include = _INCLUDE.match(line)
            if include and include[1]:
                shipped = _FORMER_FOLDER.sub("engine/", include[1])
                places = (path.parent / include[1], *(folder / shipped for folder in _SHIPPED_FOLDERS))
                found = next((place for place in places if place.is_file()), None)
                if found is None:
                    raise FieldlightError(f"{path}:{number}: can't find the included file {include[1]!r}")
                if found.resolve() not in seen:
                    lines += cls.read(found, seen).lines
            elif not line.lstrip().startswith("#version"):
                lines.append((str(path), number, line))
        return cls(tuple(lines))

    def __hash__(self) -> int:
        # Hashed on every draw, so cheaply; equality still compares every line.
        return hash((len(self.lines), self.lines[-1:]))

    @property
    def files(self) -> list[Path]:
        return [Path(name) for name in dict.fromkeys(name for name, _, _ in self.lines)]

    @property
    def code(self) -> str:
        return "\n".join(text for _, _, text in self.lines)

    def specialised(self, defines: Mapping[str, "int | str | ShaderText"]) -> "ShaderText":
        """With the version line and `defines` on top. `#include NAME` takes in the define of that name."""
        header = ["#version 330 core"]
        header += [
            f"#define {k} {v if isinstance(v, str) else int(v)}"
            for k, v in defines.items()
            if not isinstance(v, ShaderText)
        ]
        lines = [("defines", number, text) for number, text in enumerate(header, 1)]
        for line in self.lines:
            include = _INCLUDE.match(line[2])
            inner = defines.get(include[2]) if include else None
            if isinstance(inner, ShaderText):
                included = {name for name, _, _ in self.lines}
                lines += [inner_line for inner_line in inner.lines if inner_line[0] not in included]
            else:
                lines.append(line)
        return ShaderText(tuple(lines))

    def error(self, log: str) -> FieldlightError:
        for match in _LOCATION.finditer(log):
            if "error" in match[0].casefold() or "ERROR" in log:
                name, number, _ = self.lines[min(int(match[1]), len(self.lines)) - 1]
                return FieldlightError(f"{name}:{number}: shader {match[2]}")
        problems = [line for line in log.splitlines() if "error" in line.casefold()]
        own = [str(path) for path in self.files if path.is_file() and resources.SHADERS not in path.parents]
        return FieldlightError(f"{(own or [self.lines[-1][0]])[-1]}: shader {(problems or [log])[-1].strip()}")


@cache
def shipped(name: str) -> ShaderText:
    return ShaderText.read(resources.SHADERS / name)
