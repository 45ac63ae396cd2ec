"""Gradient descent on zone levels, with a step that dies away where the picture holds still."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.carrying import carried
from fieldlight.control.cover import widened
from fieldlight.control.roles import PRIMARIES, Kinds, Role, slots_of

_FIRST_STEP = 0.15  # as a share of a level
_HALVED_AFTER = 18
_FROZEN_AT = 48
# Motion keeps a zone's step alive, but never as large as after a cut: that would be seen as pumping.
_YOUNGEST_IN_MOTION = 26
# A wrong colour's slopes are huge, and a longer memory of them would stall the steps that follow.
_SLOPE_MEMORY, _SQUARE_MEMORY = 0.6, 0.7
_HASTIEST_STEP = 0.3
# The primaries keep enough light to make up for this share of a step of the mixed field.
_HEADROOM = 0.7
# The share of a full step that the mixed field takes where it costs nothing.
_GENTLE_STEP = 0.1
# A zone is plain while its lowest cost of late is under the first. That floor rises by the second in each step.
_PLAIN_COST, _COST_RISE = 0.5, 0.03


class Descent:
    """Adam (Kingma and Ba, 2015) on (n, rows, columns, 3) levels, with steps in proportion to them."""

    def __init__(self, levels: Array, kinds: Kinds) -> None:
        self.kinds = kinds
        self.levels = levels.astype(np.float32)
        (self._mixed,) = slots_of(kinds, Role.CHOSEN)
        self._carriers = [kinds.index(primary) if primary in kinds else self._mixed for primary in PRIMARIES]
        # The way towards bright, pure primaries, which can show any colour.
        self._safe_way = np.zeros((len(kinds), 1, 1, 3), np.float32)
        self._safe_way[self._carriers] = -1
        self._safe_way[self._carriers, ..., range(3)] = 1
        self._slopes, self._squares = np.zeros_like(self.levels), np.zeros_like(self.levels)
        self._ages = np.zeros((*levels.shape[1:3], 1), np.float32)
        self._least_costs = np.full_like(self._ages, np.inf)
        self._steps = 0

    @property
    def is_frozen(self) -> bool:
        return bool(self._ages.min() >= _FROZEN_AT)

    def stir(self, motion: Array) -> None:
        """(rows, columns, 1) in 0..1: how far each zone's picture has moved on."""
        self._ages -= motion * np.maximum(self._ages - _YOUNGEST_IN_MOTION, 0)

    def carry(self, travel: Array) -> None:
        """(rows, columns, 2): how many zones right and down each zone's picture has come."""
        state = carried(np.concatenate([self.levels, self._slopes, self._squares]), travel)
        self.levels, self._slopes, self._squares = np.split(state, 3)

    def add_light(self, colours: Array) -> None:
        """(rows, columns, 3): each channel goes to that primary's field, or else to the mixed field."""
        # The mixed field gets the grey part as well, or a white thing that moves in would be a rainbow for many cycles.
        self.levels[self._mixed] += colours.min(axis=-1, keepdims=True)
        for channel, field in enumerate(self._carriers):
            self.levels[field, ..., channel] += colours[..., channel]
        self.levels = self.levels.clip(0, 1)

    def step(self, slopes: Array, costs: Array, haste: Array | None) -> None:
        """Both (rows, columns, 1): `costs` is the mean ΔE around each zone, and `haste` in 0..1 lengthens its step."""
        self._steps += 1
        self._least_costs = np.minimum(costs, self._least_costs + _COST_RISE)
        self._ages = np.minimum(self._ages + 1, _FROZEN_AT)
        self._slopes += (1 - _SLOPE_MEMORY) * (slopes - self._slopes)
        self._squares += (1 - _SQUARE_MEMORY) * (slopes * slopes - self._squares)
        typical = np.sqrt(self._squares / (1 - _SQUARE_MEMORY**self._steps)) + 1e-6
        direction = self._slopes / (1 - _SLOPE_MEMORY**self._steps) / typical
        share = _FIRST_STEP / np.hypot(1, self._ages / _HALVED_AFTER) * (1 - (self._ages / _FROZEN_AT) ** 8)
        headroom = _HEADROOM * share * self.levels[self._mixed]
        if haste is not None:
            # A long step the other way would mend one pixel and ruin many.
            share = np.where(direction * self._safe_way < 0, np.maximum(share, _HASTIEST_STEP * haste), share)
        # An LED that is off must be able to come on, so its field and the mixed field around it lend it a scale.
        brightest = np.maximum(np.maximum(self.levels[..., :1], self.levels[..., 1:2]), self.levels[..., 2:])
        brightest[self._mixed] = widened(brightest[self._mixed], 1)
        scale = self.levels + (0.1 * brightest + (0.01 * brightest[self._mixed] + 1e-3))
        # Where the mixed field already carries the whole picture, a full step could only spoil it.
        mixed = self._mixed
        scale[mixed] *= np.minimum(_GENTLE_STEP + costs, 1)
        # No field makes up for a primary that only the mixed one has, so a long step down would tint a white page.
        is_risky = (self._safe_way[mixed] > 0) & (direction[mixed] > 0) & (self._least_costs < _PLAIN_COST)
        scale[mixed] = np.where(is_risky, _GENTLE_STEP * self.levels[mixed], scale[mixed])
        self.levels = (self.levels - share * scale * direction).clip((self._safe_way > 0) * headroom, 1)
