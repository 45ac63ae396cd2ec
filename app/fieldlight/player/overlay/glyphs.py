"""Text as quads over an atlas of glyphs, so that changing a line rasterises nothing."""

import importlib.util
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ImageFont

from fieldlight.arrays import Array

ATLAS_SIDE = 1024
# The atlas starts with a solid patch, which plain boxes sample.
SOLID = (1.0, 1.0, 2.0, 2.0)
_CACHED_LINES = 512


def _font(pixels: int) -> Any:
    """matplotlib's DejaVu covers most scripts, and can be found without importing matplotlib."""
    package = importlib.util.find_spec("matplotlib")
    try:
        path = Path(package.origin or "" if package else "").parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
        return ImageFont.truetype(path, pixels, layout_engine=ImageFont.Layout.BASIC)
    except OSError:
        return ImageFont.load_default(pixels)


class Glyphs:
    def __init__(self, pixels: int) -> None:
        self.pixels = pixels
        self.line_height = round(1.4 * pixels)
        self.atlas = np.zeros((ATLAS_SIDE, ATLAS_SIDE, 1), np.uint8)
        self.atlas[:4, :4] = 255
        self._font = _font(pixels)
        self._glyphs: dict[str, tuple[float, ...]] = {}
        self._pen = (6, 0)
        self.line = lru_cache(maxsize=_CACHED_LINES)(self._line)
        self.line("".join(map(chr, range(32, 127))))

    @property
    def count(self) -> int:
        return len(self._glyphs)

    def width(self, text: str) -> int:
        return round(sum(self._glyph(character)[0] for character in text))

    def _line(self, text: str) -> Array:
        """(n, 8): each glyph's box from the line's top left, and its box in the atlas."""
        table = np.array([self._glyph(character) for character in text], np.float32).reshape(-1, 9)
        quads = table[:, 1:]
        quads[:, [0, 2]] += (table[:, :1].cumsum(axis=0) - table[:, :1]).round()
        return quads[quads[:, 2] > quads[:, 0]]

    def _glyph(self, character: str) -> tuple[float, ...]:
        if character not in self._glyphs:
            drawn = character if character.isprintable() else "?"
            mask, (left, top) = self._font.getmask2(drawn, "L")
            width, height = mask.size
            x, y = self._pen if self._pen[0] + width < ATLAS_SIDE else (0, self._pen[1] + 2 * self.pixels)
            if y + height > ATLAS_SIDE:
                return self._glyphs["?"]
            self.atlas[y : y + height, x : x + width, 0] = np.array(mask, np.uint8).reshape(height, width)
            self._pen = x + width + 1, y
            top += round(0.12 * self.pixels)
            box = left, top, left + width, top + height
            self._glyphs[character] = (self._font.getlength(drawn), *box, x, y, x + width, y + height)
        return self._glyphs[character]
