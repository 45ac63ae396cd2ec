"""The flash check for videos, which are written whatever it finds."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.measure.flashes import FlashCounter
from fieldlight.measure.safe_rate import nominal_order
from fieldlight.outputs.packed.packings import Packing
from fieldlight.views.cell_light import source_as_shown, source_light, stand_in_source, view_light
from fieldlight.views.shot import Shot

_SECONDS_PAST_THE_SEAM = 2
_log = logging.getLogger(__name__)


class StrobeWarning:
    """Sees what is written, and warns once."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu = gpu
        self._counters: defaultdict[int, FlashCounter] = defaultdict(FlashCounter)  # one for each side of a split
        self._has_warned = False

    def warn(self, flashes: float | None, what: str = "this video") -> None:
        if flashes and not self._has_warned:
            self._has_warned = True
            _log.warning("%s flashes %.3g times a second, which can trigger seizures", what, flashes)

    def see_picture(self, sides: Sequence[tuple[GpuFields, Shot]], time: float) -> None:
        """The worse side counts, as if it filled the screen."""
        self.warn(max(self._flashes(side, fields, shot, time) or 0 for side, (fields, shot) in enumerate(sides)))

    def see_loop(self, lights: Sequence[Array], seconds: Sequence[float]) -> None:
        """The cells of finished pictures, and how long each lasts. The loop makes even the film's changes ours."""
        counter, time, end = FlashCounter(), 0.0, sum(seconds) + _SECONDS_PAST_THE_SEAM
        for light, lasts in cycle(zip(lights, seconds, strict=True)):
            self.warn(counter.add_picture(light, np.zeros_like(light), time), "this GIF")
            if (time := time + lasts) > end:
                return

    def _flashes(self, side: int, fields: GpuFields, shot: Shot, time: float) -> float | None:
        with self._gpu as gpu:
            light, source = view_light(gpu, fields, shot), self._source(fields)
            source = source_as_shown(source, shot.view, nominal_order(fields.layout) != "fixed")
            return self._counters[side].add_picture(light.result(), source, time)

    def see_packed(self, fields: GpuFields, packing: Packing, time: float, refresh: float) -> None:
        with self._gpu as gpu:
            light, source = view_light(gpu, fields, Shot("fields")), self._source(fields)
            slots = packing.slot_light(light.result())[:, None]
        self.warn(self._counters[0].add_cycle(slots, source, time, refresh * packing.slots), "the projector")

    def _source(self, fields: GpuFields) -> Array:
        if fields.target:
            return source_light(self._gpu, fields.target).result()
        return stand_in_source(view_light(self._gpu, fields, Shot("fields")).result())
