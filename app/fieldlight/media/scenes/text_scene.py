"""Coloured text that scrolls, and subtitles that appear and go: thin strokes in rare colours."""

from collections.abc import Callable, Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fieldlight.arrays import Array, Size

_PAGE, _BAND, _WHITE, _YELLOW = (24, 26, 34), (16, 44, 120), (255, 255, 255), (255, 232, 40)
_INKS = (
    (224, 226, 232),
    (255, 92, 88),
    (90, 220, 110),
    (96, 156, 255),
    (255, 176, 48),
    (232, 110, 240),
    (70, 220, 228),
)
_PROSE = (
    "A field-sequential display has no colour filters. It flashes red, green and blue in turn, and the eye adds them "
    "up. When the eye moves, each flash lands on another part of the retina, and white edges break into colours. "
    "Thin strokes show this best: 0123456789 (x + y) * [i] = {k};"
)
_TICKER = "Red, green and blue arrive one after another  +++  Follow these words with your eyes  +++  "
_SUBTITLES = (("Did you see the colours?", _WHITE), ("Only when I looked away.", _YELLOW))
_SUBTITLE_SECONDS, _SUBTITLE_PERIOD = 1.5, 2.0
_LINES, _SMALLEST_LINE = 20, 9  # to the picture's height; pixels
_LINES_A_SECOND, _TICKER_LINES_A_SECOND = 4, 18
_RATE = 60


def _font(line: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own, so that no system font is needed."""
    return ImageFont.load_default(round(0.75 * line))


def _page(size: Size, line: int) -> Array:
    """A whole number of lines, so that it wraps round without a seam."""
    image = Image.new("RGBA", (size.width, (size.height // line + 1) * line), _PAGE)
    pen, font, words = ImageDraw.Draw(image), _font(line), _PROSE.split()
    random, written = np.random.default_rng(3), 0
    for top in range(0, image.height, line):
        left, end = line * (0.5 + int(random.integers(3))), size.width * random.uniform(0.5, 0.95)
        while left < end:
            word = words[written % len(words)]
            pen.text((round(left), top), word, _INKS[random.integers(len(_INKS))], font)
            left, written = left + font.getlength(f"{word} "), written + 1
    return np.asarray(image)


def _strip(text: str, ink: Sequence[int], ground: Sequence[int], line: int, margin: int = 0) -> Array:
    font = _font(line)
    image = Image.new("RGBA", (round(font.getlength(text)) + 2 * margin, line), tuple(ground))
    ImageDraw.Draw(image).text((margin, 0), text, tuple(ink), font)
    return np.asarray(image)


def _even(pixels_a_second: float) -> int:
    """Whole pixels a frame, so that the scroll doesn't judder."""
    return _RATE * max(1, round(pixels_a_second / _RATE))


def text_scene(size: Size) -> Callable[[float], Array]:
    width, height = size
    line = max(_SMALLEST_LINE, min(width, height) // _LINES)
    large = line * 3 // 2
    page, ticker = _page(size, line), _strip(_TICKER, _WHITE, _BAND, large)[: height // 4]
    subtitles = [_strip(text, ink, (0, 0, 0), large, line // 2)[: height // 4, :width] for text, ink in _SUBTITLES]
    page_speed, ticker_speed = _even(line * _LINES_A_SECOND), _even(line * _TICKER_LINES_A_SECOND)

    def draw(time: float) -> Array:
        frame = page[(np.arange(height) + round(time * page_speed)) % len(page)]
        columns = np.arange(width) + round(time * ticker_speed)
        frame[: len(ticker)] = ticker.take(columns % ticker.shape[1], axis=1)
        number, age = divmod(time, _SUBTITLE_PERIOD)
        if age < _SUBTITLE_SECONDS:
            subtitle = subtitles[int(number) % len(subtitles)]
            rows, length = subtitle.shape[:2]
            top, left = height - 2 * rows, (width - length) // 2
            frame[top : top + rows, left : left + length] = subtitle
        return frame

    return draw
