"""The LED driver, the lamp, and the methods that dim it."""

import numpy as np
import pytest

import fieldlight
import oracle
from fieldlight.control.lamp_scaling import Front
from fieldlight.display.driver import drive, phases
from fieldlight.display.profile import load_display
from support import figures, flat, save, scene, shown, write

HUANG = "timing: {frame_rate: 60, addressing_ms: 1.5, settling_ms: 2, flash_ms: 2}\n"
RGB = np.eye(3, 4).reshape(3, 1, 1, 4)


def energies(frame):
    return [each.sum() for each in frame.millijoules.values()]


def test_huang_s_energies_and_tank():
    display = load_display(write("d.yaml", HUANG))
    frame = drive(display, RGB)
    assert energies(frame) == pytest.approx([69.1, 60.0, 57.3], abs=0.05)
    assert frame.tank_volts.max() - 15 == pytest.approx(2.55, abs=0.005)
    assert frame.warnings == []
    red = [(step.name, round(step.end_ms - step.start_ms, 2)) for step in phases(display, frame)[:5]]
    assert red == [("SLM", 1.5), ("ERM", 0.4), ("SLM", 1.66), ("ETM", 0.3), ("BCM", 1.7)]


def test_the_energies_follow_the_components_and_the_levels():
    display = load_display(
        write("d.yaml", "driver: {strings: 2, volts: [20, 30, 40, 40], milliamps: [100, 200, 300, 1]}")
    )
    yellow_then_half_blue = np.array([[1, 1, 0, 0], [0, 0, 0.5, 0]]).reshape(2, 1, 1, 4)
    fixed, switched, recycling = energies(drive(display, yellow_then_half_blue))
    assert (fixed, switched) == pytest.approx((2 * 2 * 40 * 0.45, 2 * 2 * (30 * 0.3 + 40 * 0.15)))
    assert switched - recycling == pytest.approx(2 * 0.76 * 3.5)  # 10 µF holds 8 mJ at 40 V and 4.5 at 30
    assert energies(drive(display, 0 * RGB)) == [0, 0, 0]


@pytest.mark.parametrize(
    ("driver", "saved"), [("output_uf: 5", 1.368), ("output_uf: 20", 5.472), ("release_us: 150", 1.368)]
)
def test_the_recycled_energy_scales_from_huang_s_measurement(driver, saved):
    _, switched, recycling = energies(drive(load_display(write("d.yaml", f"{HUANG}driver: {{{driver}}}")), RGB))
    assert switched - recycling == pytest.approx(saved)


@pytest.mark.parametrize(
    ("text", "pipeline", "warning"),
    [
        ("driver: {tank_uf: 22}", "rgb", "tank rises to 20.5 V"),
        ("driver: {tank_uf: 10, tank_limit_volts: 50}", "rgb", "24 V rail"),
        (HUANG, "rgbw", "5.50 ms of 4.17"),
        (HUANG + "driver: {rise_us: 2500}", "rgb", "2.50 ms to rise"),
    ],
)
def test_budget_warns(cli, caplog, text, pipeline, warning):
    cli(
        "display", "budget", save(flat(200), "a.png"), "-p", pipeline, "--display", write("d.yaml", text), "-o", "a.svg"
    )
    assert warning in caplog.text


def test_budget_uses_the_input_s_own_levels(cli, tmp_path):
    def rows(pipeline):
        lines = cli(
            "display", "budget", save(flat((188, 188, 188)), "a.png"), "-p", pipeline, "--set", "dimming=peak"
        ).out
        return {line.split()[0]: line.split()[1:] for line in lines.splitlines()}

    assert float(rows("rgb")["fixed"][0]) == pytest.approx(69.12 * oracle.linear(188), abs=0.1)
    assert rows("rgb")["switched"][2] == "13%"
    assert len(list(tmp_path.glob("fieldlight-budget-*.png"))) == 2


