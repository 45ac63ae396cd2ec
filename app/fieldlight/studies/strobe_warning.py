"""The flash check for videos, which are written whatever it finds."""

import logging

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.measure.flashes import FlashCounter
from fieldlight.measure.safe_rate import nominal_order
from fieldlight.outputs.packed.packings import Packing
from fieldlight.views.cell_light import source_as_shown, source_light, stand_in_source, view_light
from fieldlight.views.shot import Shot

_log = logging.getLogger(__name__)


class StrobeWarning:
    """Sees what is written, and warns once."""

    def __init__(self, gpu: Gpu) -> None:
        self._gpu, self._counter = gpu, FlashCounter()
        self._has_warned = False

    def warn(self, flashes: float | None, what: str = "this video") -> None:
        if flashes and not self._has_warned:
            self._has_warned = True
            _log.warning("%s flashes %.3g times a second, which can trigger seizures", what, flashes)

    def see_picture(self, fields: GpuFields, shot: Shot, time: float) -> None:
        with self._gpu as gpu:
            light, source = view_light(gpu, fields, shot), self._source(fields)
            source = source_as_shown(source, shot.view, nominal_order(fields.layout) != "fixed")
            self.warn(self._counter.add_picture(light.result(), source, time))

    def see_packed(self, fields: GpuFields, packing: Packing, time: float, refresh: float) -> None:
        with self._gpu as gpu:
            light, source = view_light(gpu, fields, Shot("fields")), self._source(fields)
            slots = packing.slot_light(light.result())[:, None]
        self.warn(self._counter.add_cycle(slots, source, time, refresh * packing.slots), "the projector")

    def _source(self, fields: GpuFields) -> Array:
        if fields.target:
            return source_light(self._gpu, fields.target).result()
        return stand_in_source(view_light(self._gpu, fields, Shot("fields")).result())
