"""Imports a user's modules from text, apart from all others.

Python's own import would keep the first version of a module, trust a .pyc that is as old as its source to the second,
and confuse two pipelines that each have a helper.py.
"""

import builtins
import sys
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

_numbers = count()


class ModuleText(NamedTuple):
    path: Path
    text: bytes
    is_package: bool = False

    def package_of(self, module: str) -> str:
        return module if self.is_package else module.rpartition(".")[0]


def absolute_name(name: str, level: int, package: str) -> str | None:
    """What an import with `level` leading dots means. The user's folder is "", and above it is None."""
    if level == 0:
        return name
    parts = package.split(".") if package else []
    kept = len(parts) - level + 1
    return ".".join(filter(None, [*parts[:kept], name])) if kept >= 0 else None


class PrivateModules:
    def __init__(self, sources: Mapping[str, ModuleText]) -> None:
        self._sources, self._root = sources, f"_fieldlight_own_{next(_numbers)}"
        self._loaded: dict[str, ModuleType] = {}

    def load(self, name: str) -> ModuleType:
        parent_name, _, last = name.rpartition(".")
        parent = self.load(parent_name) if name and name not in self._loaded else None
        if name in self._loaded:
            return self._loaded[name]
        if not self._has(name):
            raise ModuleNotFoundError(f"No module named {name!r}")
        module = self._loaded[name] = ModuleType(f"{self._root}.{name}".rstrip("."))
        sys.modules[module.__name__] = module  # Dataclasses and pickle look there.
        try:
            if name in self._sources:  # A folder needs no __init__.py.
                self._run(module, self._sources[name], name)
        except BaseException:
            del self._loaded[name]
            sys.modules.pop(module.__name__, None)
            raise
        if parent:
            setattr(parent, last, module)
        return module

    def forget(self) -> None:
        for module in self._loaded.values():
            sys.modules.pop(module.__name__, None)

    def _has(self, name: str) -> bool:
        return not name or any(f"{each}.".startswith(f"{name}.") for each in self._sources)

    def _run(self, module: ModuleType, source: ModuleText, own_name: str) -> None:
        def import_(
            name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] | None = (), level: int = 0
        ) -> ModuleType:
            wanted = absolute_name(name, level, source.package_of(own_name))
            if wanted is None:
                raise ImportError("a relative import can't reach above the controller's folder")
            top = wanted.partition(".")[0]
            if level == 0 and not self._has(top):
                return builtins.__import__(name, globals, locals, fromlist or ())
            imported = self.load(wanted)
            for item in fromlist or ():
                if not hasattr(imported, item) and self._has(inner := f"{wanted}.{item}".lstrip(".")):
                    self.load(inner)
            return imported if fromlist else self.load(top)

        vars(module).update(__file__=str(source.path), __builtins__=vars(builtins) | {"__import__": import_})
        exec(compile(source.text, str(source.path), "exec", dont_inherit=True), vars(module))
