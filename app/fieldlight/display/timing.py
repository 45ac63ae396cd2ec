"""A field's time: addressing the panel, letting the LC settle, and the flash."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.settings import options
from fieldlight.settings.options import Option

_MOST_GROWTH = 60.0
TIMING_OPTIONS = (
    Option("frame_rate", options.number(1, 1000), 60),
    Option("addressing_ms", options.number(0, 100), 0),
    Option("settling_ms", options.number(0, 100), 0),
    Option("flash_ms", options.number(0.001, 1000), 2),
    Option("response_ms", options.number(0, 100), 0),
)


class Carry(NamedTuple):
    """What a slow LC still shows of earlier fields: field f's flash sees (1 − u)·T[f] + u·Σ_k history[k]·T[f − k].

    The share u is `unsettled` in the first row of a strip, and grows by the factor exp(`growth`) to its last.
    """

    history: Array
    unsettled: float
    growth: float = 0.0
    strips: int = 1

    def shares(self, rows: int) -> Array:
        """u for each row of a picture that fills the panel's height."""
        return self.unsettled * np.exp(self.growth * ((np.arange(rows) + 0.5) * self.strips / rows % 1))

    @property
    def is_slow(self) -> bool:
        return self.unsettled * math.exp(self.growth) > 1e-6


@dataclass(frozen=True)
class Timing:
    frame_rate: float
    addressing_ms: float
    settling_ms: float
    flash_ms: float
    response_ms: float  # 10% to 90%
    # The backlight's strips that flash one after another: 1 if it flashes at once, and None if that isn't known.
    strips: int | None = None

    def period_ms(self, fields: int) -> float:
        return 1000 / (self.frame_rate * fields)

    def flash_that_fits_ms(self, fields: int) -> float:
        """The flash, cut to what the field has left. Zero or less if there is no time."""
        return min(self.flash_ms, self.period_ms(fields) - self.addressing_ms / (self.strips or 1) - self.settling_ms)

    def duty(self, fields: int) -> float:
        """The share of its slot for which a field is lit."""
        return self.flash_that_fits_ms(fields) / self.period_ms(fields)

    def left_after(self, ms: float) -> float:
        """The share of a row's earlier state that is left so long after it was written."""
        return math.exp(-ms / self._tau_ms) if self.response_ms else 0.0

    @property
    def half_response_ms(self) -> float:
        """Until the LC is half way to its new state."""
        return self._tau_ms * math.log(2)

    @property
    def _tau_ms(self) -> float:
        return self.response_ms / math.log(9)

    def carry(self, fields: int) -> Carry:
        """The LC relaxes exponentially, and the cycle repeats.

        Rows are written from the top down, and a strip's flash ends as its first row is written again.
        Where the strips aren't known, every row is taken for the middle one.
        """
        if self.response_ms == 0 or fields == 1:
            return Carry(np.eye(1, fields)[0], 0.0)
        tau = self._tau_ms
        flash, period = self.flash_that_fits_ms(fields), self.period_ms(fields)
        history = np.roll(math.exp(-period / tau) ** np.arange(fields), 1)
        writing = self.addressing_ms / (self.strips or 1)
        wait = period - flash - (writing if self.strips else writing / 2)
        last = tau / flash * (self.left_after(wait) - self.left_after(wait + flash))
        # Bounded for single precision. Rows that far from the last have long settled either way.
        growth = min(writing / tau, _MOST_GROWTH) if self.strips else 0.0
        return Carry(history / history.sum(), last * math.exp(-growth), growth, self.strips or 1)
