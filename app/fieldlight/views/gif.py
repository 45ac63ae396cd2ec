"""Pictures to a GIF that loops. It counts time in hundredths of a second."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import GifImagePlugin, Image

from fieldlight.arrays import Array
from fieldlight.views.palette import Quantiser

TICKS_A_SECOND = 100
# Browsers stretch anything shorter to a tenth of a second.
_FEWEST_TICKS = 2
_MOST_TICKS = 0xFFFF
FASTEST_RATE = TICKS_A_SECOND / _FEWEST_TICKS


class GifFrame(NamedTuple):
    indices: Array  # (h, w) uint8
    palette: Array  # (colours, 3) uint8 sRGB
    ticks: int  # for which it is shown

    @property
    def picture(self) -> Array:
        return self.palette[self.indices]


def gif_frames(pictures: Iterable[tuple[float, Array]], rate: float) -> Iterator[GifFrame]:
    """From (seconds, (h, w, 3) sRGB codes) in rising time. The last lasts 1 / `rate`."""
    quantised = Quantiser()
    for picture, ticks in _retimed(pictures, rate):
        indices, palette = quantised(picture)
        yield from (GifFrame(indices, palette, min(left, _MOST_TICKS)) for left in range(ticks, 0, -_MOST_TICKS))


def _retimed(pictures: Iterable[tuple[float, Array]], rate: float) -> Iterator[tuple[Array, int]]:
    """Each begins within a tick of its time, or else is dropped, so errors never add up. Repeats become one."""
    showing, origin, began, due = None, 0.0, 0, 0.0
    for time, picture in pictures:
        if showing is None:
            showing, origin = picture, time
        due = (time - origin) * TICKS_A_SECOND
        begins = max(round(due), began + _FEWEST_TICKS)
        if begins <= due + 1 + 1e-6 and not np.array_equal(picture, showing):
            yield showing, begins - began
            showing, began = picture, begins
    if showing is not None:
        yield showing, max(round(due + TICKS_A_SECOND / rate) - began, _FEWEST_TICKS)


def write_gif(path: Path, frames: Iterable[GifFrame]) -> None:
    """A frame at a time: Pillow's `save` would hold them all."""
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            image = Image.fromarray(frame.indices)
            image.putpalette(frame.palette.tobytes())
            if number == 0:
                file.writelines(GifImagePlugin.getheader(image, info={"loop": 0})[0])
            milliseconds = 1000 // TICKS_A_SECOND * frame.ticks
            file.writelines(GifImagePlugin.getdata(image, duration=milliseconds, include_color_table=True))
        file.write(b";")
