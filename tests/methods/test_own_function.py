"""Controllers that are handed over as Python functions."""

import numpy as np
import pytest

import fieldlight
from fieldlight import FieldlightError
from support import scene

RGBW = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], float)[:, None, None]
PICTURE = np.random.default_rng(1).integers(0, 256, (16, 24, 3), np.uint8)


def linear(codes):
    return np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)


def encoded(light):
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def run(controller, picture=PICTURE, pipeline="rgbw", display="ideal", **options):
    with fieldlight.Processor(pipeline, display, options, controller=controller) as processor:
        return processor.process(picture)


@pytest.fixture
def panel(tmp_path):
    path = tmp_path / "panel.yaml"
    path.write_text("backlight: {zones: 6x4, spread: gaussian}\n")
    return path


@pytest.mark.parametrize("options", [{}, {"dimming": "peak", "motion": True}])
def test_red_green_blue_and_white_score_exactly_as_rgbw(options):
    picture, results = scene(0, 48, 64) // 2, []
    for controller in (None, lambda picture: RGBW):
        with fieldlight.Processor("rgbw", options=options, controller=controller) as processor:
            processor.process(picture)
            fields = processor.process(np.roll(picture, 4, axis=1))
            results.append((fields.lc.tolist(), fields.backlight.tolist(), processor.measure(eye_speed=4)))
    assert results[0] == results[1]


def test_the_picture_is_upright_linear_srgb_and_the_function_s_to_spoil():
    seen = []

    def spoil(picture):
        seen.append(picture.copy())
        picture[:] = np.nan
        return RGBW

    frame = next(fieldlight.read_frames("pattern:demo", size=(24, 16)))
    with fieldlight.Processor("rgbw", "rgbw-15.4", {"compensation": "colour"}, controller=spoil) as processor:
        for picture in (PICTURE, frame, frame):
            processor.process(picture)
    assert seen[0].dtype == np.float32
    np.testing.assert_allclose(seen[0], linear(PICTURE / 255), atol=2e-4)
    assert np.isfinite(seen[2]).all()


@pytest.mark.parametrize("pipeline", ["rgbw", "rgb", "rgbcy5", "rgbkkk"])
def test_any_colour_that_the_lights_can_mix_is_shown(pipeline):
    random = np.random.default_rng(2)
    count = len(run(None, pipeline=pipeline).names)
    levels = random.integers(0, 256, (count, 8, 8, 3)) / 255 * (random.random((count, 8, 8, 3)) > 0.3)
    levels[1, 0], levels[0, 1], levels[:, 2] = levels[0, 0], 0, levels[0, 2]  # alike, dark, and all alike
    lights = levels.repeat(4, axis=1).repeat(4, axis=2)
    target = (lights * random.random((count, 32, 32, 1))).sum(axis=0)
    target /= np.maximum(target.max(axis=-1, keepdims=True), 1)
    shown = run(lambda picture: levels, encoded(target), pipeline).light().sum(axis=0)
    assert abs(shown - target).max() < 0.012  # the LC's 8 bits


@pytest.mark.parametrize("spread", ["block", "gaussian"])
def test_dimming_saves_light_and_keeps_the_picture(spread):
    levels = np.tile(RGBW[[1, 2, 0, 3]], (1, 2, 3, 1))
    levels[0, ..., 0], levels[3] = 0.1, np.random.default_rng(3).random((2, 3, 3))
    picture = PICTURE // 4 + 90
    fields = run(lambda picture: levels, picture, spread=spread, dimming="peak")
    assert fields.backlight.shape == (4, 2, 3, 4)
    assert fields.backlight.sum() < 0.6 * levels.sum()
    assert abs(fields.light().sum(axis=0) - linear(picture / 255)).max() < 0.006


