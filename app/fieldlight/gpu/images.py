"""Textures and render targets, lent from a pool so that a frame allocates nothing."""

from typing import Any, NamedTuple

import moderngl
import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.gpu.checks import ErrorChecks
from fieldlight.gpu.pool import Loan, Pool

_GL_TYPES = {np.dtype(np.uint8): "f1", np.dtype(np.uint16): "nu2", np.dtype(np.float32): "f4"}


class ImageKind(NamedTuple):
    size: Size
    channels: int
    dtype: np.dtype[Any]
    smooth: bool = False
    outputs: int = 0  # colour attachments, for a render target
    layers: int = 0  # for a texture array


class _Storage(NamedTuple):
    textures: list[Any]
    framebuffer: moderngl.Framebuffer | None


class Image:
    """Goes back to the pool with its last reference, from any thread."""

    def __init__(self, loan: Loan[ImageKind, _Storage]) -> None:
        self._loan, self.kind = loan, loan.kind
        self.textures, self.framebuffer = loan.memory

    @property
    def size(self) -> Size:
        return self.kind.size

    def output(self, index: int) -> "tuple[Image, int]":
        """One attachment, as a uniform's value."""
        return self, index


class ImagePool(Pool[ImageKind, _Storage]):
    def __init__(self, context: moderngl.Context, errors: ErrorChecks) -> None:
        super().__init__(self._allocate)
        self._context, self._errors = context, errors

    def target(self, size: Size, dtype: Any = np.float32, outputs: int = 1, smooth: bool = False) -> Image:
        """RGBA attachments to draw into."""
        return Image(self.lend(ImageKind(size, 4, np.dtype(dtype), smooth, outputs)))

    def upload(self, pixels: Array, smooth: bool = False) -> Image:
        """(h, w, channels) as a texture, or (layers, h, w, channels) as a texture array."""
        *layers, height, width, channels = pixels.shape
        image = Image(self.lend(ImageKind(Size(width, height), channels, pixels.dtype, smooth, 0, sum(layers))))
        image.textures[0].write(np.ascontiguousarray(pixels))
        return image

    def _allocate(self, kind: ImageKind) -> _Storage:
        context, gl_type = self._context, _GL_TYPES[kind.dtype]
        textures: list[Any] = [
            context.texture_array((*kind.size, kind.layers), kind.channels, dtype=gl_type)
            if kind.layers
            else context.texture(kind.size, kind.channels, dtype=gl_type)
            for _ in range(max(1, kind.outputs))
        ]
        self._errors.check(f"making a {kind.size} image")
        for texture in textures:
            texture.filter = (moderngl.LINEAR if kind.smooth else moderngl.NEAREST,) * 2
            texture.repeat_x = texture.repeat_y = False
        return _Storage(textures, context.framebuffer(textures) if kind.outputs else None)
