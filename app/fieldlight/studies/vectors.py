"""An input's cycles as a test bench would feed them: from 8-bit pixels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from fieldlight.arrays import Array
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.engine.fields import Fields
from fieldlight.engine.gpu_fields import read_back
from fieldlight.gpu.source import srgb_codes, upload_picture
from fieldlight.media.picture import Picture, picture_from_array


def cycles_from_codes(engine: Engine, cycles: Iterator[Cycle]) -> Iterator[tuple[Array, Fields]]:
    """The input is rounded to 8-bit sRGB before the solve, so that the fields follow from the pixels beside them."""

    @lru_cache(maxsize=1)
    def rounded(picture: Picture) -> Picture:
        with engine.gpu as gpu:
            return replace(picture_from_array(srgb_codes(gpu, upload_picture(gpu, picture))), time=picture.time)

    drawn = engine.run(replace(cycle, picture=rounded(cycle.picture)) for cycle in cycles)
    for on_gpu, fields in read_back(engine.gpu, drawn):
        assert on_gpu.target is not None
        yield on_gpu.target.picture.main, fields
