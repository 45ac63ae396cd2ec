"""Reading a render target back without stalling the GPU."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from fieldlight.arrays import Array
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.images import Image

T = TypeVar("T")


class Download(Generic[T]):
    """Starts the copy now. `result()` gives `finish` of the (h, w, 4·outputs) pixels.

    A list of images gives (outputs, h, w, 4) instead, which needs no copy.
    """

    def __init__(self, gpu: Gpu, image: Image | list[Image], finish: Callable[[Array], T], keep: Any = None) -> None:
        """`keep` holds images that queued passes still read; refilling one early would wait for them."""
        images = image if isinstance(image, list) else [image]
        self._gpu, self._finish, self._keep = gpu, finish, [keep, *images]
        self._kind, self._is_stacked = images[0].kind, isinstance(image, list)
        self._frame = gpu.activity.frames
        self._result: list[T] = []
        textures = [texture for image in images for texture in image.textures]
        self._shape = len(textures), *self._kind.size[::-1], 4
        # A software renderer draws everything before it fills a pixel buffer, so there we read late instead.
        self._textures = textures if gpu.is_software else []
        self._buffer = None if gpu.is_software else gpu.pack_buffers.fill(textures, self._kind)
        self._fence = gpu.fences.insert()

    def result(self) -> T:
        if not self._result:
            with self._gpu as gpu:
                gpu.activity.blocking_reads += self._frame == gpu.activity.frames
                self._fence.wait()
                parts = np.empty(self._shape, self._kind.dtype)
                if self._buffer:
                    gpu.pack_buffers.read_into(self._buffer, parts)
                else:
                    for texture, part in zip(self._textures, parts, strict=True):
                        texture.read_into(part)
                gpu.errors.check("working on a frame")  # Free here, as the wait is over.
                self._textures, self._buffer, self._keep = [], None, []
            if not self._is_stacked:
                parts = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=2)
            self._result.append(self._finish(parts))
        return self._result[0]
