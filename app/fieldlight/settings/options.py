"""Declared options: each has a parser, a default and a line of help."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.settings.document import Node, node_from
from fieldlight.wording import counted

Parser = Callable[[Node], Any]
Values = Mapping[str, Any]

REQUIRED = object()
_DECIMAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(rf"({_DECIMAL})(?:\s*/\s*({_DECIMAL})|\s*(%))?")


@dataclass(frozen=True)
class Option:
    name: str
    parse: Parser
    default: Any = REQUIRED
    help: str = ""


def resolve(entries: Mapping[str, Node], options: Sequence[Option], owner: Node) -> dict[str, Any]:
    """Parse every option, with defaults filled in. Unknown keys are errors."""
    names = [option.name for option in options]
    for key, node in entries.items():
        if key not in names:
            raise FieldlightError(f"{node.where}: {unknown_name('option', key, names)}")
    return {option.name: value_of(option, entries, owner) for option in options}


def value_of(option: Option, entries: Mapping[str, Node], owner: Node) -> Any:
    given = entries.get(option.name)
    if option.default is None and (given is None or given.value in ("", "null", "~")):
        return None
    if given is None and option.default is REQUIRED:
        raise owner.error(f"the key '{option.name}' is missing")
    return option.parse(given or node_from(option.default, owner.where, option.name))


def plain(value: Any) -> Any:
    """Resolved values as JSON holds them; they parse back to the same values."""
    if isinstance(value, Size):
        return str(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def text(node: Node) -> str:
    return node.text


@dataclass(frozen=True)
class Number:
    """Parses a number such as 0.5, 1e-3, 1/3 or 6%, within low..high."""

    low: float
    high: float
    is_whole: bool = False

    def __call__(self, node: Node) -> float:
        match = _NUMBER.fullmatch(node.text.replace("−", "-"))
        if not match:
            fix = "Write a decimal point, not a comma" if "," in node.text else "Write it as 0.5, 1e-3 or 1/3"
            raise node.error(f"{node.text[:40]!r} is not a number. {fix}")
        divisor = 100.0 if match[3] else float(match[2] or 1)
        value = float(match[1]) / divisor if divisor else math.nan
        if not self.low <= value <= self.high:
            raise node.error(f"{node.text[:40]} is outside the limits {self.low:g} to {self.high:g}")
        if self.is_whole and value != int(value):
            raise node.error(f"{node.text} is not a whole number")
        return int(value) if self.is_whole else value


def number(low: float, high: float) -> Parser:
    return Number(low, high)


def integer(low: int, high: int) -> Parser:
    return Number(low, high, is_whole=True)


def choice(*names: str) -> Parser:
    def parse(node: Node) -> str:
        wanted = node.text.casefold().replace("color", "colour").replace("_", "-")
        for name in names:
            if name.casefold() == wanted:
                return name
        raise node.error(unknown_name("value", node.text, names))

    return parse


def switch(node: Node) -> bool:
    return choice("true", "false", "yes", "no", "on", "off", "1", "0")(node) in ("true", "yes", "on", "1")


def size(largest: int) -> Parser:
    """WxH, or one number for both."""

    def parse(node: Node) -> Size:
        words = [item.text for item in node.items] if isinstance(node.value, list) else [node.text]
        match = re.fullmatch(r"(\d{1,9})(?:\s*[xX×*]\s*(\d{1,9}))?", "x".join(words))
        if not match:
            raise node.error(f"{'x'.join(words)[:40]!r} is not a size. Write it as across x down, like 16x9")
        result = Size(int(match[1]), int(match[2] or match[1]))
        if min(result) < 1 or max(result) > largest:
            raise node.error(f"{result} is outside the limits 1x1 to {largest}x{largest}")
        return result

    return parse


@dataclass(frozen=True)
class ListOf:
    item: Parser
    shortest: int
    longest: int

    def __call__(self, node: Node) -> list[Any]:
        items, shortest, longest = node.items, self.shortest, self.longest
        if not shortest <= len(items) <= longest:
            wanted = f"{shortest}" if shortest == longest else f"{shortest} to the limit of {longest}"
            raise node.error(f"has {counted(len(items), 'entry', 'entries')}; expected {wanted}")
        return [self.item(entry) for entry in items]


def sequence(item: Parser, shortest: int, longest: int) -> Parser:
    return ListOf(item, shortest, longest)


def section(*options: Option) -> Parser:
    return lambda node: resolve(node.entries, options, node)


def check_format_version(entries: Mapping[str, Node], newest: int) -> None:
    """Check this before the other keys: a newer file's new keys would otherwise look like typos."""
    node = entries.get("format_version")
    if node and integer(1, 10**6)(node) > newest:
        raise node.error(f"format {node.text} is newer than this fieldlight reads ({newest}). Upgrade fieldlight")
