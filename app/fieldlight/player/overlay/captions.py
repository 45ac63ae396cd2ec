"""What tells a newcomer what is on screen: the split view's captions, and lines that fade."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldlight.player.overlay.layer import AMBER, PALE, WHITE, Sheet

SIMULATED = "A simulated display flashes its colours in turn, so a moving eye sees fringes."
_SHOWN_SECONDS, _FADE_SECONDS = 7.0, 1.5
_SUMMARY_LINES = 2


class Caption(NamedTuple):
    title: str
    summary: str = ""


def opacity_after(seconds: float) -> float:
    """Of a line that fades. It only ever falls, so it can't flash."""
    return min(1.0, max(0.0, 1 - (seconds - _SHOWN_SECONDS) / _FADE_SECONDS))


def divider_line(sheet: Sheet, divider: float) -> None:
    x, line = round(divider * sheet.size.width), sheet.line_height
    sheet.box(x - 1, 0, 2, sheet.size.height, WHITE)
    sheet.box(x - 3, sheet.size.height / 2 - line, 6, 2 * line, WHITE)


def split_captions(sheet: Sheet, divider: float, captions: Sequence[Caption], free_from: float) -> None:
    """One against each side of the divider, unless other text reaches down to them. What doesn't fit is left out."""
    x, line, margin = round(divider * sheet.size.width), sheet.line_height, sheet.margin
    first_top = sheet.size.height - (1 + _SUMMARY_LINES) * line - margin / 2
    for caption, is_left in zip(captions, (True, False), strict=True):
        room = (x if is_left else sheet.size.width - x) - 4 * margin
        if room < 2 * line or free_from > first_top:
            continue
        summary = sheet.wrapped(caption.summary, room) if caption.summary else []
        lines = [(sheet.shortened(caption.title, room), WHITE if is_left else AMBER)]
        lines += [(text, PALE) for text in summary if len(summary) <= _SUMMARY_LINES]
        top = first_top
        for text, colour in lines:
            left = x - sheet.glyphs.width(text) - 3 * margin if is_left else x + margin
            top = sheet.label(left, top, text, colour)