def test_on_a_panel_the_grid_is_its_zones_or_groups_of_them(panel):
    levels = np.tile(RGBW, (1, 2, 3, 1))
    levels[3, 0, 0] = 0.2, 0.4, 0.6
    fields = run(lambda picture: levels, display=panel)
    np.testing.assert_allclose(fields.backlight[..., :3], levels.repeat(2, axis=1).repeat(2, axis=2), atol=1e-6)
    assert abs(fields.light().sum(axis=0) - linear(PICTURE / 255)).max() < 0.012
    with pytest.raises(FieldlightError, match="for 4x6 zones, but panel has 6x4"):
        run(lambda picture: np.tile(RGBW, (1, 6, 4, 1)), display=panel)


def test_the_white_led_is_the_function_s_if_it_gives_four_levels():
    four = np.pad(RGBW, [(0, 0)] * 3 + [(0, 1)])
    four[3] = 0.2, 0.2, 0.2, 0.6
    for levels, white in ((four, [0.2, 0.2, 0.2, 0.6]), (RGBW, [0, 0, 0, 1])):
        fields = run(lambda picture, levels=levels: levels, pipeline="rgbww", display="rgbw-15.4")
        np.testing.assert_allclose(fields.backlight[3, 0, 0], white, atol=0.003)
    with pytest.raises(FieldlightError, match="white LED, but ocb-32 has none"):
        run(lambda picture: four, display="ocb-32")


def test_a_class_keeps_its_state_until_a_reset():
    class Fading:
        def __init__(self, step):
            self.step, self.white = step, 1.0

        def __call__(self, picture):
            self.white -= self.step
            return RGBW * np.array([1, 1, 1, self.white])[:, None, None, None]

    with fieldlight.Processor("rgbd", options={"parameters": {"step": 0.2}}, controller=Fading) as processor:
        whites = [processor.process(PICTURE).backlight[3, 0, 0, 0] for _ in range(2)]
        processor.reset()
        whites.append(processor.process(PICTURE).backlight[3, 0, 0, 0])
    assert whites == pytest.approx([0.8, 0.6, 0.8])


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        (None, "None"),
        (RGBW[:3], r"shape \(3, 1, 1, 3\). The fields R G B W need"),
        (RGBW[:, 0, 0], r"shape \(4, 3\)"),
        (np.ones((4, 0, 1, 3)), "1 to 96"),
        (np.ones((4, 97, 1, 3)), "1 to 96"),
        ([[1, 2], [3]], "no one shape"),
        (RGBW.astype(complex), "dtype complex128"),
        ("red", "a str of dtype"),
        (RGBW * 255, r"255 at \[0, 0, 0, 0\], outside the range 0..1"),
        (RGBW - 0.01, "outside the range"),
        (RGBW + np.inf, "inf at"),
        (RGBW * np.nan, "NaN"),
        (np.ma.masked_equal(RGBW, 0), "NaN"),
    ],
)
def test_wrong_levels_are_named(returned, words):
    with pytest.raises(FieldlightError, match=rf"test_own_function.py:\d+: <lambda> returned .*{words}"):
        run(lambda picture: returned)


def test_a_rounding_error_is_accepted_and_a_changing_grid_is_not():
    grids = iter([RGBW * (1 + 1e-7) - 1e-8, np.tile(RGBW, (1, 2, 2, 1))])
    with fieldlight.Processor("rgbw", controller=lambda picture: next(grids)) as processor:
        assert processor.process(PICTURE).backlight.max() == 1
        with pytest.raises(FieldlightError, match="2x2 zones, after 1x1"):
            processor.process(PICTURE)


def test_an_exception_names_the_function_s_line_and_keeps_its_cause():
    def broken(picture):
        return np.stack([picture, picture[0]])

    line = broken.__code__.co_firstlineno + 1
    with pytest.raises(FieldlightError, match=f"test_own_function.py:{line}: broken raised ValueError") as caught:
        run(broken)
    assert type(caught.value.__cause__) is ValueError
    with pytest.raises(FieldlightError, match="takes a function or a class, not a str"):
        run("feedback")
