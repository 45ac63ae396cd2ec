"""A table of measurements from an ArgyllCMS (CGATS) file, or from a CSV file however it was saved."""

import csv
import math
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import dropwhile, takewhile
from pathlib import Path

import numpy as np

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError
from fieldlight.settings.text import read_text
from fieldlight.wording import counted

_DELIMITERS = (",", ";", "\t", "|", " ")
_MOST_NEEDED = 6  # columns
_LINES_ABOVE_THE_HEADER, _LONGEST_UNIT = 100, 20
# A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment.
_COMMENT = re.compile(r"\s*#(?![A-Z]+[/!?])")
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d[-+\d.,'eE \u202f]*")
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?") for mark in ".,"}

Line = tuple[int, str]
Row = tuple[int, list[str]]
# What a heading's column holds, or None if that is of no use.
Meaning = Callable[[str], str | None]


@dataclass(frozen=True, eq=False)
class Sheet:
    path: Path
    header_line: int
    headings: list[str]  # with their units, even if those have a row of their own
    rows: list[Row]  # a cell for each heading
    keywords: dict[str, str] | None = None  # None unless it is a CGATS file

    def header_error(self, problem: str) -> FieldlightError:
        return FieldlightError(f"{self.path}:{self.header_line}: {problem}")

    def refuse(self, is_wrong: Array, problem: str) -> None:
        """Names the line of the first row that is wrong, if any is."""
        for row, *_ in np.argwhere(is_wrong)[:1]:
            raise FieldlightError(f"{self.path}:{self.rows[row][0]}: {problem}")

    def one_of(self, columns: Sequence[int], name: str) -> int:
        if len(columns) > 1:
            raise self.header_error(f"the column {name} is there twice. Rename one")
        return columns[0]

    def numbers(self, columns: Sequence[int]) -> Array:
        """(rows, columns), with NaN where a cell is no number."""
        cells = [(line, row[column]) for line, row in self.rows for column in columns]
        decimal = _decimal_mark(self.path, [cell for cell in cells if _NUMBER.fullmatch(cell[1])])
        plain = str.maketrans({decimal: ".", ",."[decimal == ","]: "", "−": "-", " ": "", "\u202f": "", "'": ""})
        return np.array([_number(cell.translate(plain)) for _, cell in cells]).reshape(len(self.rows), len(columns))

    def check_numbers(self, columns: Sequence[int], values: Array) -> None:
        for row, place in np.argwhere(np.isnan(values))[:1]:
            (line, cells), column = self.rows[row], columns[place]
            raise FieldlightError(
                f"{self.path}:{line}: {self.headings[column]} is {cells[column][:30]!r}, not a number. "
                "Mend or remove the row"
            )


def name_and_unit(heading: str) -> tuple[str, str]:
    """'Lv [cd/m²]', 'radius_mm' or 'r / mm' in its two parts. The unit is in lower case, and may be empty."""
    bare_unit = (
        r"cd.?m.{0,3}|nits?|fl|[mcµu]?m|in|inch(?:es)?|px|pixels?|pitch(?:es)?|zones?|(?:milli|centi)?met[re]+s?|%"
    )
    bracketed = re.fullmatch(r"(.*?)[\s_]*[(\[\uff08](.*?)[)\]\uff09]?", heading.strip())
    match = bracketed or re.fullmatch(rf"(.+?)(?:[\s_]+in)?[\s_/,-]+({bare_unit})", heading.strip(), re.I)
    return (match[1], match[2].strip().lower()) if match else (heading.strip(), "")


def read_sheet(path: Path, meaning: Meaning) -> Sheet:
    """The header is the line on which `meaning` knows the most columns."""
    numbered = enumerate(read_text(path, limits.MEASUREMENT_BYTES).split("\n"), 1)
    lines = [(number, text) for number, text in numbered if text.strip()]
    if not lines:
        raise FieldlightError(f"{path}: the file is empty. Give a .ti3 file, or a CSV of measurements")
    is_cgats = any(text.strip().upper() == "BEGIN_DATA_FORMAT" for _, text in lines)
    sheet = _cgats_sheet(path, lines) if is_cgats else _csv_sheet(path, lines, meaning)
    if len(sheet.rows) > limits.PATCHES:
        raise FieldlightError(f"{path}: {len(sheet.rows)} rows are past the limit of {limits.PATCHES}")
    return sheet


def _cgats_sheet(path: Path, lines: list[Line]) -> Sheet:
    """Of the first table. A second one holds the graphics card's calibration."""

    def words(text: str) -> list[str]:
        return [word.strip('"') for word in re.findall(r'"[^"]*"|#.*|\S+', text) if word[0] != "#"]

    def block(name: str) -> list[Row]:
        after = list(dropwhile(lambda line: line[1].strip().upper() != f"BEGIN_{name}", lines))[1:]
        inside = list(takewhile(lambda line: line[1].strip().upper() != f"END_{name}", after))
        if len(inside) == len(after):
            raise FieldlightError(f"{path}: END_{name} is missing, so the file is cut short. Copy it again")
        return [(number, row) for number, text in inside if (row := words(text))]

    header, rows = block("DATA_FORMAT"), block("DATA")
    headings = [word for _, row in header for word in row]
    for number, cells in rows:
        if len(cells) != len(headings):
            raise FieldlightError(f"{path}:{number}: {_miscount(cells, headings)}")
    above = (words(text) for _, text in takewhile(lambda line: line[1].strip().upper() != "BEGIN_DATA", lines))
    keywords = {row[0].upper(): " ".join(row[1:]) for row in above if row}
    return Sheet(path, header[0][0] if header else 1, headings, rows, keywords)


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        text = re.sub(r" +(?=[(\[])", "", text)  # A unit stays with its heading.
    try:
        cells = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _csv_sheet(path: Path, lines: list[Line], meaning: Meaning) -> Sheet:
    def headings_at(index: int, delimiter: str) -> list[str]:
        return _cells(lines[index][1].lstrip("# ") if lines[index][1].startswith("# ") else lines[index][1], delimiter)

    def fitness(choice: tuple[int, str]) -> tuple[int, bool, int]:
        # A title may name the columns too, but only the header has numbers under it.
        index, delimiter = choice
        below = _cells(lines[index + 1][1], delimiter) if index + 1 < len(lines) else []
        found = sum(bool(meaning(heading)) for heading in headings_at(index, delimiter))
        return min(found, _MOST_NEEDED), delimiter != " ", sum(bool(_NUMBER.fullmatch(cell)) for cell in below)

    first_lines = range(min(len(lines), _LINES_ABOVE_THE_HEADER))
    start, delimiter = max(((index, delimiter) for index in first_lines for delimiter in _DELIMITERS), key=fitness)
    headings = headings_at(start, delimiter)
    known = [column for column, heading in enumerate(headings) if meaning(heading)]
    with_units, rows = headings, []
    for number, text in lines[start + 1 :] if known else []:
        cells = _cells(text, delimiter)
        if cells == headings or _COMMENT.match(text):
            continue
        padded = (cells + [""] * len(headings))[: len(headings)]
        if number == lines[start + 1][0] and _is_units(cells, known):
            with_units = [_with_unit(heading, unit) for heading, unit in zip(headings, padded, strict=True)]
        elif not cells or (any(padded[column] for column in known) and not _is_note(cells)):
            if any(cells[len(headings) :]):
                raise FieldlightError(
                    f"{path}:{number}: {_miscount(cells, headings)}. "
                    "With decimal commas, separate the columns by semicolons"
                )
            rows.append((number, padded))
    return Sheet(path, lines[start][0], with_units, rows)


def _is_note(cells: list[str]) -> bool:
    return sum(map(bool, cells)) == 1 and not _NUMBER.match("".join(cells))


def _is_units(cells: list[str], known: Collection[int]) -> bool:
    units = [cell for column, cell in enumerate(cells) if column in known]
    return len(cells) > 1 and not any(re.match(r"[-+.,]?\d", unit) or len(unit) > _LONGEST_UNIT for unit in units)


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit.strip('()[]')})" if unit.strip("-") and not name_and_unit(heading)[1] else heading


def _miscount(cells: list[str], headings: list[str]) -> str:
    return f"has {counted(len(cells), 'value')} for {counted(len(headings), 'column')}"


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        return math.nan
    return value if abs(value) < 1e12 else math.nan


def _decimal_mark(path: Path, cells: list[Line]) -> str:
    """A mark is the decimal one if some number has it where it can't part thousands."""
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
