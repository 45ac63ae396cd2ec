"""Field colours, and the orders in which they can be shown."""

import numpy as np

from fieldlight.arrays import Array

PRIMARIES = ("R", "G", "B")
# Levels of the R, G, B and W LEDs. A D field is white until its controller colours it, and in a field
# whose name ends in w the white LED takes over the grey part.
FIELD_COLOURS = {
    "R": (1, 0, 0, 0),
    "G": (0, 1, 0, 0),
    "B": (0, 0, 1, 0),
    "C": (0, 1, 1, 0),
    "M": (1, 0, 1, 0),
    "Y": (1, 1, 0, 0),
    "K": (0, 0, 0, 0),
    **dict.fromkeys(("W", "Ww", "D", "Dw", "D1", "D2", "D3", "RGB"), (1, 1, 1, 0)),
}
ORDERS = ("fixed", "turning", "shuffled")


def uses_white_led(name: str) -> bool:
    return name.endswith("w")


def with_white_led(names: tuple[str, ...], levels: Array) -> Array:
    levels = levels.copy()
    for index, name in enumerate(names):
        if uses_white_led(name):
            grey = levels[index, ..., :3].min(axis=-1, keepdims=True)
            levels[index] += grey * (-1, -1, -1, 1)
    return levels


def turned(names: tuple[str, ...], frame: int) -> tuple[str, ...]:
    """Each frame, every primary gives its place to the next: RGB, GBR, BRG."""
    return tuple(PRIMARIES[(PRIMARIES.index(n) + frame) % 3] if n in PRIMARIES else n for n in names)


def in_order(order: str, names: tuple[str, ...], levels: Array, frame: int, seed: int) -> tuple[tuple[str, ...], Array]:
    """The names and (n, rows, columns, 4) levels that this frame shows."""
    if order == "fixed":
        return names, levels
    slots = [index for index, name in enumerate(names) if name in PRIMARIES]
    levels = levels.copy()
    if order == "turning":
        levels[slots, ..., :3] = np.roll(levels[slots, ..., :3], frame, axis=-1)
        return turned(names, frame), levels
    draws = np.random.default_rng([seed, frame]).random((len(slots), *levels.shape[1:3], 1))
    levels[slots] = np.take_along_axis(levels[slots], draws.argsort(axis=0), axis=0)
    return names, levels
