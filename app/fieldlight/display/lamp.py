"""Power of a CCFL backlight and its TFT panel, after Cheng and Pedram."""

from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array
from fieldlight.settings import options
from fieldlight.settings.options import Option

LAMP_OPTIONS = (
    Option("linear_slope", options.number(1e-6, 1e3), 0.4991),
    Option("linear_offset", options.number(-1, 1), 0.1113),
    Option("saturated_slope", options.number(1e-6, 1e3), 0.1489),
    Option("saturated_offset", options.number(-1, 1), 0.6119),
    Option("knee", options.number(0, 1), None),
    Option("panel_watts", options.sequence(options.number(-1e3, 1e3), 3, 3), [2.703e-3, 2.821e-4, 2.807e-5]),
)


@dataclass(frozen=True)
class Lamp:
    """Brightness is slope·watts + offset along two lines; the tube saturates at `knee`, or where they cross."""

    linear_slope: float
    linear_offset: float
    saturated_slope: float
    saturated_offset: float
    knee: float | None
    panel_watts: list[float]

    def watts(self, factor: Array | float) -> Array:
        """Lamp power for a backlight factor b in 0..1."""
        linear = (factor - self.linear_offset) / self.linear_slope
        saturated = (factor - self.saturated_offset) / self.saturated_slope
        is_saturated = saturated > linear if self.knee is None else factor > self.knee
        return np.maximum(np.where(is_saturated, saturated, linear), 0)

    def panel_power(self, histogram: Array) -> float:
        """The TFT array's watts: the mean of c0 + c1·x + c2·x², from a count for each LC code x in 0..1."""
        watts = np.polynomial.polynomial.polyval(np.linspace(0, 1, len(histogram)), self.panel_watts)
        return float(np.average(watts, weights=histogram))
