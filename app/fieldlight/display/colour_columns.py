"""Finds what a colorimeter measured among a table's columns, and turns it into XYZ.

Only case tells x from X, and programs don't keep to it. So the values decide which of the two a column holds.
"""

import re
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.display.sheet import Sheet, name_and_unit
from fieldlight.errors import FieldlightError

_PREFIX = r"(?:rgb|xyz|xyy|yxy|cie ?(?:1931|1976)?|chromaticity|measured)?[ _-]?"
_NAMES = {
    **{"R": "r|red", "G": "g|green", "B": "b|blue", "X": "x", "Y": "y", "Z": "z"},
    **{f"{letter}'": rf"{letter}(?:['\u2032\u2019\u00b4`]|[ _]?prime)" for letter in "uv"},
    "Lv": "lv?|l_v|lum|luminance|capy|nits?|cd/m[2²]",
}
_HEADINGS = {meaning: re.compile(f"{_PREFIX}(?:{names})", re.I) for meaning, names in _NAMES.items()}
_NITS_PER_UNIT = {r"cd.?m.*|nits?": 1.0, r"fl|ft-?l|foot.?lamberts?": 3.4263}
_NEEDED = "The header needs R, G, B and then X, Y, Z, or x, y and a luminance Y or Lv, or u', v' and a luminance"
# A meter can't tell the colour of a patch that has less than this share of the most light.
_TOO_DARK = 0.002


class Colours(NamedTuple):
    xyz: Array  # (n, 3)
    columns: str  # the headings that they were read from
    nits_per_unit: float | None  # of Y, if the headings tell it
    is_relative: bool  # by its headings


def colour_meaning(heading: str) -> str | None:
    name = name_and_unit(heading)[0]
    return next((meaning for meaning, pattern in _HEADINGS.items() if pattern.fullmatch(name)), None)


def code_columns(sheet: Sheet) -> list[int]:
    """A capital wins, as b beside B is CIELAB's."""
    found = {name: _columns(sheet, name) for name in "RGB"}
    if missing := [name for name in "RGB" if not found[name]]:
        raise missing_columns(sheet, missing)
    return [
        sheet.one_of([column for column in columns if sheet.headings[column] != name.lower()] or columns, name)
        for name, columns in found.items()
    ]


def missing_columns(sheet: Sheet, names: list[str]) -> FieldlightError:
    return sheet.header_error(f"missing columns: {', '.join(names)}. {_NEEDED}")


def read_colours(sheet: Sheet, codes: Array) -> Colours:
    """X, Y and Z are taken if all three are there, and otherwise a chromaticity and a luminance."""
    named = {name: _columns(sheet, name) for name in ("X", "Y", "Z", "u'", "v'", "Lv")}
    every = [column for columns in named.values() for column in columns]
    values = dict(zip(every, sheet.numbers(every).T, strict=True))
    # A column with no numbers in it counts only if no other has its name.
    named = {name: [c for c in each if not np.isnan(values[c]).all()] or each for name, each in named.items()}
    shares = {name: [c for c in named[name] if _is_chromaticity(values[c], codes)] for name in "XYZ"}
    amounts = {name: [c for c in named[name] if c not in shares[name]] for name in "XYZ"}
    luminances = _luminances(sheet, named["Lv"])
    if all(amounts.values()):
        columns = [sheet.one_of(amounts[name], name) for name in "XYZ"]
        xyz = np.stack([values[column] for column in columns], axis=1)
        sheet.check_numbers(columns, xyz)
        return _with_units(sheet, xyz, columns, luminances[0] if luminances else columns[1], values)
    pair = {"x": shares["X"], "y": shares["Y"]}
    if not all(pair.values()):
        pair = {name: named[name] for name in ("u'", "v'")}
    if not all(pair.values()) or not (luminances or amounts["Y"]):
        raise _what_is_missing(sheet, shares, amounts, all(pair.values()), bool(luminances))
    columns = [sheet.one_of(each, name) for name, each in pair.items()]
    columns.append(luminances[0] if luminances else sheet.one_of(amounts["Y"], "Y"))
    xyz = _from_chromaticities(sheet, columns, np.stack([values[c] for c in columns], axis=1), "u'" in pair)
    return _with_units(sheet, xyz, columns, columns[2], values)


