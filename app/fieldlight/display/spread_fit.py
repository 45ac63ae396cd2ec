"""A radial spread from a photograph of one lit zone. The photograph is linear, and cropped to the panel's edges."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage
from scipy.optimize import least_squares
from scipy.signal import savgol_filter

from fieldlight.arrays import Array, Size
from fieldlight.display.spread import Spread
from fieldlight.display.spread_table import CORNER, DIMMEST_CORNER
from fieldlight.errors import FieldlightError

_FEWEST_PIXELS_PER_ZONE, _MOST_PIXELS_PER_ZONE = 6, 60
_CELLS_PER_ZONE = 4
_FIRST_STEP, _STEP_GROWTH = 0.1, 0.06  # between radii, in zone pitches
_FEWEST_IN_A_RING = 8
_SATURATED = 0.999
# The tail starts where the light has fallen to this share of the peak.
TAIL = 0.03
_DARK = 1e-5
_FAR_OFF, _WORST_FIT = 0.03, 0.1
_POINTS_KEPT = 2000


@dataclass(frozen=True, eq=False)
class SpreadFit:
    table: dict[str, list[float]]
    points: Array  # (n, 2): measured radii and light, on the table's scales
    # Shares of the peak. A photograph's errors are those of cells of a quarter of a zone.
    rms_error: float
    largest_error: float
    black_level: float = 0.0
    warnings: tuple[str, ...] = ()


def fit_spread(photograph: Array, zones: Size) -> SpreadFit:
    """`photograph` is (h, w) luminance, with 1 at the camera's limit."""
    per_zone = min(photograph.shape[1] / zones.width, photograph.shape[0] / zones.height)
    if per_zone < _FEWEST_PIXELS_PER_ZONE:
        raise FieldlightError(
            f"a zone is only {per_zone:.1f} pixels wide, and a fit needs {_FEWEST_PIXELS_PER_ZONE}. Check --zones"
        )
    step = int(np.ceil(per_zone / _MOST_PIXELS_PER_ZONE))
    down, across = (((np.arange(n) + 0.5) * z / n)[::step] for n, z in zip(photograph.shape, zones[::-1], strict=True))
    light = photograph[::step, ::step].astype(float)
    x, y = _centre(ndimage.gaussian_filter(light, per_zone / step / 8), across, down)
    distance = np.hypot(down[:, None] - y, across - x)
    if np.median(light[distance < 0.3]) >= _SATURATED:
        raise FieldlightError("the lit zone is overexposed, which flattens its peak. Take it with less exposure")
    # A bare zone gives w. A panel that is evened out at its edges gives w / Σw, as the model does.
    fits = [_fitted(light, distance, zones, np.ones_like(light))]
    for _ in range(2):
        fits.append(_fitted(light, distance, zones, _all_lit(fits[-1].table, zones, across, down)))
    best = min(fits[0], fits[-1], key=lambda fit: fit.rms_error)
    if best.rms_error > _WORST_FIT:
        raise FieldlightError(
            f"this is not one round spot of light: the best fit is off by {best.rms_error:.0%} of the peak. "
            "Light one zone near the middle, and crop to the panel's edges"
        )
    if best.rms_error > _FAR_OFF:
        warning = (
            f"the fit is far off, by {best.rms_error:.1%} of the peak: the spot isn't round in zone pitches. "
            "Check --zones, photograph the panel square on, and crop to its edges"
        )
        return replace(best, warnings=(warning,))
    return best


def _centre(blurred: Array, across: Array, down: Array) -> tuple[float, float]:
    floor = blurred.min()
    if blurred.max() < 2 * floor + 0.01:
        raise FieldlightError("no lit zone stands out. Light one zone near the middle, in a dark room")
    top = np.maximum(blurred - floor - 0.7 * (blurred.max() - floor), 0)
    return float(top.sum(axis=0) @ across / top.sum()), float(top.sum(axis=1) @ down / top.sum())


