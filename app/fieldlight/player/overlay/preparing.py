"""What the window shows while the first shaders compile and its rate is measured."""

import sys
from collections.abc import Iterable, Iterator

from fieldlight.player.overlay.glyphs import page_glyphs
from fieldlight.player.overlay.layer import GREY, OverlayLayer, Sheet
from fieldlight.player.screen.window import Window

_TEXT = "Preparing…"


class Preparing:
    """Grey words on black, the same at every swap, so that nothing flashes at any rate."""

    def __init__(self, window: Window, is_blank: bool = False) -> None:
        self._window, self._layer, self._is_blank = window, OverlayLayer(window.gpu), is_blank
        if is_blank and sys.stderr.isatty():
            print(f"{_TEXT} The window stays black meanwhile.", file=sys.stderr)

    def swap(self) -> float:
        """The window's context must be current."""
        if self._is_blank:
            return self._window.swap_blank()
        size = self._window.size
        sheet = Sheet(page_glyphs(size, self._window.scale), size)
        sheet.text((size.width - sheet.glyphs.width(_TEXT)) / 2, (size.height - sheet.line_height) / 2, _TEXT, GREY)
        self._layer.offer(sheet)
        with self._window.gpu as gpu:
            gpu.clear_screen(size)
            self._layer.draw(size)
        return self._window.swap()

    def show(self) -> None:
        """Leaves no context current, so that frames can be made on this thread."""
        self._window.make_current()
        self._window.poll()
        self.swap()
        self.swap()  # After a resize, Mesa's first picture still goes to a buffer of the old size.
        self._window.release_context()

    def shown_before_each(self, steps: Iterable[str]) -> Iterator[str]:
        """A window that is resized or uncovered loses its picture, and one that never polls is taken for hung."""
        for step in steps:
            self.show()
            yield step