def _columns(sheet: Sheet, meaning: str) -> list[int]:
    return [column for column, heading in enumerate(sheet.headings) if colour_meaning(heading) == meaning]


def _luminances(sheet: Sheet, columns: list[int]) -> list[int]:
    """L beside a or u is a lightness."""
    has_lightness = any(heading.lower() in ("a", "a*", "u*", "c*") for heading in sheet.headings)
    columns = [column for column in columns if not (has_lightness and sheet.headings[column].upper() == "L")]
    if len({sheet.headings[column] for column in columns}) < len(columns):
        sheet.one_of(columns, sheet.headings[columns[0]])
    return columns


def _is_chromaticity(values: Array, codes: Array) -> bool:
    """It stays under 1, and unlike an amount of light it doesn't head for zero as the codes do."""
    is_used = ~np.isnan(values) & codes.any(axis=1)
    if not is_used.any() or np.percentile(values[is_used], 90) > 1:
        return False
    shares, terms = values[is_used].clip(0, 1), np.column_stack([np.ones(is_used.sum()), codes[is_used]])
    at_black = np.linalg.lstsq(terms, shares, rcond=None)[0][0]
    return bool(at_black > shares.mean() / 2)


def _what_is_missing(
    sheet: Sheet, shares: dict[str, list[int]], amounts: dict[str, list[int]], has_pair: bool, has_luminance: bool
) -> FieldlightError:
    chromaticities = ", ".join(sheet.headings[column] for columns in shares.values() for column in columns)
    if has_pair:
        return sheet.header_error(
            f"the colours are given as chromaticities{f' ({chromaticities})' if chromaticities else ''}, which "
            "don't say how bright a patch is. Add the luminance, in a column named Lv"
        )
    if amounts["X"] and amounts["Y"] and (has_luminance or len(amounts["Y"]) > 1):
        return sheet.header_error("x and y don't look like chromaticities, which lie in 0 to 1. Scale them, or add Z")
    if chromaticities:
        return sheet.header_error(f"{chromaticities} holds chromaticities, but not both x and y. {_NEEDED}")
    return missing_columns(sheet, [name for name in "XYZ" if not amounts[name]])


def _from_chromaticities(sheet: Sheet, columns: list[int], values: Array, is_uv: bool) -> Array:
    sheet.check_numbers(columns[2:], values[:, 2:])
    luminance = values[:, 2]
    is_dark = luminance <= _TOO_DARK * luminance.max()
    sheet.check_numbers(columns, np.where(is_dark[:, None], 0, values))
    x, y = values[:, :2].T
    with np.errstate(divide="ignore", invalid="ignore"):
        if is_uv:
            x, y = np.array([9 * x, 4 * y]) / (6 * x - 16 * y + 12)
        is_colour = (x >= 0) & (y > 0) & (x + y <= 1.02)
    names = " and ".join(sheet.headings[column] for column in columns[:2])
    sheet.refuse(~is_colour & ~is_dark, f"no light has this {names}. Mend or remove the row")
    # Black is often written with zeros or dashes for its colour. It gets that of the brightest patch.
    x, y = (np.where(is_colour, each, each[luminance.argmax()]) for each in (x, y))
    sheet.refuse(~(y > 0), "no patch has any light")
    return np.stack([x, y, np.maximum(1 - x - y, 0)], axis=1) * (luminance / y)[:, None]


def _with_units(sheet: Sheet, xyz: Array, columns: list[int], luminance: int, values: dict[int, Array]) -> Colours:
    """The column `luminance` sets the scale. It may stand beside an X, Y and Z that are relative."""
    heading, brightest = sheet.headings[luminance], xyz[:, 1].argmax()
    name, unit = name_and_unit(heading)
    nits = next((nits for units, nits in _NITS_PER_UNIT.items() if re.fullmatch(units, unit or name, re.I)), None)
    if not unit and colour_meaning(heading) == "Lv":
        nits = 1.0
    ratio = values[luminance][brightest] / xyz[brightest, 1] if xyz[brightest, 1] > 0 else 0
    read = ", ".join(sheet.headings[column] for column in columns)
    return Colours(xyz, read, float(nits * ratio) if nits and ratio > 0 else None, bool(unit) and nits is None)
