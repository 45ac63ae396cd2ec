"""A cycle's light for the flash check. It is read on the renderer's thread, so that no swap waits for it."""

from collections.abc import Sequence

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.views.cell_light import source_light, stand_in_source, view_light
from fieldlight.views.shot import Shot


class CycleLight:
    """A view has a (tiles, rows, columns, 3) array for each pane. Fields are tiles, however they are shown."""

    def __init__(self, gpu: Gpu, panes: Sequence[GpuFields]) -> None:
        """It starts on the fields and their source now, so that the wait for the cycle itself covers them."""
        self._gpu, self._panes = gpu, panes
        with gpu:
            self._coming_fields = [view_light(gpu, fields, Shot("fields")) for fields in panes]
            self._coming_source = source_light(gpu, panes[0].target) if panes[0].target else None
        self._views: dict[str, list[Array]] = {}
        self.source = np.zeros(0)

    def read(self, view: str, shots: Sequence[Shot]) -> None:
        """`shots` are the panes' in that view."""
        if not self._views:
            fields = [each.result() for each in self._coming_fields]
            self.source = self._coming_source.result() if self._coming_source else stand_in_source(fields[0])
            self._views = dict.fromkeys(("sequential", "fields", "slow"), fields)
            self._views["perceived"] = [each.sum(axis=0, keepdims=True).clip(0, 1) for each in fields]
            self._views["original"] = [self.source] if self._coming_source else self._views["perceived"]
        if view not in self._views:
            with self._gpu as gpu:
                coming = [view_light(gpu, fields, shot) for fields, shot in zip(self._panes, shots, strict=True)]
            self._views[view] = [each.result() for each in coming]

    def of(self, view: str) -> list[Array] | None:
        """None until it has been read."""
        return self._views.get(view)
