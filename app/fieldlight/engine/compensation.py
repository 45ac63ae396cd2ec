"""Motion compensation: each field is drawn where an eye that follows the picture will be when it flashes.

The first pass solves each pixel for the backlight where its fields will land, and the second moves them there.
"""

import math

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.interface import Plan
from fieldlight.engine.fields import Layout
from fieldlight.engine.planes import draw_planes, plane_parts, spans_of
from fieldlight.engine.solver import Solver
from fieldlight.gpu.cells import fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture
from fieldlight.motion.flow import fastest_nearby
from fieldlight.motion.motion import farthest_shift

_ANCHOR_SAMPLES = 6000


class Compensator:
    """A seek makes a new one."""

    def __init__(self, gpu: Gpu, solver: Solver, layout: Layout) -> None:
        self._gpu, self._solver, self._layout = gpu, solver, layout
        self._anchor: Image | None = None

    def draw(self, target: GpuPicture, plan: Plan, vectors: Array) -> tuple[list[Image], Image]:
        """The LC planes and the anchor. `vectors` is (rows, columns, 2) over the picture, in pixels a cycle."""
        gpu, layout, size = self._gpu, self._layout, target.size
        inputs = target.inputs | self._solver.inputs(plan.levels, size, layer_a_field=True) | Inputs(plan.uniforms)
        self._anchor = self._choose_anchor(inputs, size)
        uniforms = {
            "motion_vectors": gpu.images.upload(self._with_fastest(vectors, size), smooth=True),
            "motion_scale": (1 / size.width, 1 / size.height),
            "anchor_choice": self._anchor,
            "span_count": spans_of(size),
        }
        inputs |= Inputs(uniforms, {"MOVING": True, "ZONES_HOLD_SPANS": False})
        planes = []
        for (part, count), solved in zip(plane_parts(layout), draw_planes(gpu, inputs, layout, size), strict=True):
            sources = Inputs({f"codes{index}": solved.output(index) for index in range(count)})
            moved = gpu.images.target(spans_of(size), layout.display.code_type, count)
            planes.append(gpu.draw("engine/motion/moved", inputs | part | sources, moved))
        return planes, self._anchor

    def _choose_anchor(self, inputs: Inputs, size: Size) -> Image:
        gpu, groups, one = self._gpu, self._layout.groups, Size(1, 1)
        stride = max(1, round(math.sqrt(size.area / _ANCHOR_SAMPLES)))
        sums = fold_pixels(gpu, "engine/motion/luminances", inputs, size, one, sums=groups, stride=stride)
        uniforms = {
            **{f"luminances{group}": sums.output(group) for group in range(groups)},
            "earlier_choice": self._anchor,
            "cycle_shares": self._layout.cycle_shares,
        }
        return gpu.draw(
            "engine/motion/anchor", Inputs(uniforms, {"FIELDS": self._layout.count}), gpu.images.target(one)
        )

    def _with_fastest(self, vectors: Array, size: Size) -> Array:
        """As motion.glsl has them."""
        reach = math.ceil(farthest_shift(vectors, self._layout.count) * vectors.shape[1] / size.width)
        return np.concatenate([vectors, fastest_nearby(vectors, reach)], axis=2)
