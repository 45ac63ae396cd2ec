"""YAML as plain text values that remember their line.

Scalars stay text until an option parses them, so YAML's guesses (`Y` as true, `1e-3` as a string,
`010` as eight) never apply, and no tag can build an object.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from fieldlight import limits
from fieldlight.errors import FieldlightError
from fieldlight.settings.text import read_text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | dict[str, Node]"
    where: str
    key: str = ""

    def error(self, problem: str) -> FieldlightError:
        return FieldlightError(f"{self.where}: {self.key + ': ' if self.key else ''}{problem}")

    @property
    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error("expected a single value, not a list or a mapping")
        return self.value.strip()

    @property
    def items(self) -> "list[Node]":
        """A YAML list, or words on one line."""
        if isinstance(self.value, dict):
            raise self.error("expected a list, not a mapping")
        if isinstance(self.value, str):
            return [replace(self, value=word) for word in self.value.replace(", ", " ").split()]
        return [replace(item, key=self.key) for item in self.value]

    @property
    def entries(self) -> "dict[str, Node]":
        if self.value == "":
            return {}
        if not isinstance(self.value, dict):
            raise self.error("expected 'key: value' lines")
        return dict(self.value)


def normal_key(key: str) -> str:
    return key.strip().casefold().replace("-", "_").replace(" ", "_")


def node_from(value: Any, where: str, key: str = "") -> Node:
    """Wrap values that come from Python, JSON or the command line."""
    if isinstance(value, np.ndarray) and value.ndim:
        value = list(value)  # Not tolist(), which would print a float32 0.3 as 0.30000001192092896.
    if isinstance(value, Mapping):
        keyed = {normal_key(str(name)): item for name, item in value.items()}
        return Node({name: node_from(item, where, name) for name, item in keyed.items()}, where, key)
    if isinstance(value, list | tuple):
        return Node([node_from(item, where, key) for item in value], where, key)
    return Node("" if value is None else str(value), where, key)


def load_yaml(path: Path) -> Node:
    text = read_text(path, limits.SETTINGS_BYTES)
    try:
        return _Composer(yaml.parse(text, Loader=_LOADER), path).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        if mark and "\t" in "".join(text.split("\n")[line - 1 : line])[: mark.column + 1]:
            raise FieldlightError(f"{path}:{line}: YAML doesn't allow a tab here. Indent with spaces") from error
        began = f" (in what starts on line {error.context_mark.line + 1})" if error.context_mark else ""
        raise FieldlightError(f"{path}:{line}: not valid YAML: {error.problem}{began}") from error
    except yaml.YAMLError as error:
        raise FieldlightError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from error


class _Composer:
    """Builds nodes from parser events, and stops as soon as a limit is passed."""

    def __init__(self, events: Iterator[Any], path: Path) -> None:
        self._events = events
        self._path = path
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0
        self._aliases = 0

    def document(self) -> Node:
        found = [self._node(event, 0) for event in self._events if isinstance(event, yaml.NodeEvent)]
        found = [node for node in found if node.value != ""]
        if len(found) > 1:
            raise found[1].error("a second YAML document starts here. Keep one in a file")
        return found[0] if found else Node("", f"{self._path}:1")

    def _node(self, event: Any, depth: int) -> Node:
        here = Node("", f"{self._path}:{event.start_mark.line + 1}")
        if depth > limits.YAML_DEPTH:
            raise here.error(f"nested deeper than the limit of {limits.YAML_DEPTH}")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), here)
        if event.tag:
            raise here.error(f"the YAML tag {event.tag!r} is not allowed. Write a plain value")
        values_before = self._values
        self._count(1, here)
        if isinstance(event, yaml.ScalarEvent):
            node = replace(here, value=event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = replace(here, value=list(self._children(depth)))
        else:
            node = replace(here, value=self._entries(depth))
        if event.anchor:
            self._anchors[event.anchor] = node, self._values - values_before
        return node

    def _children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield self._node(event, depth + 1)

    def _entries(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        children = self._children(depth)
        for key_node in children:
            key = normal_key(key_node.text)
            if key in entries:
                raise key_node.error(f"duplicate key {key!r}, first given at {entries[key].where}. Keep one")
            entries[key] = replace(next(children), key=key, where=key_node.where)
        merged = entries.pop("<<").entries if "<<" in entries else {}
        return merged | entries

    def _alias(self, anchor: str, here: Node) -> Node:
        self._aliases += 1
        if self._aliases > limits.YAML_ALIASES:
            raise here.error(f"more than the limit of {limits.YAML_ALIASES} aliases")
        if anchor not in self._anchors:
            raise here.error(f"the alias *{anchor} has no finished anchor before it")
        node, size = self._anchors[anchor]
        self._count(size, here)
        return node

    def _count(self, values: int, here: Node) -> None:
        self._values += values
        if self._values > limits.YAML_VALUES:
            raise here.error(f"more than the limit of {limits.YAML_VALUES} values, with aliases expanded")
