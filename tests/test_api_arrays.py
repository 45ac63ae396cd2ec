"""Fields that are made in NumPy: scored, seen and recorded."""

from pathlib import Path

import numpy as np
import pytest

import fieldlight
import oracle
from fieldlight import FieldlightError, Fields
from support import decode, figures, noise, rgb_by_hand, scene, shown

PICTURE = scene(0, 30, 42)
CODES, LEVELS = np.zeros((3, 4, 6), np.uint8), np.eye(3)[:, None, None]


def test_rgb_by_hand_scores_as_rgb_does():
    fields = rgb_by_hand(PICTURE)
    assert fields.names == ("R", "G", "B")
    for eye in ({}, {"eye_speed": "30deg/s", "direction": "up", "viewing_distance": 0.5}):
        assert fieldlight.score(fields, PICTURE, **eye) == figures("rgb", PICTURE, eye=eye)


def test_rgb_by_hand_from_a_photograph(data):
    frame = next(fieldlight.read_frames(sorted((data / "stills").glob("*.png"))[0], size=(192, 128)))
    assert fieldlight.score(rgb_by_hand(frame.rgb()), frame) == pytest.approx(figures("rgb", frame.rgb()), abs=1e-3)


@pytest.mark.parametrize(
    ("pipeline", "display", "given", "names"),
    [
        ("rgbww", "ideal", {}, "R G B Ww"),
        ("stencil", {"lc_bits": 10}, {"spread": "gaussian"}, "D R G B"),
        ("hdr-max", "hdr-37", {}, "RGB"),
        ("stencil", {"backlight": {"zones": "4x3", "spread": "lorentz", "spread_width": 0.8}}, {}, "D R G B"),
    ],
)
def test_a_method_s_own_arrays_score_as_it_does(pipeline, display, given, names):
    with fieldlight.Processor(pipeline, display, given) as processor:
        made, expected = processor.process(PICTURE), processor.measure()
    spread = made._layout.spread.as_options() if given else None
    fields = Fields.from_arrays(made.lc, made.backlight, display=display, spread=spread)
    assert sorted(fields.names) == sorted(names.split())
    assert fieldlight.score(fields, PICTURE) == fieldlight.score(made, PICTURE) == expected


@pytest.mark.parametrize(("speed", "angle"), [(24, 0), (10, 90), (0, 0)])
def test_the_retinal_image_and_the_error_map_are_what_cbu_averages(speed, angle):
    fields = shown("rgbw", PICTURE)
    retina, error = fields.retina(speed, direction=angle), fields.error(PICTURE, speed, direction=angle)
    assert np.allclose(retina, oracle.retina(fields.light(), speed, angle), atol=1e-4)
    assert np.allclose(error, oracle.delta_e(retina, oracle.linear(PICTURE)), atol=0.02)
    assert error.mean() == pytest.approx(fieldlight.score(fields, PICTURE, speed, direction=angle)["cbu"], abs=1e-4)


