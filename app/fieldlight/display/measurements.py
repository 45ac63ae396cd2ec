"""Reads measured patches from an ArgyllCMS .ti3 file, or from a CSV file however it was saved."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import dropwhile, takewhile
from pathlib import Path

import numpy as np

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.settings.text import read_text
from fieldlight.wording import counted

COLUMNS = "RGBXYZ"
_FULL_SCALES = (1, 63, 100, 255, 1023, 4095, 65535)
_DELIMITERS = (",", ";", "\t", "|", " ")
_HEADING = re.compile(r"(?:rgb|xyz|cie)?[ _-]?(r|g|b|x|y|z|red|green|blue)\s*(?:[(\[].*)?", re.I)
# A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment.
_COMMENT = re.compile(r"\s*#(?![A-Z]+[/!?])")
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?") for mark in ".,"}

Line = tuple[int, str]
Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Patches:
    codes: Array  # (n, 3) in 0..1
    xyz: Array  # (n, 3) on any scale
    full_scale: float


def read_patches(path: Path, full_scale: float | None = None) -> Patches:
    """`full_scale` is the code of a fully open channel; by default the largest code tells it."""
    numbered = enumerate(read_text(path, limits.MEASUREMENT_BYTES).split("\n"), 1)
    lines = [(number, text) for number, text in numbered if text.strip()]
    is_cgats = any(text.strip().upper() == "BEGIN_DATA_FORMAT" for _, text in lines)
    rows = list(_cgats_rows(path, lines) if is_cgats else _csv_rows(path, lines))
    if not rows:
        raise FieldlightError(f"{path}: too few patches: there are none under the header")
    if len(rows) > limits.PATCHES:
        raise FieldlightError(f"{path}: {len(rows)} patches are past the limit of {limits.PATCHES}")
    values = _numbers(path, rows)
    codes, xyz = values[:, :3], values[:, 3:]
    is_given = full_scale is not None
    full_scale = full_scale or (100 if is_cgats and codes.max() <= 100 else codes.max())
    if not is_given and full_scale not in _FULL_SCALES:
        raise FieldlightError(
            f"{path}: the largest code is {full_scale:g}, which is no usual full scale. "
            "Measure white, or pass --full-scale"
        )
    # An instrument may read a little below zero in the dark.
    is_wrong = ((codes < 0) | (codes > full_scale)).any(axis=1) | (xyz < -0.01 * xyz.max()).any(axis=1)
    if is_wrong.any():
        line = rows[is_wrong.argmax()][0]
        raise FieldlightError(f"{path}:{line}: codes must lie in 0 to {full_scale:g}, and X, Y and Z can't be negative")
    return Patches(codes / full_scale, xyz, float(full_scale))


def _places(headings: list[str]) -> dict[str, list[int]]:
    """Where each column may be. A capital wins, as x and y beside X and Y are chromaticities."""
    matches = [(index, match[1]) for index, text in enumerate(headings) if (match := _HEADING.fullmatch(text.strip()))]
    places = {}
    for column in COLUMNS:
        found = [(index, name) for index, name in matches if name[0].upper() == column]
        places[column] = [index for index, name in found if name[0] == column] or [index for index, _ in found]
    return places


def _columns(path: Path, line: int, headings: list[str]) -> list[int]:
    places = _places(headings)
    if missing := [column for column in COLUMNS if not places[column]]:
        raise FieldlightError(
            f"{path}:{line}: missing columns: {', '.join(missing)}. The header needs R, G, B, X, Y and Z"
        )
    if repeated := [column for column in COLUMNS if len(places[column]) > 1]:
        raise FieldlightError(f"{path}:{line}: the column {repeated[0]} is there twice. Rename one")
    return [places[column][0] for column in COLUMNS]


def _cgats_rows(path: Path, lines: list[Line]) -> Iterator[Row]:
    """Of the first table. A second one holds the graphics card's calibration."""

    def block(name: str) -> list[Row]:
        after = list(dropwhile(lambda line: line[1].strip().upper() != f"BEGIN_{name}", lines))[1:]
        inside = list(takewhile(lambda line: line[1].strip().upper() != f"END_{name}", after))
        if len(inside) == len(after):
            raise FieldlightError(f"{path}: END_{name} is missing, so the file is cut short. Copy it again")
        words = ((number, re.findall(r'"[^"]*"|#.*|\S+', text)) for number, text in inside)
        rows = ((number, [word.strip('"') for word in row if word[0] != "#"]) for number, row in words)
        return [row for row in rows if row[1]]

    header = block("DATA_FORMAT")
    headings = [word for _, words in header for word in words]
    columns = _columns(path, header[0][0] if header else 1, headings)
    for number, cells in block("DATA"):
        if len(cells) != len(headings):
            raise FieldlightError(
                f"{path}:{number}: has {counted(len(cells), 'value')} for {counted(len(headings), 'column')}"
            )
        yield number, [cells[column] for column in columns]


