"""The orders in which fields can be shown, and which LEDs light them."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.roles import PRIMARIES, Kinds, Role, slots_of

ORDERS = ("fixed", "turning", "shuffled")
# Cycles after which a turning order comes round.
TURNS = 3


def with_white_led(kinds: Kinds, levels: Array) -> Array:
    levels = levels.copy()
    for slot, kind in enumerate(kinds):
        if kind.uses_white_led:
            grey = levels[slot, ..., :3].min(axis=-1, keepdims=True)
            levels[slot] += grey * (-1, -1, -1, 1)
    return levels


def turned(kinds: Kinds, cycle: int) -> Kinds:
    """Each cycle, every primary gives its place to the next: RGB, GBR, BRG."""
    return tuple(PRIMARIES[(kind.channel + cycle) % 3] if kind.role is Role.PRIMARY else kind for kind in kinds)


def phase_of(order: str, cycle: int) -> int:
    """Cycles of one phase have the same order."""
    return {"fixed": 0, "turning": cycle % TURNS}.get(order, cycle)


def in_order(order: str, kinds: Kinds, levels: Array, cycle: int, seed: int) -> tuple[Kinds, Array]:
    """The fields and (n, rows, columns, 4) levels that this cycle shows."""
    if order == "fixed":
        return kinds, levels
    slots, levels = slots_of(kinds, Role.PRIMARY), levels.copy()
    if order == "turning":
        levels[slots, ..., :3] = np.roll(levels[slots, ..., :3], cycle, axis=-1)
        return turned(kinds, cycle), levels
    draws = np.random.default_rng([seed, cycle]).random((len(slots), *levels.shape[1:3], 1))
    levels[slots] = np.take_along_axis(levels[slots], draws.argsort(axis=0), axis=0)
    return kinds, levels
