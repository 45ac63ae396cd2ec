"""Captions, field names and the error scale, in strips around a picture so that none of its pixels is covered.

Pictures are (h, w, 3) uint8 sRGB. Nothing here needs OpenGL.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fieldlight import resources
from fieldlight.arrays import Array, Size
from fieldlight.views.catalogue import HEAT_COLOURS, HOTTEST_ERROR, tile_grid

_PAPER, _INK = (32, 32, 36), (240, 240, 240)
_SMALLEST_TEXT, _LETTERS_ACROSS = 12, 44
# In heights of the text.
_NARROWEST_NAME, _NARROWEST_SCALE, _WIDEST_SCALE = 3, 14, 30


def heat_map(errors: Array) -> Array:
    """Colour differences in ΔE00, of any shape, as the error view's colours."""
    stops = np.linspace(0, HOTTEST_ERROR, len(HEAT_COLOURS))
    colours = np.stack([np.interp(errors, stops, channel) for channel in np.transpose(HEAT_COLOURS)], axis=-1)
    return (255 * colours).round().astype(np.uint8)


def named_tiles(tiles: Sequence[Array] | Array, names: Sequence[str]) -> Array:
    """Pictures of one size in the grid of the `fields` view, each under its name."""
    columns, rows = tile_grid(len(tiles))
    height, width = tiles[0].shape[:2]
    text = _text_height(Size(columns * width, rows * height))
    strip, gap = 2 * (text * 4 // 5), 2 * (text // 6)
    pitch = max(width, _NARROWEST_NAME * text) + gap
    sheet = Image.new("RGB", (columns * pitch - gap, rows * (strip + height)), _PAPER)
    pen = ImageDraw.Draw(sheet)
    for index, (tile, name) in enumerate(zip(tiles, names, strict=True)):
        left, top = index % columns * pitch, index // columns * (strip + height)
        pen.text((left + text // 2, top + strip // 2), name, _INK, _font(text), "lm")
        sheet.paste(Image.fromarray(tile), (left, top + strip))
    return np.asarray(sheet)


def with_field_names(picture: Array, names: Sequence[str]) -> Array:
    """For a picture that holds the grid of these fields already."""
    columns, rows = tile_grid(len(names))
    tiles = [tile for row in np.split(picture, rows) for tile in np.split(row, columns, axis=1)]
    return named_tiles(tiles[: len(names)], names)


def with_captions(picture: Array, captions: Sequence[str], divider: int) -> Array:
    """A split picture under a caption for each side. A long one is set smaller, and then cut short."""
    height, width = picture.shape[:2]
    text = _text_height(Size(width, height)) * 5 // 4
    strip, spans = 2 * (text * 4 // 5), ((0, divider), (divider, width))
    rooms = [end - start - text // 2 for start, end in spans]
    while text > _SMALLEST_TEXT and any(_font(text).getlength(c) > r for c, r in zip(captions, rooms, strict=True)):
        text -= 1
    sheet = Image.new("RGB", (width, strip + height), _PAPER)
    sheet.paste(Image.fromarray(picture), (0, strip))
    pen, font = ImageDraw.Draw(sheet), _font(text)
    for caption, room, span in zip(captions, rooms, spans, strict=True):
        while len(caption) > 2 and font.getlength(caption) > room:
            caption = caption[:-2] + "…"
        pen.text((sum(span) // 2, strip // 2), caption, _INK, font, "mm")
    return np.asarray(sheet)


def with_error_scale(picture: Array) -> Array:
    """A heat map over a bar of its colours, numbered in ΔE00."""
    height, width = picture.shape[:2]
    text = _text_height(Size(width, height))
    font, sheet_width = _font(text), max(width, _NARROWEST_SCALE * text)
    sheet = Image.new("RGB", (sheet_width, height + 2 * (text * 8 // 5)), _PAPER)
    sheet.paste(Image.fromarray(picture), ((sheet_width - width) // 2, 0))
    span = min(sheet_width, _WIDEST_SCALE * text)
    left, top, length = (sheet_width - span) // 2 + 4 * text, height + text // 2, span - 11 * text // 2
    bar = heat_map(np.tile(np.linspace(0, HOTTEST_ERROR, length), (text, 1)))
    sheet.paste(Image.fromarray(bar), (left, top))
    pen = ImageDraw.Draw(sheet)
    pen.text((left - text // 2, top + text // 2), "ΔE00", _INK, font, "rm")
    for share in np.linspace(0, 1, len(HEAT_COLOURS)):
        x, number = left + round(share * (length - 1)), f"{share * HOTTEST_ERROR:g}" + "+" * int(share)
        pen.line((x, top + text, x, top + text * 5 // 4), _INK, max(1, text // 14))
        pen.text((x, top + text * 3 // 2), number, _INK, font, "mt")
    return np.asarray(sheet)


def _text_height(picture: Size) -> int:
    return max(_SMALLEST_TEXT, min(picture.width, 2 * picture.height) // _LETTERS_ACROSS)


@lru_cache(maxsize=32)
def _font(pixels: int) -> Any:
    try:
        return ImageFont.truetype(resources.usual_font(), pixels)
    except OSError:
        return ImageFont.load_default(pixels)
