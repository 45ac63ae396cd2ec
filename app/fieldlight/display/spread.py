"""How the light of backlight zones spreads over the panel."""

from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.display.spread_table import parse_table, table_curve
from fieldlight.settings import options
from fieldlight.settings.document import Node
from fieldlight.settings.options import Option, Values

_USUAL_WIDTHS = {"block": 1.0, "gaussian": 1.0, "lorentz": 1.2, "power": 1.5}
_MEASURED = "measured"
# A measurement is noisy, and each term that followed its noise would cost time in every cycle.
_FORMULA_TOLERANCE, _MEASURED_TOLERANCE = 3e-7, 1e-4
_BAND_ROWS = 36


def _name_or_table(node: Node) -> Any:
    return parse_table(node) if isinstance(node.value, dict) else options.choice(*_USUAL_WIDTHS)(node)


SPREAD_OPTIONS = (
    Option("spread", _name_or_table, "block", "how a zone's light spreads"),
    Option("spread_width", options.number(0.3, 10), None, "in zone pitches; by default 1, 1.2 or 1.5"),
    Option("spread_a", options.number(1, 6), 2.2, "the power spread's inner exponent"),
    Option("spread_b", options.number(1, 6), 3, "the power spread's outer exponent"),
)
SPREAD_KEYS = tuple(option.name for option in SPREAD_OPTIONS)


def with_spread(values: Values, given: Values) -> dict[str, Any]:
    """Another kind of spread doesn't inherit the width, which means something else to each."""
    spread = {key: given[key] for key in SPREAD_KEYS if given.get(key) is not None}
    is_another_kind = spread.get("spread", values["spread"]) != values["spread"]
    return dict(values) | ({"spread_width": None} if is_another_kind else {}) | spread


@dataclass(frozen=True)
class Spread:
    kind: str = "block"
    width: float = 1.0
    a: float = 2.2
    b: float = 3.0
    radius: tuple[float, ...] = ()  # this and `light` are a measured spread's table
    light: tuple[float, ...] = ()

    @classmethod
    def from_options(cls, values: Values) -> "Spread":
        if isinstance(table := values["spread"], dict):
            return cls(_MEASURED, values["spread_width"] or 1.0, radius=(*table["radius"],), light=(*table["light"],))
        width = values["spread_width"] or _USUAL_WIDTHS[values["spread"]]
        return cls(values["spread"], width, values["spread_a"], values["spread_b"])

    def as_options(self) -> dict[str, Any]:
        kind = {"radius": list(self.radius), "light": list(self.light)} if self.radius else self.kind
        return {"spread": kind, "spread_width": self.width, "spread_a": self.a, "spread_b": self.b}

    @property
    def overlaps(self) -> bool:
        return self.kind != "block"

    def weight(self, distance: Array) -> Array:
        """w(r), with r in zone pitches."""
        r = distance / self.width
        if self.kind == _MEASURED:
            return table_curve(self.radius, self.light)(r)
        if self.kind == "gaussian":
            return np.exp(-(r**2))
        if self.kind == "lorentz":
            return (1 + r**2) ** -2.0
        return (1 + r**self.a) ** -self.b if self.overlaps else (distance <= 0.5) * 1.0


class Spreader:
    """Zone levels to B(p) = Σ level·w / Σ w on a grid of points, given as shares of the width and height.

    The kernel is written as a short sum of products u(dy)·u(dx), so the sum over all zones is two matrix
    products however long the kernel's tail is.
    """

    def __init__(self, spread: Spread, zones: Size, across: Array, down: Array, are_knots: bool = False) -> None:
        """With `are_knots`, the points are evenly spaced, and lines between their values fit the light best."""
        columns, rows = (
            _knots(spread, count, points) if are_knots else _factors(spread, count, points)
            for count, points in zip(zones, (across, down), strict=True)
        )
        self._across = columns.astype(np.float32)  # (terms, points, zones)
        self._down = np.concatenate(rows * _signs(spread)[:, None, None], axis=1).astype(np.float32)
        total = np.einsum("k,ky,kx->yx", _signs(spread), rows.sum(axis=2), columns.sum(axis=2))
        # One term normalises along each axis by itself, which saves a pass over the result.
        self._scale = None if len(rows) == 1 else (1 / total[..., None]).astype(np.float32)
        if self._scale is None:
            self._across /= self._across.sum(axis=2, keepdims=True)
            self._down /= self._down.sum(axis=1, keepdims=True)
        self._bands = _bands_of(self._down)

    def __call__(self, levels: Array) -> Array:
        """(..., rows, columns, channels) to (..., points down, points across, channels), as float32."""
        *batch, _, _, channels = levels.shape
        light = np.empty((*batch, len(self._down), self._across.shape[1] * channels), np.float32)
        with _one_blas_thread():
            wide = self._across[:, None] @ levels.astype(np.float32, copy=False)[..., None, :, :, :]
            wide = wide.reshape(*batch, self._down.shape[1], -1)
            for points, zones in self._bands:
                np.matmul(self._down[points, zones], wide[..., zones, :], out=light[..., points, :])
        light = light.reshape(*batch, self._down.shape[0], -1, channels)
        if self._scale is not None:
            light *= self._scale
        return light

    def gather(self, values: Array) -> Array:
        """The transpose: (..., points down, points across, channels) to (..., rows, columns, channels)."""
        *batch, down, across, channels = values.shape
        weighted = values if self._scale is None else values * self._scale
        with _one_blas_thread():
            tall = self._down.T @ weighted.reshape(*batch, down, -1)
            tall = tall.reshape(*batch, len(self._across), -1, across, channels)
            return (self._across.transpose(0, 2, 1)[:, None] @ tall).sum(axis=-4)


