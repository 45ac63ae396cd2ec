"""Fits a display profile to measured patches.

The model is the profile's own: XYZ = Σ primary·(leakage + (1 − leakage)·curve(code)) over R, G and B.
"""

import math
import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from fieldlight import colorimetry
from fieldlight.arrays import Array
from fieldlight.display.fit_faults import far_off, not_additive, swapped_columns
from fieldlight.display.measurements import Patches
from fieldlight.display.profile import FORMAT_VERSION, display_from
from fieldlight.errors import FieldlightError
from fieldlight.settings.document import node_from

FOLDS = 5
_FEWEST_PATCHES, _FEWEST_LEVELS = 16, 4
_MOST_KNOTS, _MOST_PATCHES_FITTED = 17, 2000
_TABLE_CODES = np.linspace(0, 1, 65)
# Curves are fitted as transmittance^(1/2.2), in which real ones are nearly straight.
_GAMMA = 2.2
_STIFFNESS = 8.0
_FALL_FROM_NOISE, _LONGEST_FLAT = 0.02, 0.2
_DIMMEST_WHITE, _BRIGHTEST_WHITE = 0.01, 100_000  # in cd/m², as a profile takes them
_CHANNELS = ("red", "green", "blue")
_UNMEASURED = (
    "led_bits leds.r.efficacy leds.g.efficacy leds.b.efficacy filters filter_transmission crosstalk timing "
    "luminance resolution diagonal_inches viewing_distance_m driver"
)


@dataclass(frozen=True, eq=False)
class Fit:
    profile: dict[str, Any]
    left_out_errors: Array  # CIEDE2000 of each patch, predicted by a fit that never saw it
    codes: Array  # (n, 3) of the distinct patches
    measured: Array  # their XYZ, with the brightest at Y = 1
    warnings: list[str]

    def light(self, codes: Array) -> Array:
        """The profile's XYZ, on the scale of `measured`."""
        return _predict(self.profile, codes, self.codes, self.measured)

    def as_yaml(self) -> str:
        errors = self.left_out_errors
        notes = (
            *(f"Warning: {warning}." for warning in self.warnings),
            f"Fitted to {len(errors)} patches. Left out of the fit, they are predicted within a mean CIEDE2000 of "
            f"{errors.mean():.2f}.",
            "Patches can't tell the keys under 'assumed', which keep their defaults.",
        )
        heading = "".join(f"# {line}\n" for note in notes for line in textwrap.wrap(note, 108))
        return heading + yaml.safe_dump(self.profile, sort_keys=False, default_flow_style=None, width=110)


def fit_display(patches: Patches) -> Fit:
    """Each fifth of the patches is left out in turn for the errors; the profile is fitted to all."""
    codes, repeats = np.unique(patches.codes, axis=0, return_inverse=True)
    _check_coverage(codes)
    xyz: Array = np.stack([np.bincount(repeats.ravel(), column) for column in patches.xyz.T], 1)
    if xyz[:, 1].max() <= 0:
        raise FieldlightError("the curve can't be inverted: no patch has any light")
    xyz /= np.bincount(repeats.ravel())[:, None]
    brightest = xyz[:, 1].max()
    xyz /= brightest
    cause = not_additive(codes, xyz)
    try:
        profile = _fitted(codes, xyz, patches.full_scale, is_final=True)
        fitted = _predict(profile, codes, codes, xyz)
        predicted = _left_out(codes, xyz, patches.full_scale)
    except FieldlightError as error:
        if cause:
            raise FieldlightError(cause) from error
        raise
    white = xyz[-1] if codes[-1].min() == 1 else _predict(profile, np.ones((1, 3)), codes, xyz)[0]
    if patches.nits_per_unit:
        profile = _with_luminance(profile, white[1] * brightest * patches.nits_per_unit)
    lab = colorimetry.xyz_to_lab(xyz, white)
    left_out, seen = (colorimetry.ciede2000(lab, colorimetry.xyz_to_lab(each, white)) for each in (predicted, fitted))
    primaries = np.array([led["xy"] for led in profile["leds"].values()])
    warnings = far_off(patches, codes, left_out, seen, cause), swapped_columns(primaries)
    return Fit(profile, left_out, codes, xyz, [warning for warning in warnings if warning])


def _left_out(codes: Array, xyz: Array, full_scale: float) -> Array:
    folds, predicted = np.random.default_rng(0).permutation(len(codes)) % FOLDS, np.empty_like(xyz)
    for fold in range(FOLDS):
        seen = folds != fold
        predicted[~seen] = _predict(_fitted(codes[seen], xyz[seen], full_scale), codes[~seen], codes[seen], xyz[seen])
    return predicted


def _predict(profile: dict[str, Any], codes: Array, seen_codes: Array, seen_xyz: Array) -> Array:
    """XYZ at the codes, on the scale of the patches that the fit has seen."""
    display, both = display_from(node_from(profile, "the fit")), np.concatenate([codes, seen_codes])
    transmittance = np.stack([display.curve.transmittance(both[:, channel], channel) for channel in range(3)], axis=1)
    srgb = display.optics.light(np.array([1.0, 1, 1, 0]), transmittance)
    light = np.linalg.solve(colorimetry.xyz_to_srgb_matrix(profile["white"]), srgb.T).T
    return light[: len(codes)] * seen_xyz[:, 1].sum() / light[len(codes) :, 1].sum()


def _with_luminance(profile: dict[str, Any], nits: float) -> dict[str, Any]:
    if not _DIMMEST_WHITE <= nits <= _BRIGHTEST_WHITE:
        return profile
    measured = {key: value for key, value in profile.items() if key != "assumed"}
    return measured | {
        "luminance": float(f"{nits:.4g}"),
        "assumed": [k for k in profile["assumed"] if k != "luminance"],
    }


