"""The frames of an input."""

import os
from collections.abc import Iterator

from fieldlight.api import pictures
from fieldlight.arrays import Array
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import srgb_codes, upload_picture
from fieldlight.media.inputs import open_source, read_pictures
from fieldlight.media.options import input_options
from fieldlight.media.picture import Picture, picture_from_array
from fieldlight.views.labels import named_tiles


class Frame:
    """One picture of an input: upright, with square pixels. `read_frames` makes these."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    @property
    def time(self) -> float:
        """Seconds from the start of the input."""
        return self._picture.time

    def rgb(self) -> Array:
        """(h, w, 3) uint8 sRGB codes, from the same shader that feeds a processor."""
        with headless_gpu() as gpu:
            return srgb_codes(gpu, upload_picture(gpu, self._picture))

    def __repr__(self) -> str:
        return f"<Frame {self._picture.size} at {self.time:g} s>"

    def _repr_png_(self) -> bytes:
        codes = pictures.reduced(self.rgb(), pictures.WIDTH)
        return pictures.as_png(named_tiles([codes], [f"{self._picture.size} at {self.time:g} s"]))


def picture_of(frame: Frame | Array) -> Picture:
    return frame._picture if isinstance(frame, Frame) else picture_from_array(frame)


def read_frames(
    source: str | os.PathLike[str],
    *,
    size: tuple[int, int] | None = None,
    start: float = 0.0,
    transfer: str | None = None,
    primaries: str | None = None,
    matrix: str | None = None,
    range: str | None = None,
    rate: float | None = None,
    pan: tuple[float, float] | None = None,
    raw_size: tuple[int, int] | None = None,
    raw_format: str | None = None,
) -> Iterator[Frame]:
    """The frames of a video, picture, numbered sequence or pattern, from `start` seconds on.

    `size` is (width, height) to scale to, and `pan` scrolls by so many pixels a frame, right and down.
    `raw_size` and `raw_format` describe headerless video whose name doesn't.
    The other arguments override tags, as the `--input-…` flags do.
    """
    tags = {"transfer": transfer, "primaries": primaries, "matrix": matrix, "range": range, "rate": rate}
    options = input_options(size=size, pan=pan, raw_size=raw_size, raw_format=raw_format, **tags)
    return (Frame(picture) for picture in read_pictures(open_source(source, options), start))
