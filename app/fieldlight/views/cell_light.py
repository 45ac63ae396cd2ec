"""The light of a view as means over a coarse grid, which is what the flash check takes."""

import numpy as np
from PIL import Image

from fieldlight.arrays import Array, Size
from fieldlight.colorimetry import srgb_decode
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.source import GpuPicture
from fieldlight.views.shot import Shot

CELLS = Size(12, 8)
_SAMPLES_A_SIDE = 3
_SAMPLES = CELLS.times(_SAMPLES_A_SIDE)
_MAGNIFICATION = 20
_LIGHT_OF_CODE = srgb_decode(np.arange(256) / 255).astype(np.float32)


def view_light(gpu: Gpu, fields: GpuFields, shot: Shot) -> Download[Array]:
    """(tiles, rows, columns, 3), from the shader that draws the view."""
    grid = shot.grid(fields)
    # These views read each sample's own pixel alone, which spares them a pass over the picture.
    is_pointwise = shot.view in ("fields", "sequential", "lc", "backlight")
    shader, inputs = shot.shader_and_inputs(gpu, fields, _SAMPLES if is_pointwise else None)
    placement = Inputs({"view_placement": (*_steps(fields.size), 0, 0), "snaps": not is_pointwise})
    target = gpu.images.target(Size(grid.width * _SAMPLES.width, grid.height * _SAMPLES.height), np.uint8)
    tiles = min(grid.area, fields.layout.count)
    image = gpu.draw(shader, inputs | placement, target)
    return Download(gpu, image, lambda codes: _cell_means(_LIGHT_OF_CODE[codes[..., :3]])[:tiles])


def picture_light(picture: Array, tiles: int) -> Array:
    """(tiles, rows, columns, 3), from (h, w, 3) sRGB codes that hold so many tiles side by side."""
    light, cells = _LIGHT_OF_CODE[picture], (tiles * CELLS.width, CELLS.height)
    means = [Image.fromarray(light[..., channel]).resize(cells, Image.Resampling.BOX) for channel in range(3)]
    return np.stack(np.split(np.stack([np.asarray(channel) for channel in means], axis=-1), tiles, axis=1))


def source_light(gpu: Gpu, target: GpuPicture) -> Download[Array]:
    """(1, rows, columns, 3)."""
    inputs = target.inputs | Inputs({"cell_size": _steps(target.size)}, {"AS_CODES": False, "COLOUR_MODEL": False})
    image = gpu.draw("engine/samples", inputs, gpu.images.target(_SAMPLES))
    return Download(gpu, image, lambda light: _cell_means(light[..., :3]))


def stand_in_source(field_light: Array) -> Array:
    """For a recording without its source. What moves in it is put down to the film, but not a flash of all of it."""
    perceived = field_light.sum(axis=0, keepdims=True)
    return perceived - perceived.mean(axis=(1, 2), keepdims=True)


def source_as_shown(source: Array, view: str, order_changes: bool) -> Array:
    """How much the film's own changes can show in that view. Some magnify them, and in other colours."""
    magnifies = view in ("error", "motion", "lc") and not order_changes
    return _MAGNIFICATION * source.sum(axis=-1, keepdims=True) if magnifies else source


def _steps(picture: Size) -> tuple[float, float]:
    return picture.width / _SAMPLES.width, picture.height / _SAMPLES.height


def _cell_means(light: Array) -> Array:
    """From a grid of tiles of samples."""
    rows, columns = len(light) // _SAMPLES.height, light.shape[1] // _SAMPLES.width
    strips = light.reshape(-1, _SAMPLES_A_SIDE, light.shape[1], 3).sum(axis=1)
    cells = strips.reshape(rows, CELLS.height, columns, CELLS.width, _SAMPLES_A_SIDE, 3).sum(axis=4)
    return cells.swapaxes(1, 2).reshape(-1, CELLS.height, CELLS.width, 3) / _SAMPLES_A_SIDE**2