def test_the_arrays_are_copied_and_levels_are_the_display_s():
    codes, levels = CODES.copy(), np.eye(3) * 0.4
    fields = Fields.from_arrays(codes, levels, display={"led_bits": 3}, names="BGR")
    codes += 1
    assert not fields.lc.any()
    assert (fields.backlight.shape, fields.names) == ((3, 1, 1, 4), ("B", "G", "R"))
    assert fields.backlight.max() == pytest.approx(3 / 7)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lc": CODES[0]}, r"lc must have the shape.*\(4, 6\)"),
        ({"lc": PICTURE}, "30 fields"),
        ({"lc": [CODES[0], CODES[1, :2]]}, "lc: its parts differ"),
        ({"lc": CODES[:, :0]}, "no pixels"),
        ({"lc": CODES / 255}, "lc must hold integer.*float64"),
        ({"lc": CODES * np.nan}, "lc.*NaN"),
        ({"lc": CODES.astype(int) + 256}, "lc runs from 256.*0..255"),
        ({"lc": CODES.astype(int) - 1}, "lc runs from -1"),
        ({"backlight": LEVELS[:2]}, r"backlight must have the shape \(3,"),
        ({"backlight": LEVELS[..., :2]}, "3 or 4"),
        ({"backlight": np.ones((3, 97, 1, 3))}, "1x97 zones"),
        ({"backlight": LEVELS * 255}, "backlight.*0 to 255"),
        ({"backlight": LEVELS * np.nan}, "backlight.*NaN"),
        ({"backlight": LEVELS * 1j}, "backlight.*complex"),
        ({"backlight": np.ones((3, 4)), "display": {"leds.w": None}}, "white LED"),
        ({"display": "hdr-37"}, "colour filters"),
        ({"display": {"lc_bit": 10}}, "lc_bits"),
        ({"display": 3}, "not int"),
        ({"spread": "gausian"}, "gaussian"),
        ({"spread": {"width": 2}}, "spread_width"),
        ({"names": ["R", "G"]}, "2 entries for 3"),
        ({"names": ["R", "G", "a\nb"]}, "names must be"),
    ],
)
def test_bad_arrays_are_refused_by_name(change, cause):
    with pytest.raises(FieldlightError, match=cause):
        Fields.from_arrays(**{"lc": CODES, "backlight": LEVELS} | change)


def test_the_wrong_original_is_refused():
    with pytest.raises(FieldlightError, match="picture is 32x24 and the fields are 42x30"):
        fieldlight.score(rgb_by_hand(PICTURE), noise(0))
    with pytest.raises(FieldlightError, match="Fields first"):
        fieldlight.score(PICTURE, rgb_by_hand(PICTURE))


def test_written_fields_come_back_by_any_index(cli):
    frames = [rgb_by_hand(noise(seed), names=["../a", "=b", "赤"]) for seed in range(7)]
    recording = fieldlight.write_recording("out", iter(frames), rate=29.97)
    assert recording.complete
    assert np.array_equal(decode("out/fields.mkv", "gray", (3, 24, 32)), [fields.lc for fields in frames])
    for index in (0, 3, -1, -7, np.int64(5)):
        assert np.array_equal(recording[index].lc, frames[index].lc)
    for part in (slice(2, 5), slice(None, None, -2), slice(5, 99), slice(4, 2)):
        assert [fields.lc.tobytes() for fields in recording[part]] == [fields.lc.tobytes() for fields in frames[part]]
    assert (recording[1:][2].time, recording[2].names) == (3 / 29.97, ("../a", "=b", "赤"))
    assert "../a" not in Path("out/frames.csv").read_text()
    with pytest.raises(IndexError, match="there are 7"):
        recording[7]
    cli("export", "out", "--view", "perceived", "-o", "seen.png")
    assert np.array_equal(decode("seen.png", "rgb24", (24, 32, 3))[0], noise(0))


@pytest.mark.parametrize(("pipeline", "display"), [("cfa4", "ideal"), ("lcd", {"lc_bits": 10}), ("stencil", "ideal")])
def test_a_processor_s_fields_score_the_same_once_written(pipeline, display):
    with fieldlight.Processor(pipeline, display) as processor:
        recording = fieldlight.write_recording("out", (processor.process(PICTURE) for _ in range(2)))
        assert fieldlight.score(recording[-1], PICTURE) == processor.measure()


def test_writing_overwrites_nothing_and_keeps_what_came_before_a_fault():
    with pytest.raises(FieldlightError, match="frame 2 differs from the first in its shape of lc"):
        fieldlight.write_recording("out", [rgb_by_hand(picture) for picture in (PICTURE, PICTURE, noise(0))])
    for path, cause in (("out", "holds a recording"), (".", "not empty"), ("out/frames.csv/a", "can't write")):
        with pytest.raises(FieldlightError, match=cause):
            fieldlight.write_recording(path, rgb_by_hand(PICTURE))
    kept = fieldlight.open_recording("out")
    assert (len(list(kept)), kept.complete) == (2, False)
    for frames, cause in (([], "no fields"), ([PICTURE], "ndarray, not Fields")):
        with pytest.raises(FieldlightError, match=cause):
            fieldlight.write_recording("new", frames)
    assert not Path("new").exists()
