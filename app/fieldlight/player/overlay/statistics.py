"""The figures of the cycle on screen, with a column and a graph for each side of a split view."""

from collections.abc import Sequence

from fieldlight.player.overlay.layer import AMBER, BLUE, GREY, PAGE, WHITE, Sheet
from fieldlight.player.playback.live_figures import HISTORY, LiveReading

# A label, the figure, its decimals, its unit and its colour.
_ROWS = (
    ("break-up", "cbu", 2, "ΔE00", AMBER),
    ("", "cbu_ratio", 2, "× rgb", AMBER),
    ("colour error", "color_error", 2, "ΔE00 mean", WHITE),
    ("", "color_error_tail", 1, "ΔE00 tail (99.9%)", WHITE),
    ("power", "power", 2, "× rgb on ideal", BLUE),
    ("display's flicker", "flicker_visibility", 2, "× threshold", WHITE),
    ("unseen from", "flicker_free_rate", 0, "Hz", WHITE),
)
_GRAPHED = (("cbu", AMBER), ("power", BLUE))


def figure_table(sheet: Sheet, top: float, names: Sequence[str], panes: Sequence[LiveReading]) -> float:
    """Returns its bottom."""
    rows = [("", list(names), "", GREY)]
    for label, figure, decimals, unit, colour in _ROWS:
        values = [getattr(pane, figure) for pane in panes]
        if None not in values:
            rows.append((label, [f"{value:.{decimals}f}" for value in values], unit, colour))
    margin, line, width_of = sheet.margin, sheet.line_height, sheet.glyphs.width
    labels_width = max(width_of(label) for label, _, _, _ in rows) + margin
    units_width = max(width_of(unit) for _, _, unit, _ in rows) + margin
    room = (sheet.size.width - 3 * margin - labels_width - units_width) / len(panes)
    # Sized by the names and not by the values, so that the table holds still.
    column = max(width_of("000.00") + margin, min(max(map(width_of, names)) + 2 * margin, room))
    units_left = 3 * margin + labels_width + len(panes) * column
    sheet.box(margin, top, units_left + units_width - margin, len(rows) * line, PAGE)
    for label, cells, unit, colour in rows:
        sheet.text(2 * margin, top, label, colour)
        for index, cell in enumerate(cells, 1):
            text = sheet.shortened(cell, column - margin)
            sheet.text(2 * margin + labels_width + index * column - width_of(text), top, text, colour)
        sheet.text(units_left, top, unit, GREY)
        top += line
    if any(pane.cbu is None for pane in panes):
        top = sheet.label(margin, top, "break-up and colour error need the original", GREY)
    return top


def graphs(sheet: Sheet, top: float, names: Sequence[str], history: Sequence[tuple[LiveReading, ...]]) -> float:
    """Break-up and power over the last readings. The sides share scales that start at 0. Returns its bottom."""
    margin, height, step = sheet.margin, sheet.line_height, max(2, sheet.glyphs.pixels // 4)
    width, bars_top = HISTORY * step, top + sheet.line_height
    whole_height = sheet.line_height + 2 * (height + margin)
    for side, name in enumerate(names):
        left = 2 * margin + side * (width + 2 * margin)
        sheet.box(left - margin, top, width + 2 * margin, whole_height, PAGE)
        sheet.text(left, top, sheet.shortened(name, width), GREY)
        for row, (figure, colour) in enumerate(_GRAPHED, 1):
            base = round(bars_top + row * (height + margin) - margin)
            highest = max([1e-3, *(getattr(pane, figure) or 0 for panes in history for pane in panes)])
            sheet.box(left, base, width, 1, GREY)
            for index, panes in enumerate(history, HISTORY - len(history)):
                rise = round(height * (getattr(panes[side], figure) or 0) / highest)
                sheet.box(left + index * step, base - rise, step - 1, rise, colour)
    return top + whole_height
