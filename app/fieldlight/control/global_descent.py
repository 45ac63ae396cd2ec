"""Gradient descent on the dozen levels of one backlight."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.roles import PRIMARIES, Kinds, Role, slots_of

_FIRST_STEP = 0.15  # as a share of a level
_HALVED_AFTER = 16
_SLOPE_MEMORY, _SQUARE_MEMORY = 0.6, 0.8
# A green field may have next to nothing to show. It stays pure, and keeps this share of the mixed field's green, or
# the solve's three primaries would no longer span the colours.
_LEAST_GREEN = 0.05


class GlobalDescent:
    """Adam (Kingma and Ba, 2015) on (n, 1, 1, 3) levels. Its steps are in proportion to them, and shrink with age."""

    FROZEN_AT = 60

    def __init__(self, levels: Array, kinds: Kinds) -> None:
        self.levels, self.kinds = levels.astype(np.float32), kinds
        (mixed,) = slots_of(kinds, Role.CHOSEN)
        self._carriers = [kinds.index(primary) if primary in kinds else mixed for primary in PRIMARIES]
        self._mixed, self._green = mixed, self._carriers[1]
        self._slopes, self._squares = np.zeros_like(self.levels), np.zeros_like(self.levels)
        self._steps = self._age = 0

    @property
    def is_frozen(self) -> bool:
        return self._age >= self.FROZEN_AT

    def stir(self, age: int) -> None:
        self._age = min(self._age, age)

    def add_light(self, colour: Array) -> None:
        """Each channel goes to that primary's field, or else to the mixed field."""
        levels = self.levels.copy()
        levels[self._carriers, 0, 0, range(3)] += colour
        self.levels = levels.clip(0, 1)

    def step(self, slopes: Array, at_age: int | None = None) -> None:
        """With `at_age`, this one step is as long as it was then."""
        age = self._age if at_age is None else at_age
        self._age += 1
        self._steps += 1
        self._slopes += (1 - _SLOPE_MEMORY) * (slopes - self._slopes)
        self._squares += (1 - _SQUARE_MEMORY) * (slopes * slopes - self._squares)
        typical = np.sqrt(self._squares / (1 - _SQUARE_MEMORY**self._steps)) + 1e-6
        direction = self._slopes / (1 - _SLOPE_MEMORY**self._steps) / typical
        share = _FIRST_STEP / (1 + (age / _HALVED_AFTER) ** 2) ** 0.5 * (1 - (age / self.FROZEN_AT) ** 8)
        # An LED that is off must be able to come on, so its field and the brightest field lend it a scale.
        scale = self.levels + 0.1 * self.levels.max(axis=-1, keepdims=True) + (0.01 * self.levels.max() + 1e-3)
        self.levels = (self.levels - share * scale * direction).clip(0, 1)
        if self._green != self._mixed:
            green = self.levels[self._green, 0, 0]
            green[:] = 0, max(green[1], _LEAST_GREEN * self.levels[self._mixed, 0, 0, 1]), 0
