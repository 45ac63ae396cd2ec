"""A radial spread from a meter's readings: a table of one lit zone's light against the distance from its centre."""

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.optimize import isotonic_regression

from fieldlight.arrays import Array
from fieldlight.display.sheet import Sheet, name_and_unit
from fieldlight.display.spread_fit import TAIL, SpreadFit, rings_of, spread_of
from fieldlight.display.spread_table import CORNER, DIMMEST_CORNER, FARTHEST, WIDEST_HALF, half_radius, too_wide
from fieldlight.errors import FieldlightError

_HEADINGS = {
    "radius": re.compile("radius|radii|r|dist|distance|offset|position", re.I),
    "light": re.compile("light|lv?|y|lum|luminance|intensity|brightness|weight", re.I),
}
_MILLIMETRES = {
    **{"mm|millimet[re]+s?": 1.0, "cm|centimet[re]+s?": 10.0, "m|met[re]+s?": 1000.0},
    **{'in|inch(es)?|"': 25.4, "[µμu]m": 0.001},
}
_PITCHES = re.compile(r"(in )?(zones?|(zone[ _])?pitch(es)?)")
_FEWEST_RADII, _FOLDS = 3, 5
_NEAR_THE_CENTRE = 0.3  # zone pitches
_FAR_OFF, _FAR_OFF_AT_WORST, _BRIGHT_END = 0.06, 0.2, 0.05  # shares of the peak


@dataclass(frozen=True, eq=False)
class Readings:
    radius: Array  # in zone pitches
    light: Array
    pitch_mm: float | None  # if the radii were lengths
    has_unit: bool


def reading_meaning(heading: str) -> str | None:
    name = name_and_unit(heading)[0]
    return next((meaning for meaning, pattern in _HEADINGS.items() if pattern.fullmatch(name)), None)


def read_readings(sheet: Sheet, pitch_mm: float | None, display_pitch_mm: float | None) -> Readings:
    """Radii with no unit are millimetres if `pitch_mm` is given. The display's pitch serves only for a stated unit."""
    found = {name: [c for c, text in enumerate(sheet.headings) if reading_meaning(text) == name] for name in _HEADINGS}
    if missing := [name for name in found if not found[name]]:
        raise sheet.header_error(f"missing columns: {', '.join(missing)}. A spread's header needs radius and light")
    # Our own names win over the others, such as a meter's y beside its Lv.
    columns = [sheet.one_of(_best_named(sheet, each), name) for name, each in found.items()]
    values = sheet.numbers(columns)
    sheet.check_numbers(columns, values)
    radius, light = values.T
    if len(np.unique(abs(radius))) < _FEWEST_RADII:
        raise FieldlightError(f"{sheet.path}: too few readings: a spread needs {_FEWEST_RADII} different radii")
    if light.max() <= 0:
        raise FieldlightError(f"{sheet.path}: no reading has any light. Give it on a linear scale")
    sheet.refuse(light < -0.1 * light.max(), "light can't be negative. Give it on a linear scale")
    unit = name_and_unit(sheet.headings[columns[0]])[1]
    if _PITCHES.fullmatch(unit) and pitch_mm:
        raise sheet.header_error("the radii are in zone pitches already. Leave out --pitch-mm")
    if _PITCHES.fullmatch(unit) or not (unit or pitch_mm):
        return Readings(abs(radius), light, None, bool(unit))
    millimetres = next((mm for units, mm in _MILLIMETRES.items() if re.fullmatch(units, unit or "mm")), None)
    if millimetres is None:
        raise sheet.header_error(f"radii in {unit!r} can't be used. Give them in mm, cm, inches or zone pitches")
    if not (pitch := pitch_mm or display_pitch_mm):
        raise sheet.header_error(
            f"the radii are in {unit}, and the display doesn't state its size. "
            "Pass the distance between zones' centres as --pitch-mm"
        )
    # A scan through the centre has negative radii on one side.
    return Readings(abs(radius) * millimetres / pitch, light, pitch, True)


def _best_named(sheet: Sheet, columns: list[int]) -> list[int]:
    def rank(column: int) -> int:
        name = name_and_unit(sheet.headings[column])[0]
        return 0 if name.lower() in _HEADINGS else 1 if len(name) > 1 else 2 if name.isupper() else 3

    return [column for column in columns if rank(column) == min(map(rank, columns))]


