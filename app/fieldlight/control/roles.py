"""The fields that a pipeline can name, and what each is for."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto


class Role(Enum):
    PRIMARY = auto()  # carries what the mixed fields leave of one channel
    MIXED = auto()  # a fixed mixture of the primaries
    CHOSEN = auto()  # a mixture that the controller colours
    BLACK = auto()
    FILTERED = auto()  # the one field of a panel with filters


@dataclass(frozen=True)
class FieldKind:
    name: str
    role: Role
    colour: tuple[int, int, int]  # the R, G and B that it may light
    uses_white_led: bool = False  # for the grey part of its colour

    @property
    def channel(self) -> int:
        """Of a primary: 0, 1 or 2."""
        return self.colour.index(1)


Kinds = tuple[FieldKind, ...]

_WHITE = (1, 1, 1)
PRIMARIES = (
    FieldKind("R", Role.PRIMARY, (1, 0, 0)),
    FieldKind("G", Role.PRIMARY, (0, 1, 0)),
    FieldKind("B", Role.PRIMARY, (0, 0, 1)),
)
FIELD_KINDS = {
    kind.name: kind
    for kind in (
        *PRIMARIES,
        FieldKind("C", Role.MIXED, (0, 1, 1)),
        FieldKind("M", Role.MIXED, (1, 0, 1)),
        FieldKind("Y", Role.MIXED, (1, 1, 0)),
        FieldKind("K", Role.BLACK, (0, 0, 0)),
        FieldKind("W", Role.MIXED, _WHITE),
        FieldKind("Ww", Role.MIXED, _WHITE, uses_white_led=True),
        FieldKind("D", Role.CHOSEN, _WHITE),
        FieldKind("Dw", Role.CHOSEN, _WHITE, uses_white_led=True),
        *(FieldKind(name, Role.CHOSEN, _WHITE) for name in ("D1", "D2", "D3")),
        FieldKind("RGB", Role.FILTERED, _WHITE),
    )
}


def kinds_of(names: Iterable[str]) -> Kinds:
    return tuple(FIELD_KINDS[name] for name in names)


def slots_of(kinds: Kinds, role: Role) -> list[int]:
    """Where in the cycle the fields with that role are."""
    return [slot for slot, kind in enumerate(kinds) if kind.role is role]
