"""A pipeline's YAML file, read and checked: which fields, controller, spread, solve and dimming."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fieldlight import limits, resources
from fieldlight.arrays import Size
from fieldlight.control.dimming import DIMMING_OPTIONS
from fieldlight.control.interface import Controller
from fieldlight.control.own_function import OwnFunction
from fieldlight.control.registry import CONTROLLERS
from fieldlight.control.roles import FIELD_KINDS
from fieldlight.control.sequence import ORDERS
from fieldlight.display.spread import SPREAD_OPTIONS
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.gpu.shader_source import ShaderText
from fieldlight.methods.code_file import CodeFile, names_code
from fieldlight.methods.own_code import GivenCode, name_of
from fieldlight.methods.rules import objection
from fieldlight.settings import options
from fieldlight.settings.document import Node, load_yaml, node_from, normal_key
from fieldlight.settings.options import Option

FORMAT_VERSION = 1
_LONGEST_ANCESTRY = 8
_SOLVES = resources.SHADERS / "engine" / "solves"
_any_number = options.number(-1e9, 1e9)


def _controller_name(node: Node) -> str:
    try:
        return node.text if names_code(node) else options.choice(*CONTROLLERS)(node)
    except FieldlightError as error:
        raise FieldlightError(f"{error}, or your own, as in my.py:levels_for") from error


_CONTROLLER = Option("controller", _controller_name, "fixed", "what decides the backlight")
# What a reader of recorded fields needs to know of the method that made them.
LAYOUT_OPTIONS = (
    Option("fields", options.sequence(options.choice(*FIELD_KINDS), 1, limits.FIELDS), help="in the order shown"),
    Option(
        "levels", options.sequence(options.number(0, 1), 1, limits.FIELDS), None, "each field's level; 1 by default"
    ),
    Option("order", options.choice(*ORDERS), "fixed", "how the primaries change places from cycle to cycle"),
    Option("seed", options.integer(0, 2**32), 0, "of the shuffled order"),
    *SPREAD_OPTIONS,
)
COMMON_OPTIONS = (
    Option("format_version", options.integer(1, FORMAT_VERSION), FORMAT_VERSION),
    Option("name", options.text, "", "the file's name by default"),
    Option("summary", options.text, "", "one line for lists"),
    *LAYOUT_OPTIONS,
    Option("zones", options.size(limits.ZONES_PER_SIDE), "1x1", "backlight zones, across x down"),
    _CONTROLLER,
    Option("solve", options.text, "peel", "a shipped solve, or your own GLSL file"),
    Option("threshold", options.number(0, 1), 1, "the most light that a mixed field may give"),
    Option(
        "compensation", options.choice("intensity", "colour"), "intensity", "colour solves through the display's model"
    ),
    *DIMMING_OPTIONS,
    Option("motion", options.switch, False, "draw each field ahead along the picture's motion"),
    Option("dither", options.switch, False, "ordered dither of the LC codes"),
    Option(
        "uniforms", lambda node: {k: _any_number(v) for k, v in node.entries.items()}, {}, "numbers for your own solve"
    ),
)
_COMMON = {option.name for option in COMMON_OPTIONS}


@dataclass(frozen=True, eq=False)
class Method:
    options: dict[str, Any]
    solve: ShaderText
    files: list[Path]  # everything that it was read from
    has_own_solve: bool
    own_keys: frozenset[str] = frozenset()  # those that the user has set, in a file or otherwise
    code: GivenCode | CodeFile | None = None  # a controller in Python
    # These are set as it is put on a display's own backlight.
    is_placed: bool = False
    groups: Size | None = None  # of zones that share their levels
    note: str = ""

    @property
    def name(self) -> str:
        return self.options["name"]

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(self.options["fields"])

    @property
    def controller(self) -> type[Controller]:
        return OwnFunction if self.code else CONTROLLERS[self.options["controller"]]

    @property
    def own_names(self) -> set[str]:
        """Of the user's uniforms and parameters. `--set` reaches these before anything else of the same name."""
        return {*self.options["uniforms"], *self.options.get("parameters", ())}

    def resolved(self) -> dict[str, Any]:
        """Everything that decides the result, as JSON holds it."""
        source = {"solve_source": self.solve.code} if self.has_own_solve else {}
        source |= {"controller_sha256": self.code.digest} if isinstance(self.code, CodeFile) else {}
        return options.plain(self.options | ({"groups": self.groups} if self.groups else {})) | source


