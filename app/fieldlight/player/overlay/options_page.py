"""A method's numeric options, in a corner, so that their effect can be seen."""

from collections.abc import Sequence

from fieldlight.player.controls.knobs import Knob
from fieldlight.player.overlay.layer import AMBER, BLUE, CURSOR, GREY, PAGE, WHITE, Sheet

_HINTS = "↑ ↓ choose, ← → change, Shift for finer, Backspace resets", "↑ ↓ choose, ← → change"
_WIDTH_IN_LETTERS = 31
_FEWEST_ROWS = 3
_MOST_OF_THE_HEIGHT = 0.55


def options_page(sheet: Sheet, top: float, knobs: Sequence[Knob], cursor: int, words: str) -> float:
    """Returns its bottom. A low window scrolls the rows, and then leaves out the option's help."""
    if not knobs:
        return sheet.label(sheet.margin, top, "this method has no numeric options", GREY)
    cursor %= len(knobs)
    margin, line = sheet.margin, sheet.line_height
    width = min(_WIDTH_IN_LETTERS * sheet.glyphs.pixels, sheet.size.width - 2 * margin)
    room = int(_MOST_OF_THE_HEIGHT * sheet.size.height) // line
    command, about = (sheet.wrapped(text, width - 2 * margin) for text in (words, knobs[cursor].help))
    has_room_for_help = _FEWEST_ROWS + len(about) + len(command) + 1 <= room
    hint = next((text for text in _HINTS if sheet.glyphs.width(text) <= width - 2 * margin), _HINTS[-1])
    notes = [*((text, GREY) for text in about if has_room_for_help), *((text, BLUE) for text in command), (hint, GREY)]
    fit = min(len(knobs), max(1, room - len(notes)))
    first = max(0, min(cursor - fit // 2, len(knobs) - fit))
    sheet.box(margin, top, width, (fit + len(notes)) * line, PAGE)
    if fit < len(knobs):
        share = fit * line / len(knobs)
        sheet.box(margin + width, top + first * share, margin / 2, fit * share, WHITE)
    for index, knob in enumerate(knobs[first : first + fit], first):
        if index == cursor:
            sheet.box(margin, top, width, line, CURSOR)
        span = f"{knob.range.low:g} to {knob.range.high:g}" if knob.range.high < 1e9 else ""
        sheet.text(2 * margin, top, sheet.shortened(knob.label, 0.42 * width - margin), WHITE)
        sheet.text(margin + 0.44 * width, top, f"{knob.value:g}", AMBER)
        sheet.text(width - sheet.glyphs.width(span), top, span, GREY)
        top += line
    for text, colour in notes:
        sheet.text(2 * margin, top, text, colour)
        top += line
    return top
