"""Values that were worked out apart from this code, and the targets on the Kodak pictures."""

import numpy as np
import pytest

from support import bar, figures, ratio


@pytest.mark.parametrize(
    ("pipeline", "kodim01", "kodim23", "overall"), [("rgb", 11.77, 6.99, 1), ("rgbw", 7.41, 6.61, 0.697)]
)
def test_break_up_of_the_kodak_pictures(stills, pipeline, kodim01, kodim23, overall):
    measured = figures(pipeline, stills.values())
    assert measured["cbu"][[0, -1]] == pytest.approx([kodim01, kodim23], abs=0.05)
    assert ratio(measured) == pytest.approx(overall, abs=0.002)
    assert measured["color_error"].max() <= 0.4


@pytest.mark.parametrize("pipeline", ["rgbcy", "dfsc", "dfsc-4x4", "rgbd"])
def test_adaptive_methods_on_the_kodak_pictures(stills, pipeline):
    measured = figures(pipeline, stills.values())
    assert measured["color_error"].max() <= 0.4
    assert ratio(measured) <= (0.55 if pipeline == "rgbd" else 1)


def test_a_bar_of_the_mixed_field_s_colour_does_not_break_up():
    assert figures("rgb", bar(255))["cbu"] > 5
    assert figures("rgbw", bar(255))["cbu"] == pytest.approx(0, abs=1e-3)
    assert figures("dfsc", bar((255, 255, 0)), pattern="Y")["cbu"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("pipeline", "power"), [("rgb", 1), ("rgbw", 2)])
def test_power_at_equal_white(pipeline, power):
    assert figures(pipeline, bar(np.uint8(200)))["power"] == pytest.approx(power)
