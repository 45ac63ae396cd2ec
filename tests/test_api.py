import threading

import numpy as np
import pytest

import fieldlight
import oracle
from fieldlight.gpu.headless import headless_gpu
from support import encode, noise, scene, shown


def test_the_public_surface():
    names = ["FieldlightError", "Fields", "Frame", "Processor", "open_recording", "pipelines", "read_frames"]
    assert sorted(fieldlight.__all__) == sorted([*names, "compare", "displays", "score", "write_recording"])
    assert {"rgb", "rgbw", "rgbcy", "dfsc", "dfsc-4x4", "rgbd"} <= set(fieldlight.pipelines())


def test_shapes_and_row_order():
    picture = noise(0, 20, 30)
    picture[-1] = 0
    fields = shown("dfsc-4x4", picture, zones="4x2")
    assert (fields.lc.shape, fields.lc.dtype) == ((4, 20, 30), np.uint8)
    assert (fields.backlight.shape, fields.backlight.dtype) == ((4, 2, 4, 4), np.float32)
    assert fields.light().shape == (4, 20, 30, 3)
    assert fields.lc[:, 0].any()
    assert not fields.lc[:, -1].any()


def test_fields_outlive_later_calls_and_their_processor():
    with fieldlight.Processor() as processor:
        first = processor.process(scene(0))
        lc, backlight = first.lc.copy(), first.backlight.copy()
        for seed in range(1, 6):
            processor.process(scene(seed))
    assert first.names == ("D", "R", "G", "B")
    assert np.array_equal(first.lc, lc)
    assert np.array_equal(first.backlight, backlight)
    assert abs(first.light().sum(axis=0) - oracle.linear(scene(0))).max() < 0.01


def test_processors_on_several_threads_do_not_disturb_each_other():
    pictures, results = [scene(seed) for seed in range(8)], {}

    def run(key, pipeline):
        with fieldlight.Processor(pipeline) as processor:
            results[key] = np.array([processor.process(picture).lc for picture in pictures])

    threads = [threading.Thread(target=run, args=(name, name)) for name in ("rgbd", "dfsc-4x4")]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    for name in ("rgbd", "dfsc-4x4"):
        run("alone", name)
        assert np.array_equal(results[name], results["alone"])


def test_a_frame_and_its_rgb_give_the_same_fields(tmp_path):
    video = encode([scene(0)] * 3, tmp_path / "a.mp4", "-pix_fmt", "yuv420p")
    frames = list(fieldlight.read_frames(video))
    assert [frame.time for frame in frames] == pytest.approx([0, 0.04, 0.08])
    assert np.array_equal(shown("rgbw", frames[1]).lc, shown("rgbw", frames[1].rgb()).lc)


def test_deep_and_float_arrays_mean_the_same_as_bytes():
    picture = noise(1)
    for same in (picture.astype(np.uint16) * 257, picture / 255, picture[:, ::-1][:, ::-1]):
        assert np.array_equal(shown("rgb", same).lc, shown("rgb", picture).lc)


def test_pixel_buffers_as_on_real_gpus_give_the_same_result(monkeypatch):
    expected = shown("rgbd", scene(0), frames=3)
    monkeypatch.setattr(headless_gpu(), "is_software", False)
    assert np.array_equal(shown("rgbd", scene(0), frames=3).lc, expected.lc)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.zeros((4, 4), np.uint8), "shape"),
        (np.zeros((0, 4, 3), np.uint8), "no pixels"),
        (np.zeros((4, 4, 3), np.int64), "int64"),
        (np.full((4, 4, 3), 255.0), "0..1"),
        (np.full((4, 4, 3), np.nan), "NaN"),
    ],
)
def test_bad_arrays_are_refused(array, cause):
    with pytest.raises(fieldlight.FieldlightError, match=cause):
        shown("rgb", array)


def test_calls_out_of_turn_are_refused():
    with fieldlight.Processor() as processor, pytest.raises(fieldlight.FieldlightError, match="process"):
        processor.measure()
    with pytest.raises(fieldlight.FieldlightError, match="closed"):
        processor.process(noise(0))
