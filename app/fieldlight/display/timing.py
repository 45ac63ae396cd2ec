"""A field's time: addressing the panel, letting the LC settle, and the flash."""

import math
from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array
from fieldlight.settings import options
from fieldlight.settings.options import Option

TIMING_OPTIONS = (
    Option("frame_rate", options.number(1, 1000), 60),
    Option("addressing_ms", options.number(0, 100), 0),
    Option("settling_ms", options.number(0, 100), 0),
    Option("flash_ms", options.number(0.001, 1000), 2),
    Option("response_ms", options.number(0, 100), 0),
)


@dataclass(frozen=True)
class Timing:
    frame_rate: float
    addressing_ms: float
    settling_ms: float
    flash_ms: float
    response_ms: float  # 10% to 90%

    def period_ms(self, fields: int) -> float:
        return 1000 / (self.frame_rate * fields)

    def flash_that_fits_ms(self, fields: int) -> float:
        """The flash, cut to what the field has left. Zero or less if there is no time."""
        return min(self.flash_ms, self.period_ms(fields) - self.addressing_ms - self.settling_ms)

    def carry(self, fields: int) -> Array:
        """Weights c with which the flash of field f sees Σ_k c[k]·T[f − k], the frame repeating.

        The LC relaxes exponentially. Rows are written at different moments; this is the middle one.
        """
        weights = np.eye(1, fields)[0]
        if self.response_ms == 0 or fields == 1:
            return weights
        tau = self.response_ms / math.log(9)
        flash, period = self.flash_that_fits_ms(fields), self.period_ms(fields)
        wait = period - flash - self.addressing_ms / 2
        unsettled = tau / flash * (math.exp(-wait / tau) - math.exp(-(wait + flash) / tau))
        history = math.exp(-period / tau) ** np.arange(fields)
        return (1 - unsettled) * weights + unsettled * np.roll(history / history.sum(), 1)
