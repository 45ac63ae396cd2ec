"""Draw calls and blocking read-backs decide the speed on a real GPU, so they are bounded."""

from dataclasses import replace

import numpy as np
import pytest

from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.gpu.headless import headless_gpu
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.method import load_method
from support import scene, streamed


@pytest.mark.parametrize(
    ("pipeline", "draws", "blocking_reads"),
    [
        ("rgb", 1, 0),
        ("dfsc", 4, 0),
        ("dfsc-4x4", 3, 0),
        ("rgbd", 6, 0),
        ("redim-4x4", 5, 0),
        ("stencil", 6, 0),
        ("stencil-180", 5, 0),
        ("two-field", 5, 0),
        ("hdr-imf", 5, 0),
        ("luminance-dimming", 3, 0),
        ("optimal", 8, 0),
    ],
)
def test_a_frame_s_traffic(pipeline, draws, blocking_reads):
    gpu, picture = headless_gpu(), scene(0, 60, 80).repeat(6, 0).repeat(8, 1)
    pictures = (picture_from_array(np.roll(picture, shift, axis=1)) for shift in range(20))
    stream = streamed(Engine(gpu, load_method(pipeline), load_display("ideal")), pictures)
    for _ in range(6):
        next(stream)
    before, allocations = replace(gpu.activity), gpu.images.allocations
    for _ in range(10):
        next(stream)
    assert gpu.activity.draws - before.draws <= 10 * draws
    assert gpu.activity.blocking_reads - before.blocking_reads <= 10 * blocking_reads
    assert gpu.activity.compiles == before.compiles
    assert gpu.images.allocations <= allocations + 1  # A backlight's first change needs a second image.


@pytest.mark.parametrize("pipeline", ["rgb", "cfa4", "mixed", "dfsc-2d", "rgbd", "stencil", "optimal", "hdr-imf"])
def test_a_repeated_picture_gives_the_same_fields_for_less_and_at_last_for_nothing(pipeline):
    gpu, picture = headless_gpu(), picture_from_array(scene(0, 24, 32))
    reusing, fresh = (Engine(gpu, load_method(pipeline), load_display("ideal")) for _ in range(2))
    copies = (replace(picture) for _ in range(12))
    for (_, ours), (_, theirs) in zip(streamed(reusing, [picture] * 12), streamed(fresh, copies), strict=True):
        assert np.array_equal(ours.lc, theirs.lc)
        assert np.array_equal(ours.backlight, theirs.backlight)
    for number in range(12, 60):
        reusing.render(Cycle(picture, number))
    before = replace(gpu.activity)
    reusing.render(Cycle(picture, 60))
    assert gpu.activity.draws - before.draws == (pipeline == "mixed")


@pytest.mark.parametrize(("pipeline", "draws"), [("dfsc", 5), ("rgbd", 6), ("stencil", 6), ("optimal", 8)])
def test_on_a_gpu_the_smaller_cells_cost_few_draws_and_read_backs_allocate_nothing(monkeypatch, pipeline, draws):
    gpu, picture = headless_gpu(), scene(0, 60, 80).repeat(6, 0).repeat(8, 1)
    monkeypatch.setattr(gpu, "is_software", False)
    pictures = (picture_from_array(np.roll(picture, shift, axis=1)) for shift in range(20))
    stream = streamed(Engine(gpu, load_method(pipeline), load_display("ideal")), pictures)
    for _ in range(6):
        next(stream)
    before, allocations = replace(gpu.activity), gpu.pack_buffers.allocations
    for _ in range(4):
        next(stream)
    assert gpu.activity.draws - before.draws <= 4 * draws
    assert gpu.pack_buffers.allocations == allocations > 0