def test_the_chapter_s_lamp_power():
    factors = np.array([0.38, 0.51, 0.65, 0.71, 0.72, 0.75, 0.84])
    watts = np.array([549.99, 803.84, 1077.21, 1194.36, 1213.89, 1272.47, 1448.21]) / 1000
    lamp = load_display("ccfl-6.4").lamp
    assert lamp.watts(factors[:-1]) == pytest.approx(watts[:-1], rel=0.03)
    assert lamp.watts(1.0) == pytest.approx(2.61, abs=0.005)
    # The last row lies past the lines' crossing, where the table keeps to the lower line up to its own knee.
    assert lamp.watts(0.84) == pytest.approx((0.84 - 0.6119) / 0.1489)
    assert load_display(write("d.yaml", "lamp: {knee: 0.8666}")).lamp.watts(factors) == pytest.approx(watts, rel=0.03)


def best_fidelity(codes, factor, max_shift):
    shares = np.bincount(codes.ravel(), minlength=256) / codes.size
    light = oracle.linear(np.arange(256))
    windows = ((low, high) for low in range(int(max_shift * 255) + 1) for high in range(low + 1, 256))
    return max(min(1, factor / (light[high] - light[low])) * shares[low : high + 1].sum() for low, high in windows)


@pytest.mark.parametrize("seed", range(5))
def test_transmittance_scaling_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    codes = random.choice(256, (40, 50, 3), p=random.dirichlet(np.full(256, 0.05))).astype(np.uint8)
    fidelity, max_shift = random.uniform(0.5, 0.95), random.uniform(0, 0.1)
    factor = float(shown("transmittance-scaling", codes, fidelity=fidelity, max_shift=max_shift).backlight.max())
    assert best_fidelity(codes, factor, max_shift) >= fidelity - 1e-6
    assert best_fidelity(codes, factor - 1 / 4095, max_shift) < fidelity
    assert Front(codes, max_shift).best_window(0.3).fidelity == pytest.approx(best_fidelity(codes, 0.3, max_shift))


def test_the_lamp_gives_no_more_light_than_the_window_needs():
    ramp = np.tile(np.arange(129, dtype=np.uint8)[None, :, None], (8, 1, 3))
    fields = shown("transmittance-scaling", ramp, fidelity=1, max_shift=0)
    assert fields.backlight.max() == pytest.approx(0.2159, abs=5e-4)  # sRGB's code 128
    assert fields.lc.max() == 255
    assert fields.light().sum(axis=0) == pytest.approx(oracle.linear(ramp), abs=2e-3)


def test_the_front_rises_to_full_fidelity(cli):
    lines = cli("display", "front", save(scene(0), "a.png"), "-o", "front.png").out.splitlines()[1:-1]
    factor, low, _, fidelity, watts = np.array([line.split() for line in lines], float).T
    assert (np.diff(fidelity) >= 0).all()
    assert (factor[-1], fidelity[-1], round(watts[-1], 2)) == (1, 1, 2.61)
    assert low.max() <= 0.06


def test_the_lamp_moves_slowly_in_video():
    with fieldlight.Processor("transmittance-scaling", "ccfl-6.4") as processor:
        factors = [processor.process(picture).backlight.max() for picture in [scene(1)] + [scene(1) // 4] * 4]
    assert np.diff(factors) == pytest.approx([-0.02] * 4, abs=3e-4)


@pytest.mark.parametrize("keeps", ["contrast", "brightness"])
def test_luminance_dimming(keeps):
    picture = scene(2) // 2 + 60
    fields, light = shown("luminance-dimming", picture, keeps=keeps, saturated=0.05), oracle.linear(picture)
    factor = float(fields.backlight.max())
    assert 0.03 < (light.max(axis=2) > factor).mean() <= 0.05
    assert abs(fields.lc[0] - oracle.codes(light / factor if keeps == "contrast" else light + 1 - factor)).max() <= 1
    assert figures("luminance-dimming", picture, "ccfl-6.4")["lamp_watts"] < 1
