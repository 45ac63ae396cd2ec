"""The key table: config/keys.yaml with the user's own on top. It is both the configuration and the help."""

from dataclasses import dataclass, replace

from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.settings import options
from fieldlight.settings.defaults import layered_entries
from fieldlight.settings.document import Node
from fieldlight.settings.options import Option

NAMED_KEYS = (
    *("space", "tab", "enter", "esc", "backspace", "delete", "insert", "home", "end"),
    *("left", "right", "up", "down", "page_up", "page_down"),
    *(f"f{number}" for number in range(1, 13)),
)
_MOUSE = ("wheel_up", "wheel_down", "right_click", "double_click")
_SPELLINGS = {"escape": "esc", "return": "enter", "bs": "backspace", "pgup": "page_up", "pgdwn": "page_down"}
_MODIFIERS = ("ctrl", "alt", "shift")


@dataclass(frozen=True)
class Binding:
    action: str
    keys: tuple[str, ...]
    help: str
    group: str  # its heading on the help page
    listed_keys: tuple[str, ...]  # with any that another action took, as a method's key goes by its place

    @property
    def typed_keys(self) -> tuple[str, ...]:
        """The mouse's only if there are no others."""
        return tuple(key for key in self.keys if not key.endswith(_MOUSE)) or self.keys


def key_name(key: str, ctrl: bool = False, alt: bool = False, shift: bool = False) -> str:
    return "".join(f"{name}+" for name, held in zip(_MODIFIERS, (ctrl, alt, shift), strict=True) if held) + key


def _key(node: Node) -> str:
    key, held = node.text.casefold(), set()
    while modifier := next((name for name in _MODIFIERS if key.startswith(f"{name}+") and key != f"{name}+"), None):
        key = key.removeprefix(f"{modifier}+")
        held.add(modifier)
    key = _SPELLINGS.get(key, key if len(key) == 1 else key.replace("-", "_"))
    if len(key) != 1 and key not in (*NAMED_KEYS, *_MOUSE):
        raise node.error(f"{unknown_name('key', node.text, (*NAMED_KEYS, *_MOUSE))}, or one character")
    return key_name(key, *(name in held for name in _MODIFIERS))


_keys = options.sequence(_key, 0, 20)


def load_bindings() -> list[Binding]:
    """A key that the user gives to an action is taken from the action that had it."""
    shipped, *own = layered_entries("keys.yaml")
    table: dict[str, Binding] = {}
    for entries in (shipped, *own):
        claimed: dict[str, str] = {}
        for action, node in entries.items():
            if action not in shipped:
                raise FieldlightError(f"{node.where}: {unknown_name('action', action, shipped)}")
            usual = table.get(action, Binding(action, (), "", "", ()))
            texts = Option("help", options.text, usual.help), Option("group", options.text, usual.group)
            given = node.entries if isinstance(node.value, dict) else {"keys": node}
            values = options.resolve(given, (Option("keys", _keys), *texts), node)
            for key in values["keys"]:
                if claimed.setdefault(key, action) != action:
                    raise node.error(f"the key {key!r} is already given to '{claimed[key]}' in this file")
            keys = tuple(values["keys"])
            table[action] = Binding(action, keys, values["help"], values["group"], keys)
        for action, binding in table.items():
            table[action] = replace(binding, keys=tuple(k for k in binding.keys if claimed.get(k, action) == action))
    return list(table.values())
