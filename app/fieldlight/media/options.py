"""Checking the user's choices about how an input is read."""

from typing import Any

from fieldlight import limits
from fieldlight.media.coding import MATRICES, PRIMARIES, TRANSFERS
from fieldlight.media.source import InputOptions
from fieldlight.settings import options
from fieldlight.settings.document import node_from
from fieldlight.settings.options import Option

TAG_OPTIONS = (
    Option("transfer", options.choice(*TRANSFERS), None, ", ".join(TRANSFERS)),
    Option("primaries", options.choice(*PRIMARIES), None, ", ".join(PRIMARIES)),
    Option("matrix", options.choice(*MATRICES), None, ", ".join(MATRICES)),
    Option("range", options.choice("limited", "full"), None, "limited, full"),
    Option("rate", options.number(0.01, 1000), None, "frames a second"),
)


def input_options(**given: Any) -> InputOptions:
    node = node_from(given, "input")
    declared = (Option("size", options.size(limits.PICTURE_SIDE), None), *TAG_OPTIONS)
    return InputOptions(**options.resolve(node.entries, declared, node))
