"""What a notebook needs: pictures, reprs, NumPy's values, and no hang after a fork."""

import io
import multiprocessing
import tomllib

import numpy as np
import pytest
from PIL import Image

import fieldlight
from fieldlight.media import isolated
from fieldlight.media.source import InputOptions
from support import ROOT, flat, noise, rgb_by_hand, save, shown


def first_frame():
    return next(fieldlight.read_frames("pattern:bars", size=(32, 24)))


def test_reprs_say_what_a_thing_is():
    with fieldlight.Processor("dfsc-4x4", {"name": "mine"}) as processor:
        fields = processor.process(first_frame())
        assert repr(processor).startswith("<Processor dfsc-4x4: R G B D, ")
    assert repr(processor) == "<Processor, closed>"
    assert repr(first_frame()) == "<Frame 32x24 at 0 s>"
    assert repr(fields) == "<Fields R G B D: 32x24, 4x4 zones, on mine, 0 s>"
    recording = fieldlight.write_recording("out", [fields] * 3)
    assert repr(recording[1:]) == "<Recording 'out': 2 of 3 frames of R G B D, 32x24, on mine>"
    assert type(fields) is type(recording[0]) is fieldlight.Fields


def test_fields_and_frames_show_as_pictures():
    def pixels(thing):
        return np.asarray(Image.open(io.BytesIO(thing._repr_png_())))

    picture = flat((200, 100, 50), 20, 60)
    plain, renamed = pixels(rgb_by_hand(picture)), pixels(rgb_by_hand(picture, names=["<b>", "G", "B"]))
    for colour in ((200, 0, 0), (0, 100, 0), (0, 0, 50)):
        assert (plain == colour).all(axis=2).sum() == 20 * 60
    assert not np.array_equal(plain, renamed)
    assert np.array_equal(pixels(first_frame())[-24:, :32], first_frame().rgb())
    assert pixels(rgb_by_hand(flat(9, 10, 3000))).shape[1] < 1000


def test_names_and_the_version():
    assert fieldlight.displays() == sorted(path.stem for path in ROOT.glob("config/displays/*.yaml"))
    assert fieldlight.__version__ == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


def test_numpy_s_values_are_options():
    plain = {"levels": [1, 1, 1, 0.3], "zones": (2, 1), "threshold": 0.5, "dither": True}
    numpy_s = {
        "levels": np.float32([1, 1, 1, 0.3]),
        "zones": np.array([2, 1]),
        "threshold": np.array(0.5),
        "dither": np.True_,
    }
    expected = shown("rgbw", noise(0), {"lc_bits": 10, "white": [0.31, 0.33]}, **plain)
    found = shown("rgbw", noise(0), {"lc_bits": np.int64(10), "white": np.array([0.31, 0.33])}, **numpy_s)
    assert found.lc.max() > 255
    assert np.array_equal(found.light(), expected.light())


def test_only_a_rounding_error_is_forgiven():
    picture = noise(0) / 255
    assert np.array_equal(shown("rgb", picture * (1 + 2e-6) - 1e-6).lc, shown("rgb", noise(0)).lc)
    for wrong in (picture * 1.01, picture - 0.01, picture + np.inf):
        with pytest.raises(fieldlight.FieldlightError, match=r"0\.\.1"):
            shown("rgb", wrong)


def test_a_forked_child_is_told_to_use_spawn_and_gets_its_own_decoder(tmp_path):
    def decoder():
        next(isolated.open_isolated(str(save(noise(0), tmp_path / "a.png")), InputOptions()).pictures())
        return isolated._decoder._process.pid

    def in_child():
        for use in (fieldlight.Processor, lambda: processor.process(noise(0)), frame.rgb, lambda: next(frames)):
            with pytest.raises(fieldlight.FieldlightError, match="spawn"):
                use()
        assert decoder() != parent_s

    frames = fieldlight.read_frames("pattern:bars", size=(32, 24))
    frame, parent_s = next(frames), decoder()
    with fieldlight.Processor("rgb") as processor:
        processor.process(frame)
        child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
        child.start()
        child.join(60)
        child.kill()
        assert child.exitcode == 0
        assert processor.process(next(frames)).lc.any()
    assert decoder() == parent_s
