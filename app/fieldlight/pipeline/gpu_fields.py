"""A frame's fields while they are on the GPU, where views and figures read them."""

from dataclasses import dataclass, field

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.panel import curve_inputs, zone_inputs
from fieldlight.gpu.source import GpuPicture
from fieldlight.pipeline.fields import Fields, Layout


@dataclass(eq=False)
class GpuFields:
    names: tuple[str, ...]
    codes: list[tuple[Image, int]]  # four fields each
    backlight: Array
    time: float
    layout: Layout
    target: GpuPicture | None = None  # a recording has none
    caption: str = ""
    _light_inputs: Inputs | None = field(default=None, repr=False)

    @classmethod
    def upload(cls, gpu: Gpu, fields: Fields) -> "GpuFields":
        layout = fields._layout
        planes = fields.lc[0] if layout.is_filtered else np.moveaxis(fields.lc, 0, 2)
        packed = np.pad(planes, ((0, 0), (0, 0), (0, -planes.shape[2] % 4)))
        images = [gpu.images.upload(group, smooth=True) for group in np.split(packed, layout.groups, axis=2)]
        return cls(fields.names, [image.output(0) for image in images], fields.backlight, fields.time, layout)

    @property
    def size(self) -> Size:
        return self.codes[0][0].size

    def download(self, gpu: Gpu) -> Download[Fields]:
        names, backlight, time, layout = self.names, self.backlight, self.time, self.layout

        def unpack(pixels: Array) -> Fields:
            lc = pixels[None, ..., :3] if layout.is_filtered else np.moveaxis(pixels, 2, 0)[: layout.count]
            return Fields(names, lc, backlight.copy(), time, layout)

        return Download(gpu, self.codes[0][0], unpack, keep=self.target)

    def light_inputs(self, gpu: Gpu) -> Inputs:
        """For light.glsl."""
        if self._light_inputs is None:
            layout, optics = self.layout, self.layout.display.optics
            uniforms = {
                **{f"codes{index}": group for index, group in enumerate(self.codes)},
                "fields_size": self.size,
                "led_modulated": optics.modulated.T,
                "led_leaked": optics.leaked.T,
                "native_to_srgb": optics.native_to_srgb,
                "srgb_to_native": optics.srgb_to_native,
                "crosstalk": optics.crosstalk,
                "carry": layout.carry,
                "cycle_share": layout.cycle_shares,
            }
            plain_leds = np.vstack([np.eye(3), np.ones(3)])
            defines = {
                "SLOW_LC": layout.is_slow,
                "TURNING": layout.order == "turning",
                "PLAIN_OPTICS": np.array_equal(optics.modulated @ optics.native_to_srgb.T, plain_leds),
            }
            levels = zone_inputs(gpu, "levels", self.backlight, layout.spread, self.size)
            self._light_inputs = Inputs(uniforms, {**defines}) | layout_inputs(gpu, layout) | levels
        return self._light_inputs


def layout_inputs(gpu: Gpu, layout: Layout) -> Inputs:
    shape = Inputs({}, {"FIELDS": layout.count, "GROUPS": layout.groups, "FILTERED": layout.is_filtered})
    return shape | curve_inputs(gpu, layout.display)