@lru_cache(maxsize=8)
def pixel_spreader(
    spread: Spread, zones: Size, picture: Size, samples: Size | None = None, are_knots: bool = False
) -> Spreader:
    """At every pixel's centre, or at `samples` points spaced evenly from the first centre to the last."""
    across, down = (
        np.linspace(0.5 / pixels, 1 - 0.5 / pixels, count)
        for pixels, count in zip(picture, samples or picture, strict=True)
    )
    return Spreader(spread, zones, across, down, are_knots)


def _factors(spread: Spread, zones: int, points: Array) -> Array:
    if not spread.overlaps:
        own = np.minimum(np.floor(points * zones + 1e-9), zones - 1)
        return (own[:, None] == np.arange(zones))[None] * 1.0
    nodes, vectors, _ = _kernel_basis(spread)
    offsets, where = np.unique(abs(points[:, None] * zones - np.arange(zones) - 0.5).round(9), return_inverse=True)
    values = (spread.weight(np.hypot(offsets[:, None], nodes)) @ vectors).T
    values[abs(values) < 1e-12] = 0  # Denormal numbers would slow the products down.
    return values[:, where.reshape(len(points), zones)]


def _knots(spread: Spread, zones: int, points: Array) -> Array:
    """A chord misses a curve by a twelfth of its second difference on average, so that is taken off beforehand."""
    step = points[1] - points[0] if len(points) > 1 else 0
    before, at, after = (_factors(spread, zones, points + offset) for offset in (-step, 0, step))
    return at - (before - 2 * at + after) / 12


def _bands_of(weights: Array) -> list[tuple[slice, slice]]:
    """Runs of rows, and the columns in which each has any weight. A short kernel leaves most of them out."""
    if len(weights) < 4 * _BAND_ROWS or np.count_nonzero(weights) > 0.6 * weights.size:
        return [(slice(None), slice(None))]
    bands = []
    for first in range(0, len(weights), _BAND_ROWS):
        rows = slice(first, first + _BAND_ROWS)
        used = np.flatnonzero(weights[rows].any(axis=0))
        bands.append((rows, slice(used.min(initial=weights.shape[1]), used.max(initial=0) + 1)))
    return bands


def _signs(spread: Spread) -> Array:
    return _kernel_basis(spread)[2] if spread.overlaps else np.ones(1)


@cache
def _kernel_basis(spread: Spread) -> tuple[Array, Array, Array]:
    """The eigenvectors of w(dx, dy) on a set of offsets; Nyström's method extends them to any offset."""
    nodes, tolerance = np.concatenate([[0], np.geomspace(0.02, 100, 63)]), _FORMULA_TOLERANCE
    if spread.kind == _MEASURED:
        nodes, tolerance = spread.width * spread.radius[-1] * np.linspace(0, 1, 160) ** 1.5, _MEASURED_TOLERANCE
    values, vectors = np.linalg.eigh(spread.weight(np.hypot(nodes[:, None], nodes)))
    kept = abs(values) > tolerance * values[-1]
    return nodes, vectors[:, kept] / np.sqrt(abs(values[kept])), np.sign(values[kept])


def _one_blas_thread() -> Any:
    """These products are small, and BLAS workers that spin after them take cores from decoding."""
    pools = _threaded_blas()
    return pools.limit(limits=1) if len(pools) else nullcontext()


@cache
def _threaded_blas() -> Any:
    from threadpoolctl import ThreadpoolController

    pools = ThreadpoolController().select(user_api="blas")
    return pools.select(filepath=[pool["filepath"] for pool in pools.info() if pool["num_threads"] > 1])
