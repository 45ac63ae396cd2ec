"""Zone levels that give every pixel the light it needs, when zones share their light."""

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.display.spread import Spread, Spreader

# Half a code at the top of an 8-bit sRGB curve.
_SHORTFALL_ALLOWED = 0.004
_REACHES = (0, 0, 0, 1, 1, 2, 3, 6)


def block_peaks(cells: Array, per_zone: int) -> Array:
    """(rows·k, columns·k, channels) to (rows, columns, channels)."""
    tall = cells.reshape(-1, per_zone, *cells.shape[1:]).max(axis=1)
    return np.maximum.reduce([tall[:, offset::per_zone] for offset in range(per_zone)])


def widened(values: Array, reach: int) -> Array:
    """The largest value within `reach` rows and columns of each."""
    for _ in range(reach):
        for _axis in range(2):
            grown = values.copy()
            np.maximum(grown[1:], values[:-1], out=grown[1:])
            np.maximum(grown[:-1], values[1:], out=grown[:-1])
            values = grown.swapaxes(0, 1)
    return values


def _corner_peaks(values: Array) -> Array:
    """The largest of each 2×2 neighbourhood: one row and one column fewer."""
    tall = np.maximum(values[1:], values[:-1])
    return np.maximum(tall[:, 1:], tall[:, :-1])


class Cover:
    """Takes the need in each of `cells`, which divide the zones evenly."""

    def __init__(self, spread: Spread, zones: Size) -> None:
        self._per_zone = max(2, min(8, 72 // max(zones))) if spread.overlaps and zones.area > 1 else 1
        self.cells = zones.times(self._per_zone)
        across, down = (np.linspace(0, 1, count + 1) for count in self.cells)
        self._at_corners = Spreader(spread, zones, across, down) if self._per_zone > 1 else None

    def levels(self, need: Array, at_least: Array | None = None) -> Array:
        """(rows, columns, channels) levels in 0..1 whose light at all cell corners meets `need`."""
        need = need.clip(0, 1).astype(np.float32)
        levels = block_peaks(need, self._per_zone) if at_least is None else at_least.astype(np.float32)
        if self._at_corners is None:
            return np.maximum(levels, need)
        wanted = _corner_peaks(np.pad(need, ((1, 1), (1, 1), (0, 0)))) * (1 - _SHORTFALL_ALLOWED)
        # Moving every zone a share s of the way to 1 moves the light by the same share. So raise the
        # nearest zones by the share that is missing, then wider circles, and at last all of them.
        for reach in (*_REACHES, None):
            light = self._at_corners(levels)
            missing = np.maximum(wanted - light, 0) / np.maximum(1 - light, 1e-6)
            if missing.max() < 1e-4:
                break
            if reach is None:
                share = missing.max(axis=(0, 1))
            else:
                share = widened(block_peaks(_corner_peaks(missing), self._per_zone), reach)
            levels = levels + np.minimum(share * (1 if reach is None else 1.5), 1) * (1 - levels)
        return levels
