"""One pixel's numbers, from the shader code that draws the views."""

from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.measure.eye import Eye


@dataclass(frozen=True, eq=False)
class Pixel:
    """Light is linear sRGB, white = 1. A recording without its source has no target, and so no errors."""

    x: int
    y: int
    names: tuple[str, ...]
    codes: Array  # (n, 1), or (1, 3) behind filters
    light: Array  # (n, 3)
    target: Array | None
    errors: tuple[float, float] | None  # ΔE00 to an eye at rest, and to the moving one


def read_pixel(gpu: Gpu, fields: GpuFields, x: int, y: int, eye: Eye, anchor: int) -> Pixel:
    """Waits for the GPU."""
    layout, target = fields.layout, fields.target
    with gpu:
        inputs = fields.light_inputs(gpu) | eye.retina_inputs(gpu, fields, anchor)
        inputs |= Inputs({"probed": (x + 0.5, y + 0.5)}, {"HAS_TARGET": target is not None})
        inputs |= target.inputs if target else Inputs()
        image = gpu.draw("views/pixel", inputs, gpu.images.target(Size(layout.count + 1, 2)))
        lights, numbers = Download(gpu, image, lambda texels: texels[..., :3]).result()
    codes = numbers[:-1, : 3 if layout.is_filtered else 1].round().astype(np.int64)
    if target is None:
        return Pixel(x, y, fields.names, codes, lights[:-1], None, None)
    return Pixel(x, y, fields.names, codes, lights[:-1], lights[-1], (float(numbers[-1, 0]), float(numbers[-1, 1])))
