"""One packed video frame of a cycle, as a pass that can draw on the screen or into an image."""

from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.outputs.packed.packings import QUADRANT, Packing
from fieldlight.outputs.patch import Patch


@dataclass(frozen=True)
class Packer:
    packing: Packing
    patch: Patch | None = None

    def objection(self, fields: GpuFields) -> str | None:
        if self.packing.is_quad and (fields.size.width > QUADRANT.width or fields.size.height > QUADRANT.height):
            return f"the picture is {fields.size}, and a quadrant holds {QUADRANT}. Make it fit with --size"
        return None

    def draw_on_screen(self, gpu: Gpu, fields: GpuFields, frame: int, window: Size) -> None:
        """In the window's top left corner."""
        size = self.packing.frame_size(fields.size)
        width, height = map(min, size, window)
        if (width, height) != window:
            gpu.clear_screen(window)
        shader, inputs = self._shader_and_inputs(gpu, fields, frame)
        rows = Inputs({"top_row": window.height - 1, "row_step": -1})
        gpu.draw_on_screen(shader, inputs | rows, (0, window.height - height, width, height))

    def download(self, gpu: Gpu, fields: GpuFields, frame: int) -> Download[Array]:
        """(h, w, 3) uint8."""
        with gpu:
            gpu.stop_dithering()
            shader, inputs = self._shader_and_inputs(gpu, fields, frame)
            target = gpu.images.target(self.packing.frame_size(fields.size), np.uint8)
            image = gpu.draw(shader, inputs | Inputs({"row_step": 1}), target)
            return Download(gpu, image, lambda pixels: np.ascontiguousarray(pixels[..., :3]))

    def _shader_and_inputs(self, gpu: Gpu, fields: GpuFields, frame: int) -> tuple[str, Inputs]:
        packing, layout = self.packing, fields.layout
        area = QUADRANT if packing.is_quad else fields.size
        patch = Inputs({"patch_box": self.patch.box(area)} if self.patch else {})
        if packing.is_quad:
            quadrants = {
                "quadrant_size": QUADRANT,
                "picture_corner": tuple((room - side) // 2 for room, side in zip(QUADRANT, fields.size, strict=True)),
                "slot_fields": tuple(packing.schedule(layout.count)[4 * frame : 4 * frame + 4]),
            }
            return "outputs/quadrants", fields.light_inputs(gpu) | patch | Inputs(quadrants)
        planes = {f"plane{index}": fields.plane(index) for index in range(layout.count)}
        depths = {"FIELDS": layout.count, "TOP_CODE": layout.display.top_code, "TOP_PACKED": (1 << packing.bits) - 1}
        return "outputs/bit_planes", patch | Inputs({**planes, "first_bits": (*packing.first_bits, 0)[:4]}, {**depths})
