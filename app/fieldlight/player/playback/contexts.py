"""The contexts in which frames are made, and how a frame gets from there to the window."""

import contextlib
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from fieldlight.engine.fields import Fields
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import upload_picture
from fieldlight.media.picture import Picture
from fieldlight.player.priority import lower_priority


class RenderContexts:
    """On a GPU, frames are made in a context that shares its textures with the window's.

    Mesa's software renderer draws all such contexts in one queue, and a swap waits for the whole queue.
    So there frames are made by a renderer of their own, at low priority, and copied across.
    """

    def __init__(self, shared: Gpu) -> None:
        self.gpu = self._shared = shared
        if shared.is_software and sys.platform == "linux":
            with contextlib.suppress(FieldlightError), ThreadPoolExecutor(1) as thread:
                self.gpu = thread.submit(_low_priority_gpu).result()
        self.gpu.waits_for_passes = self.gpu.is_software

    def replay(self, fields: Fields, original: Picture | None) -> GpuFields:
        """A recorded frame, in this context."""
        with self.gpu as gpu:
            made = GpuFields.upload(gpu, fields)
            made.target = upload_picture(gpu, original) if original else None
        return made

    def for_window(self, fields: GpuFields) -> GpuFields:
        """Finished, so that the window's context may read it at once."""
        if self.gpu is not self._shared:
            with self.gpu as gpu:
                download = fields.download(gpu)
            codes = download.result()
            with self._shared as shared:
                target = upload_picture(shared, fields.target.picture) if fields.target else None
                fields = replace(GpuFields.upload(shared, codes), target=target, caption=fields.caption)
        with self._shared as shared:
            fields.panel_inputs(shared)
            shared.fences.insert().wait()
        return fields


def _low_priority_gpu() -> Gpu:
    lower_priority()
    return headless_gpu()
