"""The paths that only a real GPU takes, forced on the software renderer."""

from ctypes import byref, c_int, c_uint, c_void_p

import numpy as np
import pytest

from fieldlight.arrays import Size
from fieldlight.gpu.calls import gl_function
from fieldlight.gpu.cells import fold_cells
from fieldlight.gpu.download import Download
from fieldlight.gpu.headless import headless_gpu

GL_PIXEL_PACK_BUFFER, GL_BUFFER_USAGE, GL_STREAM_READ = 0x88EB, 0x8765, 0x88E1


@pytest.fixture
def gpu(monkeypatch):
    with headless_gpu() as gpu:
        monkeypatch.setattr(gpu, "is_software", False)
        yield gpu


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_read_backs_that_overlap_or_are_dropped_keep_their_own_pixels_in_a_few_buffers(gpu, dtype):
    random, waiting, before = np.random.default_rng(0), [], gpu.pack_buffers.allocations
    for _ in range(40):
        pixels = random.uniform(0, 255, (2, 5, 7, 4)).astype(dtype)
        waiting.append((pixels, Download(gpu, [gpu.images.upload(layer) for layer in pixels], np.array)))
        if len(waiting) == 3:
            expected, download = waiting.pop(random.integers(3))
            assert random.random() < 0.3 or np.array_equal(download.result(), expected)
    assert 0 < gpu.pack_buffers.allocations - before <= 4


def test_the_driver_is_told_that_a_buffer_is_for_reading(gpu):
    address_of, usage = gpu._loader.load_opengl_function, c_int()
    ask = gl_function(address_of, "glGetBufferParameteriv", None, c_uint, c_uint, c_void_p)
    buffer = gpu.pack_buffers.lend(64)
    gpu.pack_buffers._call_on(buffer.memory, ask, GL_PIXEL_PACK_BUFFER, GL_BUFFER_USAGE, byref(usage))
    assert usage.value == GL_STREAM_READ


@pytest.mark.parametrize("peaks", [0, 1])
def test_folds_take_short_steps_and_agree_with_numpy(gpu, monkeypatch, peaks):
    random, steps, draw = np.random.default_rng(peaks), [], gpu.draw

    def counting(shader, inputs, target):
        steps.append(inputs.uniforms["folded"] ** 2)
        return draw(shader, inputs, target)

    monkeypatch.setattr(gpu, "draw", counting)
    for columns, rows, width, height in [(1, 1, 240, 135), *random.integers(1, (5, 5, 80, 80), (8, 4)).tolist()]:
        values = random.random((rows * height, columns * width, 4), np.float32)
        cells = gpu.images.target(Size.of(values))
        cells.textures[0].write(values)
        found = Download(gpu, fold_cells(gpu, cells, Size(columns, rows), peaks), np.array).result()
        blocks = values.astype(float).reshape(rows, height, columns, width, 4)
        assert np.allclose(found, (blocks.max if peaks else blocks.sum)(axis=(1, 3)), rtol=1e-5)
    assert max(steps) <= 64
