"""An input's cycles as a test bench would feed them: from 8-bit pixels."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from fieldlight.arrays import Array
from fieldlight.engine.engine import Engine
from fieldlight.engine.fields import Fields
from fieldlight.gpu.source import srgb_codes, upload_picture
from fieldlight.media.picture import Picture, picture_from_array


def cycles_from_codes(engine: Engine, pictures: Iterator[Picture], settles: bool) -> Iterator[tuple[Array, Fields]]:
    """The input is rounded to 8-bit sRGB before the solve, so that the fields follow from the pixels beside them."""
    taken: deque[Array] = deque()  # The engine reads a few pictures ahead.

    def rounded() -> Iterator[Picture]:
        last: tuple[Picture, Picture] | None = None
        for picture in pictures:
            if last is None or last[0] is not picture:
                with engine.gpu as gpu:
                    codes = srgb_codes(gpu, upload_picture(gpu, picture))
                last = picture, replace(picture_from_array(codes), time=picture.time)
            if settles:
                engine.let_settle(last[1])
            taken.append(last[1].main)
            yield last[1]

    for _, fields in engine.stream(rounded()):
        yield taken.popleft(), fields
