"""Built-in moving test scenes."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from fieldlight import limits
from fieldlight.arrays import Array, Size
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.media.colour.coding import Coding
from fieldlight.media.picture import Picture
from fieldlight.media.scenes.codes_scene import codes_scene
from fieldlight.media.scenes.demo_scene import demo_scene
from fieldlight.media.source import TIME_TOLERANCE, InputOptions, Pictures, Source

PREFIX = "pattern:"
_SECONDS = 10.0

# A scene takes a size and gives a function from seconds to (h, w, 4) sRGB codes of 8 or 16 bits.
Scene = Callable[[Size], Callable[[float], Array]]


def _bars_scene(size: Size) -> Callable[[float], Array]:
    width, height = size
    still = np.zeros((height, width, 4), np.uint8)
    still[..., 3] = 255
    left, bar_width = width // 6, max(1, width // 8)
    for lane, colour in enumerate([(255, 255, 255), (255, 255, 0), (0, 255, 255)]):
        top, bottom = height * (1 + 5 * lane) // 16, height * (5 + 5 * lane) // 16
        still[top:bottom, left : left + bar_width, :3] = colour
    return lambda time: np.roll(still, round(time * width / 2), axis=1)


def _text_scene(size: Size) -> Callable[[float], Array]:
    from fieldlight.media.scenes.text_scene import text_scene  # Pillow is slow to import.

    return text_scene(size)


PATTERNS: dict[str, tuple[Scene, str]] = {
    "demo": (demo_scene, "a train and balloons in front of mountains at dusk"),
    "bars": (_bars_scene, "white, yellow and cyan bars moving over black"),
    "text": (_text_scene, "scrolling coloured text, a ticker, and subtitles that appear and go"),
    "codes": (codes_scene, "ramps through every code, and single pixels, for checking a link"),
}


class PatternSource(Source):
    is_endless = True

    def __init__(self, name: str, options: InputOptions) -> None:
        key = name.removeprefix(PREFIX).casefold()
        if key not in PATTERNS:
            raise FieldlightError(unknown_name("pattern", name, [PREFIX + known for known in PATTERNS]))
        self.name = name
        self.rate = options.rate or 60.0
        self.duration = _SECONDS
        self.frame_count = round(_SECONDS * self.rate)
        size = options.size_for(Size(960, 540))
        limits.check_picture_size(*size, name)
        self._draw = PATTERNS[key][0](size)
        self._coding = Coding(transfer=options.transfer or "srgb", primaries=options.primaries or "bt709")

    def pictures(self, start: float = 0.0) -> Pictures:
        for index in count(int((start + TIME_TOLERANCE) * self.rate)):
            time = index / self.rate
            codes = self._draw(time)
            yield Picture(codes, replace(self._coding, bits=8 * codes.itemsize), time=time)
