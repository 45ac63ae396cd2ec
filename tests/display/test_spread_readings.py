"""A spread from a meter's readings, the unit of its radii, and the transfer of a photograph."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from fieldlight.display.profile import load_display
from fieldlight.display.spread_fit import spread_of
from support import write

RADII, ALONG = np.arange(0, 6.01, 0.25), np.linspace(0, 5, 101)
FIT = "display", "fit", "--zones", "16x9", "-o", "d.yaml"


def true_spread(r):
    return (1 + (r / 1.2) ** 2) ** -2.0


def table(header="radius,light", scale=1, radii=RADII, noise=0.0):
    light = 420 * (true_spread(radii) + np.random.default_rng(0).normal(0, noise, len(radii)))
    return header + "\n" + "".join(f"{r * scale:.6g},{w:.6g}\n" for r, w in zip(radii, light, strict=True))


def largest_error(path="d.yaml"):
    return abs(spread_of(load_display(path).profile["backlight"]["spread"]).weight(ALONG) - true_spread(ALONG)).max()


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (table(), ()),
        (table("r,Lv"), ()),
        (table(radii=RADII[::-1]), ()),
        (table(radii=RADII + 0.2), ()),
        (table(radii=np.arange(-6, 6, 0.02), noise=0.01), ()),
        (table(scale=40), ("--pitch-mm", 40)),
        (table("Distance [cm],Luminance (cd/m²)", 4), ("--pitch-mm", 40)),
        (table("radius,light\nin,nits", 40 / 25.4), ("--pitch-mm", 40)),
        (table("radius_mm,light", 44.28), ("--display", "32-inch.yaml")),
    ],
    ids=lambda value: "" if isinstance(value, str) else " ".join(map(str, value)),
)
def test_readings_give_the_true_spread(cli, caplog, text, flags):
    write("32-inch.yaml", "diagonal_inches: 32")
    cli(*FIT, write("m.csv", text), *flags, "--no-plot")
    assert largest_error() < 0.015
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (table(scale=40), (), "--pitch-mm"),
        (table(scale=5), (), "don't look like zone pitches"),
        (table("radius (mm),light", 2), (), "--pitch-mm"),
        (table("radius (px),light", 40), ("--pitch-mm", 40), "'px'"),
        (table("radius (pitches),light"), ("--pitch-mm", 40), "Leave out --pitch-mm"),
        (table(), ("--pitch-mm", 40), "unit"),
        (table("position,light").replace("\n0,420", "\n0,4"), (), "from the lit zone's centre"),
        (table(radii=RADII[2:]), (), "Add one at the centre"),
        (table(radii=RADII[:2]), (), "too few"),
        (table("radius,watts"), (), "missing columns: light"),
        (table() + "7,n/a\n", (), "m.csv:27"),
        (table() + ",3\n", (), "m.csv:27"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_readings_that_cannot_be_used(cli, text, flags, cause):
    cli(*FIT, write("m.csv", text), *flags, fails=True).refused(cause)
    assert not list(Path().glob("d*"))


@pytest.mark.parametrize(
    ("text", "warning"),
    [(table(radii=RADII[:7]), "Measure further out"), (table().replace("\n1,", "\n1.0,0\n#"), "far off")],
    ids=["short", "stray"],
)
def test_doubtful_readings_are_warned_of(cli, caplog, text, warning):
    cli(*FIT, write("m.csv", text), "--no-plot")
    assert warning in caplog.text


def test_the_readings_are_drawn_over_the_fit(cli):
    cli(*FIT, write("m.csv", table()), "--plot", "p.svg")
    assert Path("p.svg").read_text().count("fill: #d62728") == 2 * len(RADII) + 1  # Two plots and the legend.
    cli(*FIT, "m.csv", "--force", "--plot", "m.csv", fails=True).refused("also an input")


def test_adding_a_spread_keeps_what_was_stated_and_states_no_more(cli):
    panel = write("p.yaml", "lc_bits: 8\ntone_curve: 2.4\nleds: {w: {}}\ntiming: {flash_ms: 1}")
    cli(*FIT, write("m.csv", table()), "--display", panel, "--no-plot")
    before, after = load_display(panel), load_display("d.yaml")
    assert {key for key, value in before.profile.items() if after.profile[key] != value} == {"name", "backlight"}
    assert "lc_bits" in after.stated
    assert not {"diagonal_inches", "timing.frame_rate"} & after.stated


def test_a_profile_s_radii_may_be_millimetres_if_it_says_so(caplog):
    spread = f"radius: {(RADII * 30).tolist()}, light: {true_spread(RADII).tolist()}"
    assert largest_error(write("a.yaml", f"backlight: {{spread: {{{spread}, pitch_mm: 30}}}}")) < 0.01
    assert not caplog.text
    load_display(write("b.yaml", f"backlight: {{spread: {{{spread}}}}}"))
    assert "b.yaml:1" in caplog.text
    assert "add pitch_mm" in caplog.text


def test_an_untagged_photograph_s_transfer_is_named(cli, caplog):
    y, x = (np.arange(180) + 0.5) / 20, (np.arange(320) + 0.5) / 20
    Image.fromarray((55000 * true_spread(np.hypot(y[:, None] - 4.5, x - 8.5))).astype(np.uint16)).save("z.tif")
    assert "taken to be linear" in cli(*FIT, "z.tif", "--input-transfer", "linear", "--no-plot").out
    assert largest_error() < 0.04
    assert not caplog.text
    out = cli(*FIT, "z.tif", "--force", "--no-plot").out
    assert "assumed to be sRGB" in out
    assert "--input-transfer linear" in out
    assert "often linear" in caplog.text
    assert "read as sRGB" in Path("d.yaml").read_text()
