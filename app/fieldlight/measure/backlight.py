"""Figures that depend on the LED levels alone."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.fields import Layout

# Rates under which each primary is seen to flicker (C.-H. Chen, chapter 3).
FLICKER_LIMITS_HZ = {"r": 30.0, "g": 50.0, "b": 35.0}
# A flash under this share of the primary's strongest doesn't close a gap.
_FAINT = 0.1


def power_figures(backlight: Array, layout: Layout) -> dict[str, float]:
    display = layout.display
    power = float(backlight.mean(axis=(1, 2), dtype=float).sum(axis=0) @ display.optics.costs)
    figures = {
        "power": power / display.profile["filter_transmission"] if layout.is_filtered else power,
        "power_duty": float(backlight.max(axis=3).mean(dtype=float)),
    }
    if display.lamp:
        figures["lamp_watts"] = float(display.lamp.watts(figures["power_duty"]))
    return figures


def longest_gaps(doses: Array, turns: Array, is_shuffled: bool) -> dict[str, int]:
    """The most fields from one flash of each primary to its next, across cycles and zones.

    doses: (n, 3) light of R, G and B in each field. turns: (n,) whether a field's primary turns with the cycle.
    """
    count = len(doses)
    if turns.any():
        nominal = doses.copy()
        nominal[turns] = np.eye(3)[doses[turns].argmax(axis=1)]
        doses = np.concatenate([np.where(turns[:, None], np.roll(nominal, k, axis=1), nominal) for k in range(3)])
    gaps = {}
    for channel, dose in zip("rgb", doses.T, strict=True):
        lit = np.flatnonzero(dose >= _FAINT * dose.max())
        # In a shuffled order a zone may show it first in one cycle and last in the next.
        gaps[channel] = int(count + lit[-1] - lit[0] if is_shuffled else np.diff(lit, append=lit[0] + len(dose)).max())
    return gaps


def flicker_figures(backlight: Array, layout: Layout) -> dict[str, float]:
    """Each primary's longest gap as a frequency, and `flicker`: 1 if any is under its limit, else 0."""
    levels = backlight.mean(axis=(1, 2), dtype=float)
    gaps = longest_gaps(levels[:, :3] + levels[:, 3:], layout.cycle_shares > 0, layout.order == "shuffled")
    field_rate = layout.display.timing.frame_rate * layout.count
    figures = {f"flicker_{channel}_hz": field_rate / gap for channel, gap in gaps.items()}
    flickers = any(figures[f"flicker_{channel}_hz"] < limit for channel, limit in FLICKER_LIMITS_HZ.items())
    return {"flicker": float(flickers), **figures}
