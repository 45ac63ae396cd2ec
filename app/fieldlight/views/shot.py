"""One picture of one frame's fields, as a pass that can draw on the screen or into an image."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image

from fieldlight.arrays import Array, Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.measure.exposure import slot_luminances
from fieldlight.measure.eye import Eye, brightest_field
from fieldlight.measure.following import PictureMotion, given_motion, unmoved_field
from fieldlight.views.catalogue import (
    EYE_VIEWS,
    FASTEST_MOTION,
    HEAT_COLOURS,
    HOTTEST_ERROR,
    SLOW_SECONDS_PER_FIELD,
    STAND_INS,
    tile_grid,
)

_ANCHOR_SAMPLES = 40_000
# The brightest field must lead by this much to take over, or video would jump sideways at every near-tie.
_ANCHOR_LOYALTY = 1.1


@dataclass(frozen=True)
class Shot:
    """`field` picks one field of `sequential`, `lc` or `backlight`; the last two are tiled without it.

    Beside the catalogue's views there is `neutral`: the fields' mean, which has no colour flash.
    """

    view: str
    field: int | None = None
    eye: Eye = Eye()
    anchor: int = 0
    seconds: float = 0.0  # how far the slow view has got
    motion: PictureMotion | None = None  # for the motion view, and for an eye that follows

    def grid(self, fields: GpuFields) -> Size:
        is_tiled = self.view == "fields" or (self.view in ("lc", "backlight") and self.field is None)
        return tile_grid(fields.layout.count) if is_tiled else Size(1, 1)

    def size(self, fields: GpuFields) -> Size:
        columns, rows = self.grid(fields)
        return Size(fields.size.width * columns, fields.size.height * rows)

    def slow_field(self, count: int) -> tuple[int, float]:
        """The slow view's field, and how far it has faded into the next: it holds, then eases."""
        position = self.seconds / SLOW_SECONDS_PER_FIELD
        fade = max(0.0, 2 * (position % 1) - 1)
        return int(position) % count, (1 - math.cos(math.pi * fade)) / 2

    def shader_and_inputs(self, gpu: Gpu, fields: GpuFields, samples: Size | None = None) -> tuple[str, Inputs]:
        """With `samples`, for drawing only so many pixels of each tile."""
        count, grid = fields.layout.count, self.grid(fields)
        inputs = fields.sampled_light_inputs(gpu, samples) if samples else fields.light_inputs(gpu)
        view = self.view if fields.target else STAND_INS.get(self.view, self.view)
        if view in ("sequential", "fields", "lc", "backlight"):
            uniforms = {"field": self.field or 0, "tiles": grid, "zones": Size.of(fields.backlight[0])}
            shader = view if view in ("lc", "backlight") else "field"
            return f"views/{shader}", inputs | Inputs(uniforms, {"TILED": grid.area > 1})
        if view == "motion":
            inputs |= self.motion.inputs(gpu) if self.motion else Inputs()
            return "views/motion", inputs | Inputs({"fastest": FASTEST_MOTION})
        if view in EYE_VIEWS:
            inputs |= given_motion(self.eye, self.motion).retina_inputs(gpu, fields, self.anchor)
        if view in STAND_INS and fields.target:
            scale = {"hottest": HOTTEST_ERROR, "heat_colours": np.array(HEAT_COLOURS)}
            inputs |= Inputs(scale, {"HEAT_STOPS": len(HEAT_COLOURS)}) | fields.target.inputs
        if view in ("eye", "error", "original"):
            return f"views/{view}", inputs
        weights = np.full(count, 1 / count if view == "neutral" else 1.0)
        if view == "slow":
            field, fade = self.slow_field(count)
            weights = np.eye(count)[field] * (1 - fade) + np.eye(count)[(field + 1) % count] * fade
        return "views/blend", inputs | Inputs({"weights": weights})

    def render(self, gpu: Gpu, fields: GpuFields, longest_side: int | None = None) -> Array:
        """(h, w, 3) uint8 sRGB, at the picture's own scale or reduced to fit `longest_side`."""
        whole = self.size(fields)
        # The GPU reduces to no less than twice the size, as it doesn't average; Pillow does the rest.
        step = max(1, max(whole) // (2 * longest_side)) if longest_side else 1
        size = Size(*(max(1, side // step) for side in whole))
        with gpu:
            gpu.check_fits(size)
            shader, inputs = self.shader_and_inputs(gpu, fields)
            placement = Inputs({"view_placement": (step, step, 0, 0), "snaps": step == 1})
            image = gpu.draw(shader, inputs | placement, gpu.images.target(size, np.uint8))
            codes = Download(gpu, image, lambda pixels: np.ascontiguousarray(pixels[..., :3])).result()
        if longest_side is None:
            return codes
        reduced = Image.fromarray(codes)
        reduced.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
        return np.asarray(reduced)


def any_is_tiled(panes: Sequence[GpuFields], shots: Sequence[Shot]) -> bool:
    return any(shot.grid(fields).area > 1 for fields, shot in zip(panes, shots, strict=True))


def steady_anchor(
    gpu: Gpu, fields: GpuFields, earlier: int | None = None, eye: Eye = Eye(), samples: int = _ANCHOR_SAMPLES
) -> int:
    """The field that the eye view holds still."""
    stride = max(1, int(math.sqrt(fields.size.area / samples)))
    with gpu:
        if (unmoved := unmoved_field(gpu, fields)) is not None:
            return unmoved
        _, luminances = slot_luminances(gpu, fields, eye.exposure, stride)
    if earlier is not None and earlier < len(luminances) and luminances[earlier] * _ANCHOR_LOYALTY > luminances.max():
        return earlier
    return brightest_field(luminances)
