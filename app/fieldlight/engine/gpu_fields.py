"""A frame's fields while they are on the GPU, where views and figures read them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.fields import Fields, Layout
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.images import Image
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.panel import curve_inputs, zone_inputs
from fieldlight.gpu.source import GpuPicture, as_spans
from fieldlight.overlap import one_behind


@dataclass(eq=False)
class GpuFields:
    names: tuple[str, ...]
    planes: list[Image]  # each texture is one LC image, four pixels to a texel
    size: Size
    backlight: Array
    time: float
    layout: Layout
    target: GpuPicture | None = None  # a recording has none without its source
    caption: str = ""
    phase: int = 0  # of the order: see `sequence.phase_of`
    motion: Array | None = None  # what it is compensated for: (rows, columns, 2) pixels a cycle, right and down
    anchor: Image | None = None  # with `motion`: one texel, whose r is the field that was left in place
    _panel_inputs: Inputs | None = field(default=None, repr=False)
    # By context, as one must not read what another may still be drawing.
    _light_inputs: dict[Gpu, Inputs] = field(default_factory=dict, repr=False)

    @classmethod
    def upload(cls, gpu: Gpu, fields: Fields) -> "GpuFields":
        layout = fields._layout
        planes = np.moveaxis(fields.lc[0], 2, 0) if layout.is_filtered else fields.lc
        images = [gpu.images.upload(as_spans(plane)) for plane in planes]
        shown = fields.names, images, Size.of(planes[0]), fields.backlight, fields.time, layout
        return cls(*shown, phase=fields._phase, motion=fields._motion)

    def download(self, gpu: Gpu) -> Download[Fields]:
        names, backlight, time, layout, width = self.names, self.backlight, self.time, self.layout, self.size.width
        phase, motion = self.phase, self.motion

        def unpack(spans: Array) -> Fields:
            planes = spans.reshape(*spans.shape[:2], -1)[..., :width]
            lc = np.moveaxis(planes, 0, 2)[None] if layout.is_filtered else planes
            return Fields(names, lc, backlight.copy(), time, layout, phase, motion)

        return Download(gpu, self.planes, unpack, keep=self.target)

    def light_inputs(self, gpu: Gpu) -> Inputs:
        """For light.glsl."""
        if gpu not in self._light_inputs:
            self._light_inputs[gpu] = self.sampled_light_inputs(gpu, self.size)
        return self._light_inputs[gpu]

    def sampled_light_inputs(self, gpu: Gpu, grid: Size) -> Inputs:
        """The same, but right only at the middle of each cell of `grid`."""
        codes = {f"codes{group}": self._interleaved(gpu, group, grid) for group in range(self.layout.groups)}
        return self.panel_inputs(gpu) | Inputs(dict(codes))

    def plane(self, index: int) -> tuple[Image, int]:
        textures = [image.output(output) for image in self.planes for output in range(len(image.textures))]
        return textures[min(index, len(textures) - 1)]

    def panel_inputs(self, gpu: Gpu) -> Inputs:
        """All that light.glsl needs but the codes."""
        if self._panel_inputs is None:
            layout, optics = self.layout, self.layout.display.optics
            uniforms = {
                "fields_size": self.size,
                "led_modulated": optics.modulated.T,
                "led_leaked": optics.leaked.T,
                "native_to_srgb": optics.native_to_srgb,
                "srgb_to_native": optics.srgb_to_native,
                "crosstalk": optics.crosstalk,
            }
            plain_leds = np.vstack([np.eye(3), np.ones(3)])
            defines = {
                "PLAIN_OPTICS": np.array_equal(optics.modulated @ optics.native_to_srgb.T, plain_leds),
            }
            levels = zone_inputs(gpu, "levels", self.backlight, layout.spread, self.size)
            self._panel_inputs = (
                Inputs(uniforms, {**defines}) | layout_inputs(gpu, layout) | carry_inputs(layout, self.size) | levels
            )
        return self._panel_inputs

    def _interleaved(self, gpu: Gpu, group: int, grid: Size) -> Image:
        four = {f"plane{index}": self.plane(4 * group + index) for index in range(4)}
        cell_size = self.size.width / grid.width, self.size.height / grid.height
        target = gpu.images.target(grid, self.planes[0].kind.dtype, smooth=True)
        return gpu.draw("engine/interleave", Inputs({**four, "cell_size": cell_size}), target)


def read_back(gpu: Gpu, drawn: Iterable[tuple[Cycle, GpuFields]]) -> Iterator[tuple[GpuFields, Fields]]:
    """Each cycle's fields are read while the GPU works on the next."""

    def downloads() -> Iterator[tuple[GpuFields, Download[Fields]]]:
        latest: tuple[GpuFields, Download[Fields]] | None = None
        for _, fields in drawn:
            if latest is None or latest[0] is not fields:
                with gpu:
                    latest = fields, fields.download(gpu)
            yield latest

    return ((fields, download.result()) for fields, download in one_behind(downloads()))


def layout_inputs(gpu: Gpu, layout: Layout) -> Inputs:
    shape = Inputs({}, {"FIELDS": layout.count, "GROUPS": layout.groups, "FILTERED": layout.is_filtered})
    return shape | curve_inputs(gpu, layout.display)


def carry_inputs(layout: Layout, picture: Size) -> Inputs:
    """For carry.glsl."""
    carry = layout.carry
    uniforms = {
        "carry_history": carry.history,
        "first_row_unsettled": carry.unsettled,
        "unsettled_growth": carry.growth,
        "strips_per_row": carry.strips / picture.height,
    }
    return Inputs(uniforms, {"SLOW_LC": carry.is_slow})
