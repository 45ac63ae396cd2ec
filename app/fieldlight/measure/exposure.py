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
        how_often = np.bincount(np.arange(exposure) % TURNS, minlength=TURNS) / exposure
        return _turning_mixes(layout, how_often)[:, None, None]
    return np.mean(_shuffled_mixes(fields, exposure), axis=0)


def _turning_mixes(layout: Layout, how_often: Array) -> Array:
    """how_often: the share of the cycles that have the order of 0, 1 and 2 cycles ago."""
    slots = slots_of(layout.kinds, Role.PRIMARY)
    channels = np.array([layout.kinds[slot].channel for slot in slots])
    # `back` cycles ago, a slot had the primary that is now in the slots listed `back` channels before it.
    back = (channels[:, None] - channels) % TURNS
    # Slots that repeat a primary divide its light by their levels.
    levels = layout.cycle_shares[slots]
    shares = levels / np.maximum((back == 0) @ levels, 1e-9)
    mixes = np.eye(layout.count)
    mixes[np.ix_(slots, slots)] = shares[:, None] * how_often[back]
    return mixes


def _shuffled_mixes(fields: GpuFields, exposure: int) -> list[Array]:
    """Of each cycle of the exposure."""
    layout, zones = fields.layout, Size.of(fields.backlight[0])
    numbers = np.tile(np.arange(layout.count)[:, None, None, None], (1, zones.height, zones.width, 1))

    def listed_as(cycle: int) -> Array:
        return in_order(layout.order, layout.kinds, numbers, cycle, layout.seed)[1]

    now, first = listed_as(fields.phase).transpose(3, 1, 2, 0), max(0, fields.phase - exposure + 1)
    return [listed_as(cycle) == now for cycle in range(first, first + exposure)]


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


class Luminances:
    """What one pass finds of the fields' luminance, over every `stride`-th pixel each way."""

    def __init__(self, gpu: Gpu, fields: GpuFields, exposure: int, stride: int = 1) -> None:
        self._fields, self._exposure = fields, exposure
        layout, mixes = fields.layout, slot_mixes(fields, exposure)
        inputs, grid, counts = fields.light_inputs(gpu), Size.of(mixes[0]), stride > 1
        outputs = layout.groups + counts
        cells = fold_pixels(gpu, "measure/luminance", inputs, fields.size, grid, sums=outputs, stride=stride)
        sums = Download(gpu, cells, lambda sums: sums.astype(float)).result()
        self._by_zone = np.ascontiguousarray(sums[..., : layout.count])
        self._pixels = sums[..., -1].sum() if counts else fields.size.area
        # Each slot's sum: in this cycle, and as a mean over the exposure.
        self.now: Array = self._by_zone.sum(axis=(0, 1))
        self.exposed: Array = (mixes * self._by_zone).sum(axis=(1, 2, 3))

    def over_period(self) -> Array:
        """(cycles, slots) means, until the order comes round. A shuffled order never does, so there the exposure."""
        layout = self._fields.layout
        if layout.cycle_shares.any():
            sums = [_turning_mixes(layout, only) @ self.now for only in np.eye(TURNS)[::-1]]
        elif layout.order == "shuffled" and self._exposure > 1:
            cycles = _shuffled_mixes(self._fields, self._exposure)
            sums = [(mixes * self._by_zone).sum(axis=(1, 2, 3)) for mixes in cycles]
        else:
            sums = [self.now]
        return np.array(sums) / self._pixels


def slot_luminances(gpu: Gpu, fields: GpuFields, exposure: int, stride: int = 1) -> tuple[Array, Array]:
    """Each slot's summed luminance: in this cycle, and as a mean over the exposure."""
    luminances = Luminances(gpu, fields, exposure, stride)
    return luminances.now, luminances.exposed
