"""What a viewer reads. A card hides the whole picture, and none names a method."""

from fieldlight.arrays import Size
from fieldlight.player.overlay.glyphs import page_glyphs
from fieldlight.player.overlay.layer import AMBER, GREY, WHITE, Colour, Sheet

Card = tuple[tuple[str, Colour], ...]

# Grey, so that the eye doesn't adapt to the dark between pictures.
_BACKGROUND: Colour = (0.25, 0.25, 0.25, 1)
_WIDEST_LINE = 40  # in heights of a letter
_BLANK = "", WHITE

PREPARING: Card = (("Preparing…", GREY),)
WARNING: Card = (
    ("Photosensitivity warning", AMBER),
    (
        "This test may show flashing colours, which can cause seizures in people with photosensitive epilepsy. "
        "Do not take part if you or a close relative have had a seizure. Stop at once if you feel unwell.",
        WHITE,
    ),
    _BLANK,
    (
        "You will see the same moving picture twice. Follow the motion with your eyes, then say which looked better. "
        "If you can't tell, guess.",
        WHITE,
    ),
    _BLANK,
    ("Enter starts. Esc leaves at any time, and your answers are kept.", GREY),
)
PRACTICE_IS_OVER: Card = (("That was the practice. From now on your answers count.", WHITE), ("Enter goes on.", GREY))
THANKS: Card = (("That was the last one. Thank you.", WHITE), ("Enter closes the window.", GREY))


def announcement(progress: str, is_second: bool) -> Card:
    return (progress, GREY), ("Second" if is_second else "First", WHITE)


def question(progress: str) -> Card:
    return (
        (progress, GREY),
        ("Which looked better?", AMBER),
        _BLANK,
        ("1 or ←  the first          2 or →  the second", WHITE),
        _BLANK,
        ("R shows both again. Esc leaves.", GREY),
    )


def sheet_of(card: Card, size: Size, scale: float) -> Sheet:
    """An empty card leaves the picture bare."""
    sheet = Sheet(page_glyphs(size, scale), size)
    if card:
        sheet.box(0, 0, *size, _BACKGROUND)
    width = min(size.width - 4 * sheet.margin, _WIDEST_LINE * sheet.glyphs.pixels)
    lines = [(line, colour) for text, colour in card for line in sheet.wrapped(text, width)]
    top = max(0, size.height - len(lines) * sheet.line_height) / 2
    for row, (line, colour) in enumerate(lines):
        sheet.text((size.width - sheet.glyphs.width(line)) / 2, top + row * sheet.line_height, line, colour)
    return sheet
