"""Plain-text tables."""

from collections.abc import Sequence

from fieldlight.files import printable


def print_table(rows: Sequence[Sequence[str]], right_from: int | None = None) -> None:
    """Columns from `right_from` on are aligned right. A row of one cell is a heading, and may be any width."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*(row for row in rows if len(row) > 1), strict=True)]
    for row in rows:
        if len(row) == 1:
            print(row[0])
            continue
        cells = (
            cell.rjust(width) if right_from is not None and index >= right_from else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())
