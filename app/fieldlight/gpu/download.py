"""Reading a render target back without stalling the GPU."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from fieldlight.arrays import Array
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.images import Image

T = TypeVar("T")


class Download(Generic[T]):
    """Starts the copy now. `result()` gives `finish` of the (h, w, 4·outputs) pixels."""

    def __init__(self, gpu: Gpu, image: Image, finish: Callable[[Array], T], keep: Any = None) -> None:
        """`keep` holds images that queued passes still read; refilling one early would wait for them."""
        self._gpu, self._finish, self._keep = gpu, finish, keep
        self._kind = image.kind
        self._frame = gpu.activity.frames
        self._result: list[T] = []
        # A software renderer draws everything before it fills a pixel buffer, so there we read late instead.
        self._sources: list[Any] = image.textures if gpu.is_software else self._copy_to_buffers(image)
        self._image: Image | None = image
        self._fence = gpu.fences.insert()

    def _copy_to_buffers(self, image: Image) -> list[Any]:
        size = image.size.area * 4 * np.dtype(image.kind.dtype).itemsize
        buffers = [self._gpu.pixel_buffer(size) for _ in image.textures]
        for texture, buffer in zip(image.textures, buffers, strict=True):
            texture.read_into(buffer)
        return buffers

    def result(self) -> T:
        if not self._result:
            with self._gpu as gpu:
                gpu.activity.blocking_reads += self._frame == gpu.activity.frames
                self._fence.wait()
                width, height = self._kind.size
                parts = [np.empty((height, width, 4), self._kind.dtype) for _ in self._sources]
                for source, part in zip(self._sources, parts, strict=True):
                    source.read_into(part)
                self._sources, self._image, self._keep = [], None, None
            self._result.append(self._finish(parts[0] if len(parts) == 1 else np.concatenate(parts, axis=2)))
        return self._result[0]
