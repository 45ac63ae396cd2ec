"""Whether flicker is seen, by elaTCSF (Cai, Bozorgian, Ashraf, Wanat and Mantiuk, 2024)."""

import math
from functools import lru_cache

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.fields import Layout

_TIME_CONSTANT = 0.00292069  # seconds
_POOLING = 3.80022
# In cd/m². Just under this the model's scale of time reaches zero.
_DARKEST = 0.001
# At any luminance and eccentricity the sensitivity falls from here on.
_PAST_THE_PEAK_HZ = 60
_SEARCHED_HZ = np.geomspace(0.5, 2000, 112)
_RINGS, _SAMPLES_A_SIDE = 32, 128


def visibility_figures(
    period: Array, layout: Layout, distance_m: float | None = None, rate: float | None = None
) -> dict[str, float]:
    """period: (cycles, slots) mean luminances until the order comes round, with white at 1.

    rate: cycles a second; the display's by default.
    """
    display, cycles = layout.display, len(period)
    luminance = display.luminance * float(period.sum()) / cycles
    if layout.is_filtered or luminance < _DARKEST:
        return {"flicker_visibility": 0.0, "flicker_free_rate": 0.0}
    degrees, fundamental = display.degrees(distance_m), (rate or display.timing.frame_rate) / cycles
    # The contrasts repeat after one harmonic for each field, so later ones matter only while the sensitivity rises.
    harmonics = np.arange(1, period.size + math.ceil(_PAST_THE_PEAK_HZ / fundamental))
    contrasts = 2 * abs(np.fft.fft(period.ravel()))[harmonics % period.size] / period.sum()
    fused_hz = _fusion_frequencies(contrasts, luminance, degrees)
    return {
        "flicker_visibility": float((contrasts * sensitivity(harmonics * fundamental, luminance, degrees)).max()),
        "flicker_free_rate": float((fused_hz * cycles / harmonics).max()),
    }


def sensitivity(hertz: Array, luminance: float, degrees: tuple[float, float]) -> Array:
    """One over the least contrast that is seen, on a screen of that width and height with a mean of so many cd/m²."""
    eccentricities, weights = _rings(*degrees)
    scaled_hz = ((hertz[:, None] + 2) / (1 + 0.0341811 * eccentricities) - 2) / (
        0.6678 + 0.222269 * math.log10(luminance)
    )
    phase = 2j * np.pi * _TIME_CONSTANT * scaled_hz
    temporal = 154.133 * abs((1 + phase) ** -15 - 0.721095 * (1 + 2.12547 * phase) ** -16)
    return 1.76801 * (1 + 1.62402 / luminance) ** -0.533781 * (temporal**_POOLING @ weights) ** (1 / _POOLING)


def _fusion_frequencies(contrasts: Array, luminance: float, degrees: tuple[float, float]) -> Array:
    """The frequency from which each contrast stays unseen; 0 if it is seen at none."""
    falling_hz = _SEARCHED_HZ[::-1]
    most_from_there = np.maximum.accumulate(sensitivity(falling_hz, luminance, degrees))
    with np.errstate(divide="ignore"):
        return np.exp(np.interp(-np.log(contrasts), np.log(most_from_there), np.log(falling_hz), right=-np.inf))


@lru_cache(maxsize=16)
def _rings(width: float, height: float) -> tuple[Array, Array]:
    """The screen as rings round its centre: their eccentricities in degrees, and their weights in the pooling."""
    along = (np.arange(_SAMPLES_A_SIDE) + 0.5) / _SAMPLES_A_SIDE / 2
    eccentricities = np.hypot(width * along, height * along[:, None]).ravel()
    weights = 10 ** (-0.0330933 * _POOLING * eccentricities) * width * height / eccentricities.size / 6.52801
    rings = np.unique((_RINGS * eccentricities / math.hypot(width / 2, height / 2)).astype(int), return_inverse=True)[1]
    totals = np.bincount(rings, weights)
    return np.bincount(rings, weights * eccentricities) / totals, totals
