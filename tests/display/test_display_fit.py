import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import oracle
from fieldlight.display.measurement_kind import read_measurements
from fieldlight.display.measurements import read_patches
from fieldlight.display.profile import load_display
from support import flat, shown, write

PRIMARIES, WHITE, GAMMAS = [[0.68, 0.31], [0.21, 0.70], [0.15, 0.05]], [0.31, 0.32], [2.0, 2.2, 2.5]
CODES = np.array([*itertools.product((0, 85, 170, 255), repeat=3), *[(n, n, n) for n in range(15, 255, 30)]])


def measured(codes=CODES, curve=lambda x: x**GAMMAS):
    xyz = 1200 * (0.001 + 0.999 * curve(codes / 255)) @ oracle.colour.normalised_primary_matrix(PRIMARIES, WHITE).T
    rows = (",".join([*map(str, rgb), *(f"{v:.4f}" for v in light)]) for rgb, light in zip(codes, xyz, strict=True))
    return "R,G,B,X,Y,Z\n" + "\n".join(rows) + "\n"


def fit(cli, text, name="m.csv"):
    out = cli("display", "fit", write(name, text), "-o", "fit.yaml", "--force", "--no-plot").out
    return float(re.search(r"mean ΔE00 ([\d.]+)", out)[1])


def test_a_known_display_is_recovered(cli):
    assert fit(cli, measured()) < 0.3
    display = load_display("fit.yaml")
    assert np.array([display.profile["leds"][led]["xy"] for led in "rgb"]) == pytest.approx(
        np.array(PRIMARIES), abs=2e-3
    )
    assert display.profile["white"] == pytest.approx(WHITE, abs=1e-3)
    assert display.profile["leds"]["g"]["leakage"] == pytest.approx(0.001, abs=1e-4)
    grey = shown("lcd", flat(128), "fit.yaml", compensation="colour").lc[0, 0, 0]
    assert grey == pytest.approx(255 * oracle.linear(128) ** (1 / np.array(GAMMAS)), abs=1.5)


def test_the_reported_error_shows_a_display_that_the_model_does_not_fit(cli):
    assert fit(cli, measured(curve=lambda x: x**2.2 * (1 - 0.4 * x.min(axis=1, keepdims=True)))) > 1.5


def test_a_real_monitor(cli, data):
    assert fit(cli, (data / "display/dell_up2516d.ti3").read_bytes(), "m.ti3") <= 1.0


def with_commas(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";"),
        with_commas,
        lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
        lambda text: re.sub(r"(\d)(\d{3},)", r"\1.\2", with_commas(text)),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: "Panel 7, R, G, B and X, Y, Z\n\n" + text.replace("R,G,B,X,Y,Z", "r, g, b, X (cd/m²), Y, Z"),
        lambda text: "\n".join(",".join([*line.split(",")[::-1], "x"]) for line in text.split()),
    ],
)
def test_any_saving_gives_the_clean_patches(saved):
    clean, read = (read_patches(read_measurements(Path(write("m.csv", t)))) for t in (measured(), saved(measured())))
    assert np.array_equal(read.codes, clean.codes)
    assert np.array_equal(read.xyz, clean.xyz)
    assert (read.full_scale, read.nits_per_unit) == (clean.full_scale, clean.nits_per_unit)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (measured(CODES[-9:]), ["too few patches", "9"]),
        (measured(np.arange(0, 256, 5)[:, None].repeat(3, 1)), ["coloured patches"]),
        (measured().replace(",Z", ",W"), ["missing columns: Z"]),
        (measured(curve=lambda x: np.where(abs(x - 0.6) < 0.15, 0.02, x**2)), ["can't be inverted", "falls"]),
        (measured(curve=lambda x: (1 - x) ** 2), ["can't be inverted"]),
        (measured(curve=lambda x: np.minimum(2.2 * x, 1) ** 2), ["can't be inverted", "flat"]),
        (measured(curve=lambda x: x**2 * (1, 0, 1)), ["green", "can't be inverted"]),
        (measured(curve=lambda x: 0 * x + 0.5), ["can't be inverted"]),
        (measured().replace("\n0,0,85", "\n#N/A,0,85"), ["m.csv:3", "#N/A"]),
        (measured().replace(".", ","), ["m.csv:2", "semicolons"]),
        (measured(CODES * 4 // 5), ["204", "--full-scale"]),
        ("", ["empty"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_measurements_that_cannot_be_fitted(cli, tmp_path, text, words):
    cli("display", "fit", write("m.csv", text), "-o", "fit.yaml", fails=True).refused(*words)
    assert not (tmp_path / "fit.yaml").exists()