def fit_readings(readings: Readings) -> SpreadFit:
    """Each fifth of the radii is left out in turn for the errors; the table is made from all."""
    radius, light = readings.radius, readings.light
    _check_scale(readings)
    table, peak = _table(radius, light)
    if np.interp(CORNER, table["radius"], table["light"], right=0) <= DIMMEST_CORNER:
        raise FieldlightError(
            f"no light reaches a zone's corner, {CORNER:.2f} pitches from its centre. "
            "Check the radii's unit and the pitch, or write 'spread: block'"
        )
    place = np.unique(radius, return_inverse=True)[1]
    is_inner, errors = (place > 0) & (place < place.max()), np.zeros(len(radius))
    for fold in range(_FOLDS):
        unseen = is_inner & (place % _FOLDS == fold)
        others, scale = _table(radius[~unseen], light[~unseen])
        within = np.minimum(radius[unseen], others["radius"][-1])
        errors[unseen] = (spread_of(others).weight(within) * scale - light[unseen]) / peak
    near = is_inner & (spread_of(table).weight(radius) > TAIL)
    rms, largest = math.sqrt(np.mean(errors[near if near.any() else is_inner] ** 2)), float(abs(errors).max())
    warnings = []
    if rms > _FAR_OFF or largest > _FAR_OFF_AT_WORST:
        warnings.append(
            f"the fit may be far off: at {radius[abs(errors).argmax()]:.2f} zone pitches, the reading is "
            f"{largest:.0%} of the peak from a curve through the others. They are noisy or too far apart there"
        )
    if table["light"][-1] > _BRIGHT_END:
        warnings.append(
            f"the last reading still has {table['light'][-1]:.0%} of the peak, and the spread has no light beyond it. "
            "Measure further out, and take off what the meter reads with every zone dark"
        )
    return SpreadFit(table, np.stack([radius, light / peak], axis=1), rms, largest, warnings=tuple(warnings))


def _check_scale(readings: Readings) -> None:
    radius, light = readings.radius, readings.light
    distinct, place = np.unique(radius, return_inverse=True)
    means = np.bincount(place, light) / np.bincount(place)
    if means[0] < means.max() / 2:
        raise FieldlightError(
            "the light isn't brightest near the radius 0. Measure the radii from the lit zone's centre, "
            "and check that each column is under its own heading"
        )
    half = half_radius(distinct.tolist(), means.tolist())
    if half > WIDEST_HALF and not readings.has_unit:
        raise FieldlightError(
            f"the radii don't look like zone pitches: {too_wide(half)}. If they are millimetres, pass the distance "
            "between zones' centres as --pitch-mm. Otherwise give the unit in the heading, as in 'radius (pitches)'"
        )
    if distinct[-1] > FARTHEST:
        raise FieldlightError(
            f"the radii reach {distinct[-1]:.4g} zone pitches, past the limit of {FARTHEST}. Check their unit"
        )
    if distinct[0] > _NEAR_THE_CENTRE:
        raise FieldlightError(f"the nearest reading is {distinct[0]:.2g} zone pitches out. Add one at the centre")


def _table(radius: Array, light: Array) -> tuple[dict[str, list[float]], float]:
    """Readings that lie close together are averaged. The table has a peak of 1, and comes with the peak's light."""
    ring = rings_of(radius)
    radii, lights = (np.array(ndimage.mean(values, ring, np.unique(ring))) for values in (radius, light))
    if len(radii) < 2:
        raise FieldlightError("all readings lie near the zone's centre. Check the radii's unit and the pitch")
    # The curve is flat at the centre, so there it is a line in the radius squared.
    squares = radii[:2] ** 2
    lights[0] += (lights[0] - lights[1]) * min(squares[0] / (squares[1] - squares[0]), 1)
    radii[0], peak = 0, lights.max()
    tail = np.argmax(lights < TAIL * peak) or len(lights) - 1
    lights[tail:] = isotonic_regression(lights[tail:], increasing=False).x  # What rises again out there is noise.
    weights = [float(f"{weight:.4g}") for weight in (lights / peak).clip(0)]
    return {"radius": radii.round(6).tolist(), "light": weights}, float(peak)
