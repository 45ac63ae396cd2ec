"""Cycles of a turning order that were stored repeated are scored as they were stored."""

import numpy as np
import pytest

import fieldlight
from fieldlight.measure.safe_rate import needed_rate

PICTURE = np.zeros((16, 96, 3), np.uint8)
PICTURE[:, 30:60] = 255


@pytest.mark.parametrize(
    ("phases", "held"),
    [
        ("0", "-"),
        ("01", "--"),
        ("0120", "----"),
        ("000", "hhh"),
        ("11", "hh"),
        ("001122", "hhhhhh"),
        ("00012", "hh---"),
    ],
)
def test_only_whole_turns_cancel_fringes_and_only_a_steady_order_may_flash_sooner(tmp_path, phases, held):
    processor = fieldlight.Processor("cfa4")
    cycles = [processor.process(PICTURE) for _ in range(3)]
    written = [cycles[int(phase)] for phase in phases]
    fieldlight.write_recording(tmp_path / "first", written)
    fieldlight.write_recording(tmp_path / "copy", fieldlight.open_recording(tmp_path / "first"))
    turning_rate = needed_rate(cycles[0]._layout, cycles[0].backlight, may_skip=True)
    for made, read, mark in zip(written, fieldlight.open_recording(tmp_path / "copy"), held, strict=True):
        alone, turning = (fieldlight.score(made, PICTURE, exposure=exposure)["cbu"] for exposure in (1, 3))
        assert alone > 1.1 * turning
        assert fieldlight.score(read, PICTURE)["cbu"] == pytest.approx(alone if mark == "h" else turning)
        assert np.array_equal(read.light(), made.light())
        rate = needed_rate(read._layout, read.backlight, may_skip=True)
        assert rate < turning_rate if phases in ("000", "11") else rate == turning_rate
