"""Text as quads over an atlas of glyphs, so that changing a line rasterises nothing."""

import unicodedata
from functools import lru_cache

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.player.overlay.fonts import Fonts

ATLAS_SIDE = 1024
# The atlas starts with a solid patch, which plain boxes sample.
SOLID = (1.0, 1.0, 2.0, 2.0)
_CACHED_LINES = 512
_POINTS_OF_PAGES = 13


class Glyphs:
    def __init__(self, pixels: int) -> None:
        self.pixels = pixels
        self.line_height = round(1.4 * pixels)
        self.atlas = np.zeros((ATLAS_SIDE, ATLAS_SIDE, 1), np.uint8)
        self.atlas[:4, :4] = 255
        self._fonts = Fonts(pixels)
        self._glyphs: dict[str, tuple[float, ...]] = {}
        self._pen = (6, 0)
        self.line = lru_cache(maxsize=_CACHED_LINES)(self._line)
        self.line("".join(map(chr, range(32, 127))))

    @property
    def count(self) -> int:
        return len(self._glyphs)

    def width(self, text: str) -> int:
        return round(sum(self._glyph(character)[0] for character in _composed(text)))

    def _line(self, text: str) -> Array:
        """(n, 8): each glyph's box from the line's top left, and its box in the atlas."""
        table = np.array([self._glyph(character) for character in _composed(text)], np.float32).reshape(-1, 9)
        quads = table[:, 1:]
        quads[:, [0, 2]] += (table[:, :1].cumsum(axis=0) - table[:, :1]).round()
        return quads[quads[:, 2] > quads[:, 0]]

    def _glyph(self, character: str) -> tuple[float, ...]:
        if character not in self._glyphs:
            drawn = character if character.isprintable() else "?"
            font = self._fonts.having(drawn)
            mask, (left, top) = font.getmask2(drawn, "L", anchor="ls")
            width, height = mask.size
            x, y = self._pen if self._pen[0] + width < ATLAS_SIDE else (0, self._pen[1] + 2 * self.pixels)
            if y + height > ATLAS_SIDE:
                return self._glyphs["?"]
            self.atlas[y : y + height, x : x + width, 0] = np.array(mask, np.uint8).reshape(height, width)
            self._pen = x + width + 1, y
            top += self._fonts.usual.getmetrics()[0] + round(0.12 * self.pixels)
            box = left, top, left + width, top + height
            self._glyphs[character] = (font.getlength(drawn), *box, x, y, x + width, y + height)
        return self._glyphs[character]


def _composed(text: str) -> str:
    """macOS spells file names with separate accents, and Korean syllables letter by letter."""
    return unicodedata.normalize("NFC", text)


_glyphs = lru_cache(maxsize=3)(Glyphs)


def glyphs_for(window: Size, scale: float, fewest_points: int = 0) -> Glyphs:
    """A few sizes only, so that dragging the window's corner makes few atlases."""
    points = 10 if window.height < 330 * scale else 13 if window.height < 700 * scale else 16
    return _glyphs(min(48, round(max(points, fewest_points) * scale)))


def page_glyphs(window: Size, scale: float) -> Glyphs:
    """Pages scroll or turn, so their text need not shrink with the window."""
    return glyphs_for(window, scale, _POINTS_OF_PAGES)
