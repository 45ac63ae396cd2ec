"""The buffers through which a GPU's images are read back."""

from ctypes import c_int, c_ssize_t, c_uint, c_void_p
from functools import partial
from typing import Any

import moderngl
import numpy as np

from fieldlight.arrays import Array
from fieldlight.gpu.calls import AddressOf, gl_function
from fieldlight.gpu.checks import ErrorChecks
from fieldlight.gpu.images import ImageKind
from fieldlight.gpu.pool import Loan, Pool

_PIXEL_PACK_BUFFER, _STREAM_READ = 0x88EB, 0x88E1
_TEXTURE_2D, _RGBA = 0x0DE1, 0x1908
_SPARE_UNIT = 0x84C0  # GL_TEXTURE0: samplers take the units from 1 up
_PIXEL_TYPES = {np.dtype(np.uint8): 0x1401, np.dtype(np.uint16): 0x1403, np.dtype(np.float32): 0x1406}

PackBuffer = Loan[int, moderngl.Buffer]


class PackBuffers(Pool[int, moderngl.Buffer]):
    """Lent by their size in bytes. Filling or reading one can wait for the GPU, so moderngl does neither."""

    def __init__(self, context: moderngl.Context, address_of: AddressOf, errors: ErrorChecks) -> None:
        super().__init__(self._allocate)
        self._context, self._errors = context, errors
        function = partial(gl_function, address_of)
        self._bind = function("glBindBuffer", None, c_uint, c_uint, may_wait=False)
        self._choose_unit = function("glActiveTexture", None, c_uint, may_wait=False)
        self._bind_texture = function("glBindTexture", None, c_uint, c_uint, may_wait=False)
        self._reserve = function("glBufferData", None, c_uint, c_ssize_t, c_void_p, c_uint)
        self._pack = function("glGetTexImage", None, c_uint, c_int, c_uint, c_uint, c_void_p)
        self._read = function("glGetBufferSubData", None, c_uint, c_ssize_t, c_ssize_t, c_void_p)

    def fill(self, textures: list[Any], kind: ImageKind) -> PackBuffer:
        """Starts the copy. All go in one buffer, as each that is read costs calls to the driver."""
        size = kind.size.area * 4 * kind.dtype.itemsize
        buffer = self.lend(len(textures) * size)
        self._choose_unit(_SPARE_UNIT)
        for index, texture in enumerate(textures):
            self._bind_texture(_TEXTURE_2D, texture.glo)
            self._call_on(buffer.memory, self._pack, _TEXTURE_2D, 0, _RGBA, _PIXEL_TYPES[kind.dtype], index * size)
        self._bind_texture(_TEXTURE_2D, 0)
        return buffer

    def read_into(self, buffer: PackBuffer, pixels: Array) -> None:
        assert pixels.flags.c_contiguous and pixels.nbytes == buffer.kind
        self._call_on(buffer.memory, self._read, _PIXEL_PACK_BUFFER, 0, pixels.nbytes, pixels.ctypes.data)

    def _allocate(self, size: int) -> moderngl.Buffer:
        # moderngl's own storage is meant for vertices. Only this target and hint get memory that is quick to read.
        buffer = self._context.buffer(reserve=1)
        self._call_on(buffer, self._reserve, _PIXEL_PACK_BUFFER, size, None, _STREAM_READ)
        self._errors.check("making a read-back buffer")
        return buffer

    def _call_on(self, buffer: moderngl.Buffer, function: Any, *arguments: Any) -> None:
        """Left bound, the buffer would take every later read."""
        try:
            self._bind(_PIXEL_PACK_BUFFER, buffer.glo)
            function(*arguments)
        finally:
            self._bind(_PIXEL_PACK_BUFFER, 0)
