"""The pass that makes a cycle's LC images, four pixels to a texel."""

from collections.abc import Iterator

from fieldlight.arrays import Size
from fieldlight.engine.fields import Layout
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs

# OpenGL 3.3 promises no more.
_MOST_OUTPUTS = 8


def spans_of(picture: Size) -> Size:
    return Size((picture.width + 3) // 4, picture.height)


def plane_parts(layout: Layout) -> Iterator[tuple[Inputs, int]]:
    """The planes that each draw makes, and their count."""
    for first in range(0, layout.planes, _MOST_OUTPUTS):
        count = min(_MOST_OUTPUTS, layout.planes - first)
        yield Inputs({}, {"FIRST_PLANE": first, "PLANES": count}), count


def draw_planes(gpu: Gpu, inputs: Inputs, layout: Layout, picture: Size) -> list[Image]:
    return [
        gpu.draw("engine/fields", inputs | part, gpu.images.target(spans_of(picture), layout.display.code_type, count))
        for part, count in plane_parts(layout)
    ]
