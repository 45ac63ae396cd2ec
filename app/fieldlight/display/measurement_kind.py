"""Tells the kinds of measurement apart: a photograph, a table of patches and a table of a spread's readings."""

from pathlib import Path

from fieldlight.display.colour_columns import colour_meaning
from fieldlight.display.sheet import Sheet, read_sheet
from fieldlight.display.spread_readings import reading_meaning

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".ti3")


def may_be_a_table(path: Path) -> bool:
    """By its name, or else by holding text."""
    if path.suffix.casefold() in _TABLE_SUFFIXES or not path.is_file():
        return not path.is_dir()
    with path.open("rb") as file:
        return b"\0" not in file.read(4096)


def read_measurements(path: Path) -> Sheet:
    sheet = read_sheet(path, lambda heading: colour_meaning(heading) or reading_meaning(heading))
    if not any(colour_meaning(heading) or reading_meaning(heading) for heading in sheet.headings):
        raise sheet.header_error(
            "missing columns: no header names any that can be used. Patches need R, G, B and then X, Y, Z or x, y, Y. "
            "A spread needs radius and light"
        )
    return sheet


def holds_readings(sheet: Sheet) -> bool:
    """R may be red or a radius, and Y or Lv belongs to both kinds, so the other columns decide."""
    meanings = {colour_meaning(heading) or reading_meaning(heading) for heading in sheet.headings}
    return not meanings & {"G", "B"} and (bool(meanings & {"radius", "light"}) or meanings in ({"R", "Y"}, {"R", "Lv"}))
