"""The Python file that a pipeline names, with the modules beside it that it imports. Reading them runs nothing."""

import ast
import re
import sys
import warnings
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.methods.own_code import OwnCode, reported
from fieldlight.methods.private_modules import ModuleText, PrivateModules, absolute_name
from fieldlight.settings.document import Node

_REFERENCE = re.compile(r"(.+\.py)(?:\s*:\s*(.*))?", re.IGNORECASE)


def names_code(node: Node | None) -> bool:
    return node is not None and _REFERENCE.fullmatch(node.text) is not None


@dataclass(frozen=True, eq=False)
class CodeFile:
    """What runs is the text that was read here. So it is what the digest stands for, on another machine too."""

    module: str
    name: str  # of the function or class
    sources: dict[str, ModuleText]  # by module name

    @classmethod
    def read(cls, node: Node, folder: Path) -> "CodeFile":
        found = _REFERENCE.fullmatch(node.text)
        assert found is not None
        path, name = (folder / found[1]).absolute(), found[2] or ""
        if not name.isidentifier():
            raise node.error(f"name the function or class too, as in {found[1]}:levels_for")
        module = path.stem.replace(".", "_")
        try:
            if not path.is_file():
                raise node.error(f"there is no Python file {path}")
            return cls(module, name, _with_siblings(module, path))
        except OSError as error:
            raise node.error(f"can't read {error.filename}: {error.strerror}") from error

    @property
    def files(self) -> tuple[Path, ...]:
        """The named one first."""
        return tuple(source.path for source in self.sources.values())

    @property
    def digest(self) -> str:
        texts = sorted((module, source.text) for module, source in self.sources.items())
        import hashlib  # OpenSSL is slow to load.

        return hashlib.sha256(repr(texts).encode()).hexdigest()

    def load(self) -> OwnCode:
        """Runs the file, afresh each time."""
        modules, path = PrivateModules(self.sources), self.files[0]
        try:
            with reported(f"importing {path.name}", set(map(str, self.files)), str(path)):
                defined = vars(modules.load(self.module))
            if self.name not in defined:
                names = [name for name, value in defined.items() if callable(value)]
                problem = unknown_name("function or class", self.name, names)
                raise FieldlightError(f"{path}: {problem if names else f'it defines no {self.name}'}")
            if not callable(target := defined[self.name]):
                raise FieldlightError(
                    f"{path}: {self.name} is of type {type(target).__name__}, not a function or class"
                )
        except BaseException:
            modules.forget()
            raise
        code = OwnCode(target, self.files)
        weakref.finalize(code, modules.forget)
        return code


def _with_siblings(module: str, path: Path) -> dict[str, ModuleText]:
    sources, unread = {module: ModuleText(path, path.read_bytes())}, [module]
    while unread:
        importer = unread.pop()
        for name in _imported(importer, sources[importer]):
            if name not in sources and (file := _file_of(name, path.parent)):
                sources[name] = ModuleText(file, file.read_bytes(), is_package=file.name == "__init__.py")
                unread.append(name)
    return sources


def _imported(module: str, source: ModuleText) -> Iterator[str]:
    """Each name that its import statements may mean as a module, and the packages around those."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return  # Running it will say where.
    for node in ast.walk(tree):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        if isinstance(node, ast.ImportFrom):
            base = absolute_name(node.module or "", node.level, source.package_of(module))
            names = [f"{base}.{name}".lstrip(".") for name in names] if base is not None else []
        for parts in (name.split(".") for name in names):
            yield from (".".join(parts[:count]) for count in range(1, len(parts) + 1))


def _file_of(module: str, folder: Path) -> Path | None:
    if module in sys.builtin_module_names:
        return None
    stem = folder.joinpath(*module.split("."))
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)