def load_method(
    name: str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    function: Callable[..., Any] | None = None,
) -> Method:
    """`function` takes the place of the pipeline's controller. No Python file is run here: an engine does that."""
    path = resources.find_yaml("pipeline", name, resources.PIPELINES)
    entries, files, folders = _inherited(path, 0)
    owner = Node("", f"{path}:1")
    entries.setdefault("name", node_from(path.stem, owner.where))
    code: GivenCode | CodeFile | None = None if function is None else GivenCode(function)
    if code:
        _drop_controller_options(entries)
        entries.pop("controller", None)
    inherited = dict(entries)
    for key, value in (overrides or {}).items():
        _override(entries, normal_key(key), node_from(value, f"pipeline {path.stem}", normal_key(key)))
    folders = {key: folder for key, folder in folders.items() if entries.get(key) is inherited.get(key)}
    if code is None and names_code(entries.get("controller")):
        code = CodeFile.read(entries["controller"], folders.get("controller", Path()))
        if not names_code(inherited.get("controller")):
            entries = {key: node for key, node in entries.items() if key in _COMMON or node is not inherited.get(key)}
    controller = OwnFunction if code else CONTROLLERS[options.value_of(_CONTROLLER, entries, owner)]
    values = options.resolve(entries, (*COMMON_OPTIONS, *controller.OPTIONS), owner)
    if function is not None:
        values["controller"] = name_of(function)
    solve_path = _find_solve(entries.get("solve") or node_from("peel", owner.where), folders.get("solve", Path()))
    has_own_solve = solve_path.parent != _SOLVES
    if not has_own_solve:
        values["solve"] = solve_path.stem
    if problem := controller.objection(values) or objection(values, controller):
        raise entries.get(problem[0], Node("", owner.where, problem[0])).error(problem[1])
    solve = ShaderText.read(solve_path)
    if has_own_solve:
        _check_own_solve(solve, solve_path, entries.get("uniforms"))
    own_keys = frozenset(key for key, node in entries.items() if not node.where.startswith(str(resources.PIPELINES)))
    files += code.files if isinstance(code, CodeFile) else ()
    return Method(values, solve, [*files, *solve.files], has_own_solve, own_keys, code)


def _inherited(path: Path, depth: int) -> tuple[dict[str, Node], list[Path], dict[str, Path]]:
    """The file's keys over those of the file it extends, all the files, and the folder each key is relative to."""
    entries = load_yaml(path).entries
    options.check_format_version(entries, FORMAT_VERSION)
    parent = entries.pop("extends", None)
    own_folders = dict.fromkeys(entries, path.parent)
    if parent is None:
        return entries, [path], own_folders
    if depth >= _LONGEST_ANCESTRY:
        raise parent.error(f"more than {_LONGEST_ANCESTRY} files extend each other; is there a circle?")
    try:
        parent_path = resources.find_yaml("pipeline", parent.text, resources.PIPELINES, path.parent)
    except ValueError as error:
        raise parent.error(str(error)) from error
    inherited, files, folders = _inherited(parent_path, depth + 1)
    inherited.pop("name", None)
    if "controller" in entries:
        _drop_controller_options(inherited)
    return inherited | entries, [path, *files], folders | own_folders


def _drop_controller_options(entries: dict[str, Node]) -> None:
    for key in entries.keys() - _COMMON:
        del entries[key]


def _override(entries: dict[str, Node], key: str, value: Node) -> None:
    sections = [entries[name] for name in ("uniforms", "parameters") if name in entries]
    holders = [section for section in sections if key in section.entries]
    for section in holders:
        entries[section.key] = Node(section.entries | {key: value}, section.where, section.key)
    if not holders:
        entries[key] = value


def _find_solve(node: Node, folder: Path) -> Path:
    shipped = sorted(path.stem for path in _SOLVES.glob("*.glsl"))
    if node.text.casefold() in shipped:
        return _SOLVES / f"{node.text.casefold()}.glsl"
    if (folder / node.text).is_file():
        return folder / node.text
    if Path(node.text).suffix:
        raise node.error(f"there is no shader file {folder / node.text}")
    raise node.error(f"{unknown_name('solve', node.text, shipped)}, or the path of a GLSL file")


def _check_own_solve(solve: ShaderText, path: Path, uniforms: Node | None) -> None:
    if not re.search(r"\bvoid\s+solve\s*\(", solve.code):
        signature = "void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS])"
        raise Node("", f"{path}:1").error(f"the shader must define {signature}")
    declared = re.findall(r"\w+", " ".join(re.findall(r"\buniform\s+float\s+([^;]+);", solve.code)))
    for name, node in (uniforms.entries if uniforms else {}).items():
        if name not in declared:
            raise node.error(f"{path.name} has no 'uniform float {name}'; {unknown_name('uniform', name, declared)}")
