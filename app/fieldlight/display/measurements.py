"""Measured patches: the codes that a display was sent, and the light that it gave."""

import math
from dataclasses import dataclass

from fieldlight.arrays import Array
from fieldlight.display.colour_columns import Colours, code_columns, read_colours
from fieldlight.display.sheet import Sheet
from fieldlight.errors import FieldlightError

_FULL_SCALES = (1, 63, 100, 255, 1023, 4095, 65535)
# Where Y has no unit, a white as dim as this or as near to 100 has been normalised.
_DIMMEST_NITS, _NEAR_100 = 5, 0.5


@dataclass(frozen=True, eq=False)
class Patches:
    codes: Array  # (n, 3) in 0..1
    xyz: Array  # (n, 3) on any scale
    full_scale: float
    nits_per_unit: float | None  # None if the measurements are relative
    columns: str  # the headings that gave `xyz`


def read_patches(sheet: Sheet, full_scale: float | None = None) -> Patches:
    """`full_scale` is the code of a fully open channel; by default the largest code tells it."""
    columns = code_columns(sheet)
    if not sheet.rows:
        raise FieldlightError(f"{sheet.path}: too few patches: there are none under the header")
    codes = sheet.numbers(columns)
    sheet.check_numbers(columns, codes)
    colours = read_colours(sheet, codes)
    is_given = full_scale is not None
    full_scale = full_scale or (100 if sheet.keywords is not None and codes.max() <= 100 else codes.max())
    if not is_given and full_scale not in _FULL_SCALES:
        raise FieldlightError(
            f"{sheet.path}: the largest code is {full_scale:g}, which is no usual full scale. "
            "Measure white, or pass --full-scale"
        )
    sheet.refuse((codes < 0) | (codes > full_scale), f"codes must lie in 0 to {full_scale:g}")
    # An instrument may read a little below zero in the dark.
    sheet.refuse(colours.xyz < -0.01 * colours.xyz.max(), "light can't be negative")
    return Patches(codes / full_scale, colours.xyz, float(full_scale), _nits_per_unit(sheet, colours), colours.columns)


def _nits_per_unit(sheet: Sheet, colours: Colours) -> float | None:
    if colours.nits_per_unit or colours.is_relative:
        return colours.nits_per_unit
    keywords, brightest = sheet.keywords or {}, colours.xyz[:, 1].max()
    is_normalised = keywords.get("NORMALIZED_TO_Y_100", "").upper()
    if is_normalised == "NO":
        return 1.0
    if sheet.keywords is not None:
        # ArgyllCMS scales white to 100 unless it says otherwise, and notes what it was.
        try:
            white = float(keywords["LUMINANCE_XYZ_CDM2"].split()[1])
        except (KeyError, IndexError, ValueError):
            return None
        return white / 100 if math.isfinite(white) else None
    return None if brightest < _DIMMEST_NITS or abs(brightest - 100) < _NEAR_100 else 1.0