def _fitted(light: Array, distance: Array, zones: Size, evened_by: Array) -> SpreadFit:
    radius, medians = _ring_medians(light, distance)
    black = _black_level(radius, medians)
    radius, weights = _ring_medians((light - black) * evened_by, distance)
    # Mirrored, so that the smoothing knows that the curve is flat at the centre.
    weights = savgol_filter(np.concatenate([weights[:0:-1], weights]), 5, 3, mode="nearest")[len(weights) - 1 :]
    peak = weights.max()
    weights = np.maximum(weights / peak, 0)
    tail = np.argmax(weights < TAIL) or len(weights)
    weights[tail:] = np.minimum.accumulate(weights[tail:])  # What rises again out there is noise.
    if np.interp(CORNER, radius, weights) <= DIMMEST_CORNER:
        raise FieldlightError("the light doesn't reach the zone's corners. Check --zones, or write 'spread: block'")
    end = np.argmax(weights < _DARK) or len(weights)
    table = {"radius": radius[: end + 1].round(3).tolist(), "light": [float(f"{w:.4g}") for w in weights[: end + 1]]}
    model = spread_of(table).weight(distance) / evened_by
    errors = _cell_means((light - black) / peak - model, zones.times(_CELLS_PER_ZONE)) / model.max()
    near = _cell_means(model, zones.times(_CELLS_PER_ZONE)) > TAIL * model.max()
    # A sample of the pixels, which thins out with distance as their number grows.
    ranks = np.unique((np.linspace(0, 1, _POINTS_KEPT) ** 3 * (light.size - 1)).astype(int))
    pixels = np.stack([distance, (light - black) * evened_by / peak], axis=-1).reshape(-1, 2)
    points, rms = pixels[np.argsort(pixels[:, 0])[ranks]], float(np.sqrt(np.mean(errors[near] ** 2)))
    return SpreadFit(table, points, rms, float(abs(errors).max()), float(black / peak / model.max()))


def rings_of(distance: Array) -> Array:
    """Which ring each distance lies in. Rings widen outwards, where the light changes slowly."""
    edges = [0.0]
    while edges[-1] <= distance.max():
        edges.append(edges[-1] + max(_FIRST_STEP, _STEP_GROWTH * edges[-1]))
    return np.digitize(distance, np.round(edges, 9))


def _ring_medians(light: Array, distance: Array) -> tuple[Array, Array]:
    """A median isn't raised by noise that the camera has clipped at black, as a mean would be."""
    ring = rings_of(distance)
    rings = np.flatnonzero(np.bincount(ring.ravel()) >= _FEWEST_IN_A_RING)
    radius, medians = (np.array(ndimage.median(values, ring, rings)) for values in (distance, light))
    # The innermost ring stands for the centre.
    return np.concatenate([[0], radius[1:]]), medians


def _black_level(radius: Array, medians: Array) -> float:
    """Stray light and the sensor's offset: the constant under a tail that falls as a power of the distance."""
    lowest = medians.min()
    first = int(np.argmax(medians - lowest < TAIL * np.ptp(medians)))
    # The outer half of the tail, which is the nearest to a pure power.
    radius, tail = (values[(first + len(medians)) // 2 :] for values in (radius, medians))
    if first == 0 or len(tail) < 4 or tail.max() <= 0:
        return 0.0
    shares = tail / tail.max()
    fit = least_squares(
        lambda p: p[0] + p[1] * (radius / radius[0]) ** -p[2] - shares, [0.5, 0.5, 4], bounds=([0, 0, 3], [1, 2, 12])
    )
    return float(fit.x[0] * tail.max())


def spread_of(table: dict[str, list[float]]) -> Spread:
    return Spread.from_options({"spread": table, "spread_width": None})


def _all_lit(table: dict[str, list[float]], zones: Size, across: Array, down: Array) -> Array:
    """Σw over all zones, worked out on a coarse grid."""
    x, y = (
        np.linspace(points[0], points[-1], 4 * count + 1) for points, count in zip((across, down), zones, strict=True)
    )
    spread, columns = spread_of(table), x[:, None] - np.arange(zones.width) - 0.5
    total = sum(
        spread.weight(np.hypot(columns, (y - row - 0.5)[:, None, None])).sum(axis=2) for row in range(zones.height)
    )
    return ndimage.zoom(total, (len(down) / len(y), len(across) / len(x)), order=1, mode="nearest")


def _cell_means(values: Array, cells: Size) -> Array:
    for axis, count in enumerate(cells[::-1]):
        firsts = np.arange(count) * values.shape[axis] // count
        sizes = np.diff(firsts, append=values.shape[axis])
        values = np.add.reduceat(values, firsts, axis) / np.expand_dims(sizes, 1 - axis)
    return values
