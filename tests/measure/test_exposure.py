"""Orders that change, against the mean of cycles that were really shown one after another."""

import numpy as np
import pytest

import fieldlight
import oracle
from support import figures, scene

PICTURE = scene(4, 44, 60)


def expected_cbu(lights):
    return oracle.delta_e(oracle.retina(np.mean(lights, axis=0)), oracle.linear(PICTURE)).mean()


@pytest.mark.parametrize(
    ("pipeline", "options"),
    [
        ("cfa3", {}),
        ("cfa4", {}),
        ("mixed", {"seed": 5}),
        ("rgbcy5", {"order": "turning"}),
        ("rgbw", {"order": "shuffled", "zones": "5x3", "spread": "block"}),
    ],
)
def test_the_retinal_image_is_the_mean_of_the_last_cycles(pipeline, options):
    lights = []
    with fieldlight.Processor(pipeline, options=options) as processor:
        for cycle in range(6):
            lights.append(processor.process(PICTURE).light())
            for exposure in range(1, cycle + 2) if cycle > 3 else ():
                measured = processor.measure(exposure=exposure)["cbu"]
                assert measured == pytest.approx(expected_cbu(lights[-exposure:]), abs=0.02)


@pytest.mark.parametrize("pipeline", ["cfa4", "mixed"])
def test_the_first_cycles_are_judged_with_those_that_follow(pipeline):
    with fieldlight.Processor(pipeline) as processor:
        cycles = [(processor.process(PICTURE).light(), processor.measure()["cbu"]) for _ in range(3)]
    lights, measured = zip(*cycles, strict=True)
    assert measured == pytest.approx([expected_cbu(lights)] * 3, abs=0.02)


def test_nothing_cancels_in_a_saccade_unless_an_exposure_is_given():
    usual, one, three = (figures("cfa4", PICTURE, eye={"eye_speed": "saccade", "exposure": n}) for n in (None, 1, 3))
    assert usual == one
    assert three["cbu_chroma"] < one["cbu_chroma"] / 2


def test_a_fixed_order_does_not_depend_on_the_exposure():
    assert figures("rgbw", PICTURE, eye={"exposure": 1}) == figures("rgbw", PICTURE, eye={"exposure": 7})


@pytest.mark.parametrize("exposure", [0, -1, 1.5, 241, "long"])
def test_a_wrong_exposure_is_refused(exposure):
    with pytest.raises(fieldlight.FieldlightError, match="exposure"):
        figures("rgb", PICTURE, eye={"exposure": exposure})
