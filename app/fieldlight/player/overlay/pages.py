"""The overlay's larger parts: the picker, the seek bar and the views' scales."""

import colorsys

import numpy as np

from fieldlight.arrays import Size
from fieldlight.player.controls.picker import Picker
from fieldlight.player.overlay.layer import AMBER, CURSOR, GREY, PAGE, RED, SHADE, WHITE, Colour, Sheet
from fieldlight.views.catalogue import FASTEST_MOTION, HOTTEST_ERROR
from fieldlight.views.labels import heat_map

_REASON_LINES = 3
_DIM: Colour = (0.52, 0.53, 0.57, 1)


def clock_text(seconds: float) -> str:
    minutes, whole = divmod(int(max(seconds, 0)), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{whole:02d}" if minutes >= 60 else f"{minutes}:{whole:02d}"


def picker_rows(picker: Picker, window: Size, line_height: int) -> range:
    """The matches that fit, scrolled to keep the cursor in sight. The first is on the third line."""
    fit = max(1, window.height // line_height - 2 - _REASON_LINES)
    first = max(0, min(picker.cursor - fit // 2, len(picker.matches) - fit))
    return range(first, min(first + fit, len(picker.matches)))


def picker_page(sheet: Sheet, picker: Picker) -> None:
    sheet.box(0, 0, *sheet.size, PAGE)
    left, line, matches = 2 * sheet.margin, sheet.line_height, picker.matches
    hint = "" if picker.query else "type to narrow, ↑ ↓ and Enter to choose, Esc to close"
    sheet.text(left, 0.6 * line, f"› {picker.query}", AMBER)
    sheet.text(left + line, 0.6 * line, sheet.shortened(hint, sheet.size.width - left - line), GREY)
    column = left + min(13 * sheet.glyphs.pixels, sheet.size.width // 2)
    for row, index in enumerate(picker_rows(picker, sheet.size, line), 2):
        if index == picker.cursor:
            sheet.box(sheet.margin, row * line, sheet.size.width - 2 * sheet.margin, line, CURSOR)
        _, name, summary, objection = matches[index]
        about = f"can't run: {objection.partition(': ')[2] or objection}" if objection else summary
        name_colour, colour = (_DIM, _DIM) if objection and index != picker.cursor else (WHITE, GREY)
        sheet.text(left, row * line, sheet.shortened(name, column - left - sheet.margin), name_colour)
        sheet.text(column, row * line, sheet.shortened(about, sheet.size.width - column - left), colour)
    if (selected := picker.selected) is None:
        sheet.text(left, 2 * line, "nothing matches", GREY)
    elif selected.objection:
        reason = sheet.wrapped(selected.objection, sheet.size.width - 2 * left)[:_REASON_LINES]
        for row, text in enumerate(reason, -len(reason)):
            sheet.text(left, sheet.size.height + row * line, text, RED)


def seek_bar_span(window: Size, line_height: int) -> tuple[float, float, float]:
    """The bar's left and right ends, and the top of the strip that takes clicks."""
    inset = min(3.5 * line_height, window.width / 4)
    return inset, window.width - inset, window.height - 1.6 * line_height


def seek_bar(sheet: Sheet, position: float, duration: float) -> None:
    left, right, top = seek_bar_span(sheet.size, sheet.line_height)
    middle, thickness = (top + sheet.size.height) / 2, max(2, sheet.glyphs.pixels // 4)
    sheet.box(0, top, sheet.size.width, sheet.size.height - top, SHADE)
    done = round((right - left) * min(max(position / duration, 0), 1))
    sheet.box(left, middle - thickness / 2, right - left, thickness, (1, 1, 1, 0.3))
    sheet.box(left, middle - thickness / 2, done, thickness, WHITE)
    sheet.box(left + done - thickness / 2, middle - 2 * thickness, thickness, 4 * thickness, WHITE)
    now, text_top = clock_text(min(position, duration)), middle - sheet.line_height / 2
    sheet.text(left - sheet.glyphs.width(now) - sheet.margin, text_top, now)
    sheet.text(right + sheet.margin, text_top, clock_text(duration))


def motion_key(sheet: Sheet) -> None:
    """The hues of shaders/views/motion.frag."""
    words = [("right", 0.0), ("up", 0.25), ("left", 0.5), ("down", 0.75)]
    scale, margin = f"longest at {FASTEST_MOTION:g} px/cycle", sheet.margin
    width = sum(sheet.glyphs.width(text) + margin for text in (*dict(words), scale)) + margin
    left, top = sheet.size.width - width - margin, sheet.size.height - 4.3 * sheet.line_height
    sheet.box(left, top, width, sheet.line_height, SHADE)
    for word, hue in words:
        sheet.text(left + margin, top, word, (*colorsys.hsv_to_rgb(hue, 0.65, 1), 1))
        left += sheet.glyphs.width(word) + margin
    sheet.text(left + margin, top, scale)


def heat_scale(sheet: Sheet) -> None:
    steps, step, line = 32, max(2, sheet.glyphs.pixels // 4), sheet.line_height
    low, high = "ΔE00  0", f"{HOTTEST_ERROR:g}+"
    width = sheet.glyphs.width(low + high) + steps * step + 4 * sheet.margin
    left, top = sheet.size.width - width - sheet.margin, sheet.size.height - 3 * line
    sheet.box(left, top, width, line, SHADE)
    sheet.text(left + sheet.margin, top, low)
    left += sheet.glyphs.width(low) + 2 * sheet.margin
    for index in range(steps):
        r, g, b = heat_map(np.array((index + 0.5) / steps * HOTTEST_ERROR)) / 255
        sheet.box(left + index * step, top + 0.2 * line, step, 0.6 * line, (r, g, b, 1))
    sheet.text(left + steps * step + sheet.margin, top, high)