def _check_coverage(codes: Array) -> None:
    if len(codes) < _FEWEST_PATCHES:
        raise FieldlightError(f"too few patches: {len(codes)} different ones, and a fit needs {_FEWEST_PATCHES}")
    for name, column in zip(_CHANNELS, codes.T, strict=True):
        if (levels := len(np.unique(column))) < _FEWEST_LEVELS:
            raise FieldlightError(f"too few patches: {name} has {levels} levels, and its curve needs {_FEWEST_LEVELS}")
    if np.linalg.svd(codes - codes.mean(axis=0), compute_uv=False)[-1] < 0.2:
        raise FieldlightError("too few coloured patches to tell the primaries apart. Measure red, green and blue alone")


def _fitted(codes: Array, xyz: Array, full_scale: float, is_final: bool = False) -> dict[str, Any]:
    step = math.ceil(len(codes) / _MOST_PATCHES_FITTED)
    primaries, leakage, roots = _least_squares(codes[::step], xyz[::step])
    if is_final:
        _check_invertible(primaries, roots, full_scale)
    knots = np.linspace(0, 1, roots.shape[1])
    rising = np.maximum.accumulate(PchipInterpolator(knots, roots.clip(0, 1), axis=1)(_TABLE_CODES), axis=1)
    # A trace of slope where noise has flattened the curve.
    tables = (0.998 * rising + 0.002 * _TABLE_CODES) ** _GAMMA
    bits = round(math.log2(full_scale + 1))
    leds = {
        led: {"xy": _chromaticity(primary), "leakage": round(float(leaked), 6)}
        for led, primary, leaked in zip("rgb", primaries, leakage, strict=True)
    }
    return {
        "format_version": FORMAT_VERSION,
        "summary": "fitted to measured patches",
        "lc_bits": bits if 2**bits == full_scale + 1 and 6 <= bits <= 12 else 8,
        "white": _chromaticity(primaries.sum(axis=0)),
        "leds": leds,
        "tone_curve": {
            led: [float(f"{value:.6g}") for value in table] for led, table in zip("rgb", tables, strict=True)
        },
        "assumed": _UNMEASURED.split(),
    }


def _chromaticity(xyz: Array) -> list[float]:
    return (xyz[:2] / xyz.sum()).clip(0.0001, 0.9).round(5).tolist()


def _least_squares(codes: Array, xyz: Array) -> tuple[Array, Array, Array]:
    """The primaries' XYZ by rows, their leakage, and each curve's root at evenly spaced knots."""
    count = min(_MOST_KNOTS, max(4, len(codes) // 5), *(len(np.unique(column)) + 1 for column in codes.T))
    knots, white = np.linspace(0, 1, count), xyz[xyz[:, 1].argmax()].clip(0.3)

    def unpacked(values: Array) -> tuple[Array, Array, Array]:
        roots = np.pad(values[12:].reshape(3, -1), ((0, 0), (1, 1)), constant_values=(0, 1))
        return values[:9].reshape(3, 3), values[9:12], roots

    def residuals(values: Array) -> Array:
        primaries, leakage, roots = unpacked(values)
        opened = np.stack([np.interp(column, knots, root) for column, root in zip(codes.T, roots, strict=True)], axis=1)
        lab = colorimetry.xyz_to_lab((leakage + (1 - leakage) * opened**_GAMMA) @ primaries, white)
        return np.concatenate([((lab - wanted) * weights).ravel(), _STIFFNESS * np.diff(roots, 2).ravel()])

    wanted = colorimetry.xyz_to_lab(xyz, white)
    # As CIEDE2000 does, count a difference in a strong colour for less.
    weights = 1 / (1 + np.hypot(*wanted.T[1:])[:, None] * [0, 0.03, 0.03])
    guess = np.linalg.lstsq(codes**_GAMMA, xyz, rcond=None)[0].clip(1e-4, 2.9)
    start = np.concatenate([guess.ravel(), np.full(3, 0.001), np.tile(knots[1:-1], 3)])
    highest = np.concatenate([np.full(9, 3), np.full(3, 0.5), np.full(3 * count - 6, 3)])
    return unpacked(least_squares(residuals, start, bounds=(0, highest), max_nfev=60).x)


def _check_invertible(primaries: Array, roots: Array, full_scale: float) -> None:
    knots = np.linspace(0, full_scale, roots.shape[1])
    span = max(1, math.ceil(_LONGEST_FLAT * (len(knots) - 1)))
    for name, primary, root in zip(_CHANNELS, primaries, roots, strict=True):
        falls, rises = np.maximum.accumulate(root) - root, root[span:] - root[:-span]
        problem = None
        if primary.sum() < 0.02 * primaries.sum():
            problem = "gives no more light at its highest code than at its lowest"
        elif falls.max() > _FALL_FROM_NOISE:
            problem = (
                f"falls between the codes {knots[root[: falls.argmax()].argmax()]:.3g} and {knots[falls.argmax()]:.4g}"
            )
        elif rises.min() < _FALL_FROM_NOISE:
            problem = f"is flat between the codes {knots[rises.argmin()]:.3g} and {knots[rises.argmin() + span]:.4g}"
        if problem:
            raise FieldlightError(
                f"the {name} curve can't be inverted: it {problem}. Check those patches, and the columns"
            )
    if np.linalg.cond(primaries / primaries.sum(axis=1, keepdims=True)) > 50:
        raise FieldlightError("the primaries can't be inverted: two have nearly one colour. Check the columns")
