"""Boxes and text over the picture: composed on one thread, drawn in one call on the main one."""

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs
from fieldlight.player.overlay.glyphs import SOLID, Glyphs

Colour = tuple[float, float, float, float]
WHITE: Colour = (0.95, 0.95, 0.95, 1)
PALE: Colour = (0.82, 0.84, 0.87, 1)
GREY: Colour = (0.68, 0.70, 0.74, 1)
AMBER: Colour = (1.0, 0.78, 0.30, 1)
RED: Colour = (1.0, 0.42, 0.40, 1)
BLUE: Colour = (0.42, 0.74, 1.0, 1)
SHADE: Colour = (0.03, 0.03, 0.05, 0.72)
PAGE: Colour = (0.03, 0.03, 0.05, 0.9)
CURSOR: Colour = (0.2, 0.34, 0.6, 0.9)

# Must match shaders/player/overlay.vert.
_QUADS_PER_ROW = 256


def _faded(colour: Colour, opacity: float) -> Colour:
    return (*colour[:3], colour[3] * opacity)


class Sheet:
    """Collects quads, in the window's pixels from its top left."""

    def __init__(self, glyphs: Glyphs, size: Size) -> None:
        self.glyphs, self.size = glyphs, size
        self.line_height, self.margin = glyphs.line_height, glyphs.pixels // 2
        self._parts: list[Array] = [np.zeros((0, 12), np.float32)]

    def box(self, left: float, top: float, width: float, height: float, colour: Colour) -> None:
        self._parts.append(np.array([[left, top, left + width, top + height, *SOLID, *colour]], np.float32))

    def text(self, left: float, top: float, text: str, colour: Colour = WHITE) -> None:
        line = self.glyphs.line(text)
        quads = np.empty((len(line), 12), np.float32)
        quads[:, :8], quads[:, 8:] = line, colour
        quads[:, :4] += (round(left), round(top)) * 2
        self._parts.append(quads)

    def label(self, left: float, top: float, text: str, colour: Colour = WHITE, opacity: float = 1.0) -> float:
        """Text on a shade, wrapped at the window's edge. Returns the top of the next line."""
        for line in self.wrapped(text, self.size.width - left - 3 * self.margin):
            self.box(left, top, self.glyphs.width(line) + 2 * self.margin, self.line_height, _faded(SHADE, opacity))
            self.text(left + self.margin, top, line, _faded(colour, opacity))
            top += self.line_height
        return top

    def wrapped(self, text: str, width: float) -> list[str]:
        lines = [""]
        for word in text[:600].split(" "):
            joined = f"{lines[-1]} {word}" if lines[-1] else word
            if lines[-1] and self.glyphs.width(joined) > width:
                lines.append(word)
            else:
                lines[-1] = joined
            while len(lines[-1]) > 1 and self.glyphs.width(lines[-1]) > width:
                # A path, or a script without spaces.
                edges = np.cumsum([self.glyphs.width(character) for character in lines[-1]])
                fit = min(max(1, int((edges <= width).sum())), len(edges) - 1)
                lines[-1:] = lines[-1][:fit], lines[-1][fit:]
        return lines

    def shortened(self, text: str, width: float) -> str:
        while len(text) > 1 and self.glyphs.width(text) > width:
            text = text[: int(len(text) * 0.9) - 1].rstrip("…") + "…"
        return text

    def quads(self) -> Array:
        return np.concatenate(self._parts)


class OverlayLayer:
    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._offered: tuple[Array, Glyphs] | None = None
        self._uploaded: tuple[Array, Glyphs] | None = None
        self._quads: Image | None = None
        self._atlas: tuple[Glyphs, int, Image] | None = None
        self.version = 0

    def offer(self, sheet: Sheet) -> None:
        """From any thread."""
        quads, earlier = sheet.quads(), self._offered
        if earlier is None or earlier[1] is not sheet.glyphs or not np.array_equal(earlier[0], quads):
            self._offered = quads, sheet.glyphs
            self.version += 1

    def warm_up(self, glyphs: Glyphs, size: Size) -> None:
        sheet = Sheet(glyphs, size)
        sheet.box(0, 0, 1, 1, (0, 0, 0, 0))
        self.offer(sheet)
        self.draw(size)

    def draw(self, size: Size) -> None:
        offered = self._offered
        if offered is None or not len(offered[0]):
            return
        quads, glyphs = offered
        if offered is not self._uploaded:
            self._uploaded = offered
            padded = np.zeros((-(-len(quads) // _QUADS_PER_ROW) * _QUADS_PER_ROW, 12), np.float32)
            padded[: len(quads)] = quads
            self._quads = self._gpu.images.upload(padded.reshape(-1, 3 * _QUADS_PER_ROW, 4))
            if self._atlas is None or self._atlas[:2] != (glyphs, glyphs.count):
                self._atlas = glyphs, glyphs.count, self._gpu.images.upload(glyphs.atlas)
        assert self._atlas is not None
        inputs = Inputs({"quads": self._quads, "atlas": self._atlas[2], "window_size": size})
        self._gpu.blend_quads_on_screen("player/overlay", inputs, len(quads), size)