def _cells(text: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _csv_rows(path: Path, lines: list[Line]) -> Iterator[Row]:
    def fitness(choice: tuple[int, str]) -> tuple[int, bool, int]:
        # A title may name the columns too, but only the header has numbers under it.
        index, delimiter = choice
        below = _cells(lines[index + 1][1], delimiter) if index + 1 < len(lines) else []
        found = sum(map(bool, _places(_cells(lines[index][1], delimiter)).values()))
        return found, delimiter != " ", sum(any(map(str.isdigit, cell)) for cell in below)

    if not lines:
        raise FieldlightError(f"{path}: the file is empty. Give a .ti3 file, or a CSV with columns R, G, B, X, Y, Z")
    choices = [(index, delimiter) for index in range(min(len(lines), 100)) for delimiter in _DELIMITERS]
    start, delimiter = max(choices, key=fitness)
    headings = _cells(lines[start][1], delimiter)
    columns = _columns(path, lines[start][0], headings)
    for number, text in lines[start + 1 :]:
        cells = _cells(text, delimiter)
        chosen = [cells[column].strip() if column < len(cells) else "" for column in columns]
        is_note = sum(bool(cell.strip()) for cell in cells) == 1 and not any(map(str.isdigit, text.lstrip(' "')[:1]))
        is_units = number == lines[start + 1][0] and not any(re.match(r"[-+.,]?\d", cell) for cell in chosen)
        if cells == headings or _COMMENT.match(text) or is_note or is_units or (cells and not any(chosen)):
            continue
        if any(cell.strip() for cell in cells[len(headings) :]):
            raise FieldlightError(
                f"{path}:{number}: has {counted(len(cells), 'value')} for {counted(len(headings), 'column')}. "
                "With decimal commas, separate the columns by semicolons"
            )
        yield number, chosen


def _numbers(path: Path, rows: list[Row]) -> Array:
    decimal = _decimal_mark(path, rows)
    plain = str.maketrans({decimal: ".", ",."[decimal == ","]: "", "−": "-", " ": "", "\u202f": "", "'": ""})
    values = np.empty((len(rows), len(COLUMNS)))
    for index, (line, cells) in enumerate(rows):
        for column, cell in enumerate(cells):
            try:
                values[index, column] = float(cell.translate(plain))
            except ValueError:
                values[index, column] = math.nan
            if not abs(values[index, column]) < 1e12:
                raise FieldlightError(
                    f"{path}:{line}: {COLUMNS[column]} is {cell[:30]!r}, not a number. Mend or remove the row"
                )
    return values


def _decimal_mark(path: Path, rows: list[Row]) -> str:
    """A mark is the decimal one if some number has it where it can't part thousands."""
    cells = [(line, cell) for line, row in rows for cell in row]
    proofs = {}
    for mark, other in (".,", ",."):
        decimals = (c for c in cells if mark in c[1] and c[1].rfind(mark) > c[1].rfind(other))
        if proof := next((c for c in decimals if not _THOUSANDS[mark].fullmatch(c[1]) or other in c[1]), None):
            proofs[mark] = proof
    if len(proofs) == 2:
        (line, cell), (other_line, other_cell) = sorted(proofs.values(), reverse=True)
        raise FieldlightError(
            f"{path}:{line}: {cell!r} and {other_cell!r} on line {other_line} have different decimal marks"
        )
    if proofs:
        return next(iter(proofs))
    if unclear := next((c for c in cells if "," in c[1]), None):
        raise FieldlightError(
            f"{path}:{unclear[0]}: {unclear[1]!r} may be decimals or thousands. Save with decimal points"
        )
    return "."
