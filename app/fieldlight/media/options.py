"""Checking the user's choices about how an input is read."""

import re
from dataclasses import replace
from typing import Any

from fieldlight import limits
from fieldlight.arrays import Size
from fieldlight.media.colour.coding import MATRICES, PRIMARIES, TRANSFERS
from fieldlight.media.source import InputOptions
from fieldlight.settings import options
from fieldlight.settings.document import Node, node_from
from fieldlight.settings.options import Option

TAG_OPTIONS = (
    Option("transfer", options.choice(*TRANSFERS), None, ", ".join(TRANSFERS)),
    Option("primaries", options.choice(*PRIMARIES), None, ", ".join(PRIMARIES)),
    Option("matrix", options.choice(*MATRICES), None, ", ".join(MATRICES)),
    Option("range", options.choice("limited", "full"), None, "limited, full"),
    Option("rate", options.number(0.01, 1000), None, "frames a second"),
)


def _size(node: Node) -> Size:
    """A side that is left out, as in 480x, is 0."""
    text = "x".join(item.text for item in node.items) if isinstance(node.value, list) else node.text
    if not (one_side := re.fullmatch(r"(\d+) ?[xX×]|[xX×] ?(\d+)", text)):
        return options.size(limits.PICTURE_SIDE)(node)
    side = options.integer(1, limits.PICTURE_SIDE)(replace(node, value=one_side[1] or one_side[2]))
    return Size(side, 0) if one_side[1] else Size(0, side)


def _pan(node: Node) -> tuple[float, float]:
    parts = (
        node.items
        if isinstance(node.value, list)
        else [node_from(part.strip(), "pan") for part in node.text.split(",")]
    )
    if len(parts) != 2:
        raise node.error("give two numbers, the pixels a cycle to the right and down, like 8,0")
    right, down = map(options.number(-limits.PICTURE_SIDE, limits.PICTURE_SIDE), parts)
    return right, down


def input_options(**given: Any) -> InputOptions:
    node = node_from(given, "input")
    sizes = Option("size", _size, None), Option("raw_size", options.size(limits.PICTURE_SIDE), None)
    declared = (*sizes, Option("pan", _pan, None), Option("raw_format", lambda node: node.text, None), *TAG_OPTIONS)
    stored_only = Option("as_first_release", options.switch, None)
    return InputOptions(**options.resolve(node.entries, (*declared, stored_only), node))
