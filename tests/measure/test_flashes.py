"""The flash check, against the values of the published limits and against videos read back by FFmpeg."""

import numpy as np
import pytest

import fieldlight
from fieldlight.measure.flashes import FlashCounter, slowest_swing
from fieldlight.measure.safe_rate import needed_rate
from support import encode, flat, save, shown


def light_on_white(pipeline, cycles=3):
    with fieldlight.Processor(pipeline) as processor:
        return np.concatenate([processor.process(flat(255)).light()[:, 0, 0] for _ in range(cycles)])


def test_cfa4_swings_by_0_24_at_a_twelfth_of_its_field_rate():
    light = light_on_white("cfa4")
    assert 4 * abs(np.fft.rfft(light, axis=0)[1]) / 12 == pytest.approx([0.24] * 3, abs=0.01)
    assert (slowest_swing(light), slowest_swing(0.2 * light)) == (1, 3)


@pytest.mark.parametrize(
    ("pipeline", "rate"), [("rgb", 150), ("rgbrgb", 150), ("rgbd", 200), ("cfa3", 450), ("cfa4", 600), ("lcd", 0)]
)
def test_the_rate_that_each_method_needs(pipeline, rate):
    fields = shown(pipeline, flat(255))
    assert needed_rate(fields._layout, fields.backlight) == rate


def counted(hertz, swing, channel=1, columns=12):
    counter, times = FlashCounter(), np.arange(180) / 60
    light = np.zeros((len(times), 1, 8, 12, 3))
    light[:, 0, :, :columns, channel] = swing * (times * hertz % 1 > 0.49)[:, None, None]
    return max(counter.add_picture(each, 0 * each, time) or 0 for each, time in zip(light, times, strict=True))


def test_the_limits_are_three_flashes_a_tenth_of_white_and_a_quarter_of_the_screen():
    assert (counted(3, 1), counted(10, 0.09), counted(10, 1, columns=2)) == (0, 0, 0)
    strobes = counted(4, 1), counted(10, 0.11), counted(10, 0.07, channel=0), counted(10, 1, columns=3)
    assert strobes == pytest.approx((4, 10, 10, 10))


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("-p cfa3 --cycle-rate 30 --field 1 --view sequential", "flashes 10 times a second"),
        ("-p cfa3 --cycle-rate 30 --view backlight", "flashes 10 times a second"),
        ("-p cfa3 --cycle-rate 50 --pack quad --frames 2", "flashes 16.7 times a second"),
        ("-p rgb --cycle-rate 30 --frames 12 --view sequential --field-rate 30", "flashes 10 times a second"),
        ("-p cfa3 --cycle-rate 30", ""),
        ("-p rgb --cycle-rate 30 --field 1 --view sequential", ""),
        ("-p rgb --cycle-rate 50 --pack quad --frames 2", ""),
    ],
)
def test_an_export_that_strobes_is_written_with_its_rate(cli, caplog, arguments, warning):
    outcome = cli("export", save(flat(255), "white.png"), "-o", "out.mkv", *arguments.split())
    assert "Wrote" in outcome.out
    assert [warning in message for message in caplog.messages] == [True] * bool(warning)


def test_an_export_is_not_blamed_for_the_film_s_flashes(cli, caplog):
    cli("export", encode([flat(255 * (n % 2)) for n in range(30)], "a.mkv"), "-p", "rgb", "-o", "out.mkv")
    assert not caplog.messages
