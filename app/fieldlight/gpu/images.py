"""Textures and render targets, lent from a pool so that a frame allocates nothing."""

from collections import defaultdict, deque
from dataclasses import dataclass
from typing import Any, NamedTuple

import moderngl
import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.gpu.checks import ErrorChecks

_GL_TYPES = {np.dtype(np.uint8): "f1", np.dtype(np.uint16): "nu2", np.dtype(np.float32): "f4"}
# Loans after which an unused texture is freed, as after a change of size or method.
_KEPT_FOR, _SWEPT_EVERY = 200, 50


class ImageKind(NamedTuple):
    size: Size
    channels: int
    dtype: np.dtype[Any]
    smooth: bool = False
    outputs: int = 0  # colour attachments, for a render target
    layers: int = 0  # for a texture array


@dataclass(eq=False)
class _Stock:
    kind: ImageKind
    textures: list[Any]
    framebuffer: moderngl.Framebuffer | None
    last_loan: int = 0


class Image:
    """Goes back to the pool with its last reference, from any thread."""

    def __init__(self, stock: _Stock, returned: deque[_Stock]) -> None:
        self._stock, self._returned = stock, returned
        self.kind, self.textures, self.framebuffer = stock.kind, stock.textures, stock.framebuffer

    @property
    def size(self) -> Size:
        return self.kind.size

    def output(self, index: int) -> "tuple[Image, int]":
        """One attachment, as a uniform's value."""
        return self, index

    def __del__(self) -> None:
        self._returned.append(self._stock)


class ImagePool:
    def __init__(self, context: moderngl.Context, errors: ErrorChecks) -> None:
        self._context, self._errors = context, errors
        self._returned: deque[_Stock] = deque()
        self._free: defaultdict[ImageKind, deque[_Stock]] = defaultdict(deque)
        # Held here too: with an image in a reference cycle, the collector would also delete its textures.
        self._lent: set[_Stock] = set()
        self._loans = 0
        self.allocations = 0

    def target(self, size: Size, dtype: Any = np.float32, outputs: int = 1, smooth: bool = False) -> Image:
        """RGBA attachments to draw into."""
        return self._lend(ImageKind(size, 4, np.dtype(dtype), smooth, outputs))

    def upload(self, pixels: Array, smooth: bool = False) -> Image:
        """(h, w, channels) as a texture, or (layers, h, w, channels) as a texture array."""
        *layers, height, width, channels = pixels.shape
        image = self._lend(ImageKind(Size(width, height), channels, pixels.dtype, smooth, 0, sum(layers)))
        image.textures[0].write(np.ascontiguousarray(pixels))
        return image

    def empty(self) -> None:
        self._take_back()
        self._free.clear()

    def _lend(self, kind: ImageKind) -> Image:
        self._loans += 1
        self._take_back()
        if self._loans % _SWEPT_EVERY == 0:
            self._sweep()
        # The one that has rested longest is the least likely to be still in the GPU's queue.
        free = self._free[kind]
        stock = free.popleft() if free else self._allocate(kind)
        self._lent.add(stock)
        return Image(stock, self._returned)

    def _take_back(self) -> None:
        while self._returned:
            stock = self._returned.popleft()
            stock.last_loan = self._loans
            self._lent.remove(stock)
            self._free[stock.kind].append(stock)

    def _sweep(self) -> None:
        for kind, free in list(self._free.items()):
            while free and free[0].last_loan <= self._loans - _KEPT_FOR:
                free.popleft()
            if not free:
                del self._free[kind]

    def _allocate(self, kind: ImageKind) -> _Stock:
        self.allocations += 1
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
        return _Stock(kind, textures, context.framebuffer(textures) if kind.outputs else None)
