"""config/defaults.yaml, with the user's own copy on top."""

from typing import Any

from fieldlight import resources
from fieldlight.settings import options
from fieldlight.settings.document import Node, load_yaml
from fieldlight.settings.options import Option

_FORMAT_VERSION = 1
_OPTIONS = (
    Option("pipeline", options.text),
    Option("display", options.text),
    Option("hotkey_pipelines", options.sequence(options.text, 1, 9)),
    Option("compared_pipelines", options.sequence(options.text, 1, 100)),
    Option("volume", options.integer(0, 100)),
)


def layered_entries(name: str) -> list[dict[str, Node]]:
    """The keys of the shipped file of that name and, if there is one, of the user's."""
    layers = [
        load_yaml(path).entries for path in (resources.CONFIG / name, resources.user_config() / name) if path.is_file()
    ]
    for entries in layers:
        options.check_format_version(entries, _FORMAT_VERSION)
        entries.pop("format_version", None)
    return layers


def is_set_by_user(key: str) -> bool:
    return any(key in entries for entries in layered_entries("defaults.yaml")[1:])


def load_defaults() -> dict[str, Any]:
    merged = {key: node for entries in layered_entries("defaults.yaml") for key, node in entries.items()}
    return options.resolve(merged, _OPTIONS, Node("", "defaults.yaml"))
