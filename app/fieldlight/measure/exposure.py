"""The mean light of several cycles, where the order changes from one to the next.

The other cycles are taken to show this cycle's picture, so they hold the same light in other slots. Fields that
were drawn ahead along the motion are moved on to where those slots would have had them.
"""

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.roles import Role, slots_of
from fieldlight.control.sequence import TURNS, in_order
from fieldlight.engine.fields import Layout
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.cells import fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs


def slot_mixes(fields: GpuFields, exposure: int) -> Array:
    """(slots, rows, columns, fields): how much of each of this cycle's fields a slot shows over the exposure."""
    layout = fields.layout
    if layout.order == "fixed" or exposure == 1:
        return np.eye(layout.count)[:, None, None]
    if layout.order == "turning":
        return _turning_mixes(layout, exposure)[:, None, None]
    return _shuffled_mixes(fields, exposure)


def _turning_mixes(layout: Layout, exposure: int) -> Array:
    slots = slots_of(layout.kinds, Role.PRIMARY)
    channels = np.array([layout.kinds[slot].channel for slot in slots])
    # `back` cycles ago, a slot had the primary that is now in the slots listed `back` channels before it.
    back = (channels[:, None] - channels) % TURNS
    how_often = np.bincount(np.arange(exposure) % TURNS, minlength=TURNS) / exposure
    # Slots that repeat a primary divide its light by their levels.
    levels = layout.cycle_shares[slots]
    shares = levels / np.maximum((back == 0) @ levels, 1e-9)
    mixes = np.eye(layout.count)
    mixes[np.ix_(slots, slots)] = shares[:, None] * how_often[back]
    return mixes


def _shuffled_mixes(fields: GpuFields, exposure: int) -> Array:
    layout, zones = fields.layout, Size.of(fields.backlight[0])
    numbers = np.tile(np.arange(layout.count)[:, None, None, None], (1, zones.height, zones.width, 1))

    def listed_as(cycle: int) -> Array:
        return in_order(layout.order, layout.kinds, numbers, cycle, layout.seed)[1]

    now, first = listed_as(fields.phase).transpose(3, 1, 2, 0), max(0, fields.phase - exposure + 1)
    return np.mean([listed_as(cycle) == now for cycle in range(first, first + exposure)], axis=0)


def exposure_inputs(gpu: Gpu, fields: GpuFields, exposure: int) -> Inputs:
    """For retina.glsl."""
    layout = fields.layout
    if layout.order == "fixed" or exposure == 1:
        return Inputs({}, {"MIXED_SLOTS": 0, "MOVED_SLOTS": 0})
    mixes = slot_mixes(fields, exposure).astype(np.float32)
    padded = np.pad(mixes, ((0, 0), (0, 0), (0, 0), (0, -layout.count % 4)))
    layers = np.concatenate(np.split(padded, layout.groups, axis=3))
    bits = sum(1 << slot for slot in slots_of(layout.kinds, Role.PRIMARY))
    drawn = None if fields.motion is None else gpu.images.upload(fields.motion, smooth=True)
    return Inputs(
        {"slot_mixes": gpu.images.upload(layers), "mix_zones": Size.of(mixes[0]), "drawn_motion": drawn},
        {"MIXED_SLOTS": bits, "MOVED_SLOTS": drawn is not None},
    )


def slot_luminances(gpu: Gpu, fields: GpuFields, exposure: int, stride: int = 1) -> tuple[Array, Array]:
    """Each slot's summed luminance: in this cycle, and as a mean over the exposure."""
    layout, mixes = fields.layout, slot_mixes(fields, exposure)
    inputs, grid = fields.light_inputs(gpu), Size.of(mixes[0])
    cells = fold_pixels(gpu, "measure/luminance", inputs, fields.size, grid, sums=layout.groups, stride=stride)
    by_zone = Download(gpu, cells, lambda sums: sums[..., : layout.count].astype(float)).result()
    return by_zone.sum(axis=(0, 1)), (mixes * by_zone).sum(axis=(1, 2, 3))
