"""What colorimeters write is read for what it is, and a fit that is far off says why."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import oracle
from fieldlight.display.fit import fit_display
from fieldlight.display.fit_faults import not_additive
from fieldlight.display.measurement_kind import read_measurements
from fieldlight.display.measurements import read_patches
from fieldlight.display.profile import load_display
from fieldlight.errors import FieldlightError
from support import write

CODES = np.array([*itertools.product((0, 85, 170, 255), repeat=3)])


def light(codes=CODES, extra_white=0.0):
    opened = oracle.linear(codes)
    return 250 * (0.001 + 0.999 * opened + extra_white * opened.min(axis=1, keepdims=True)) @ oracle.TO_XYZ.T


XYZ = light()


def table(header, holds=None, xyz=XYZ, codes=CODES):
    xy, uv = oracle.colour.XYZ_to_xy(xyz), oracle.colour.xy_to_Luv_uv(oracle.colour.XYZ_to_xy(xyz))
    columns = dict(zip("RGBXYZxyuv", np.hstack([codes, xyz, xy, uv]).T, strict=True))
    columns |= {"z": 1 - xy.sum(axis=1), "f": xyz[:, 1] / 3.4263} | dict(zip("123", xyz.T / 250, strict=True))
    rows = np.stack([columns[name] for name in "RGB" + (holds or header.replace(",", ""))], axis=1)
    return f"R,G,B,{header}\n" + "".join(",".join(f"{value:.7g}" for value in row) + "\n" for row in rows)


def patches(text):
    return read_patches(read_measurements(Path(write("m.csv", text))))


@pytest.mark.parametrize(
    ("header", "holds"),
    [
        *((",".join(order), None) for order in itertools.permutations("xyY")),
        *((header, None) for header in ("x,y,z,Y", "Y,z,y,x", "x,y,X,Y,Z", "X,Y,Z,x,y,z", "x,y,Y,Z")),
        *(
            (header, "xyY")
            for header in ("x,y,Lv", "X,Y,LV", "x,y,y", "X,Y,Y", "x,y,L", "CIE x,CIE y,Luminance (nits)")
        ),
        ("y,x,y", "Yxy"),
        ("x,y,z", "XYZ"),
        ("X,Y,Z,Lv", "xyzY"),
        ("X,Y,Z,Lv", "123Y"),
        ("Lv [cd/m²],u',v'", "Yuv"),
        ("u\u2032,v\u2032,Y_cd/m2", "uvY"),
        ("x,y,Lv (fL)", "xyf"),
        ("x,y,Lv\n,,,,,fL", "xyf"),
    ],
)
def test_any_columns_give_the_same_light(header, holds):
    read = patches(table(header, holds))
    assert read.xyz * read.nits_per_unit == pytest.approx(XYZ, rel=1e-4, abs=1e-4)


def test_a_title_that_names_other_columns_is_not_the_header():
    assert patches("R,G,B,X,Y,Z,as the meter had them\n" + table("x,y,Y")).xyz == pytest.approx(XYZ, rel=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_values_tell_chromaticities_from_light_that_is_also_under_1(seed):
    rng = np.random.default_rng(seed)
    codes = np.vstack([[255, 0, 0], rng.integers(1, 256, (rng.integers(15, 80), 3))])
    xyz = (0.01 + 0.8 * (codes / 255) ** rng.uniform(1, 3)) @ oracle.TO_XYZ.T
    for header, holds in (("y,x,y", "Yxy"), ("x,y,z", "XYZ")):
        assert patches(table(header, holds, xyz, codes)).xyz == pytest.approx(xyz, rel=1e-4)


@pytest.mark.parametrize("black", ["0,0,0", "--,--,0", ",,0"])
def test_black_needs_no_chromaticity(black):
    read = patches(re.sub(r"\n0,0,0,.*", f"\n0,0,0,{black}", table("x,y,Y")))
    assert read.xyz == pytest.approx(np.vstack([[0, 0, 0], XYZ[1:]]), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("x,y,z"), "chromaticities .* Add the luminance"),
        (table("X,Y,Z", "xyz"), "chromaticities .* Add the luminance"),
        (table("X,Y,Z", "xyY"), "chromaticities .* Add the luminance"),
        (table("x,y"), "Add the luminance"),
        (table("x,Y,Z"), "not both x and y"),
        (table("x,y,Lv", "XZY"), "don't look like chromaticities"),
        (table("u,v,Y"), "missing columns"),
        (re.sub(r"\n255,0,0,[^,]*", "\n255,0,0,6.4", table("x,y,Y")), "m.csv:50: no light has this x and y"),
        (re.sub(r"\n255,0,0,[^,]*", "\n255,0,0,", table("x,y,Y")), "m.csv:50: x is '', not a number"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_chromaticities_are_never_taken_for_light(text, cause):
    with pytest.raises(FieldlightError, match=cause):
        patches(text)


def ti3(*keywords):
    rows = "\n".join(" ".join(map(str, row)) for row in np.hstack([CODES / 2.55, XYZ / 2.5]).round(5))
    fields = "BEGIN_DATA_FORMAT\nRGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z\nEND_DATA_FORMAT"
    return "\n".join(["CTI3", *keywords, fields, "BEGIN_DATA", rows, "END_DATA"])


@pytest.mark.parametrize(
    ("text", "white"),
    [
        (table("X,Y,Z", "123"), None),
        (table("x,y,Y", xyz=XYZ / 2.5), None),
        (table("x,y,Y (%)", "xyY"), None),
        (table("x,y,Lv", "xyY", xyz=XYZ / 2.5), 100),
        (ti3(), None),
        (ti3('LUMINANCE_XYZ_CDM2 "171 180 196"'), 180),
        (ti3('NORMALIZED_TO_Y_100 "NO"'), 100),
    ],
    ids=lambda value: "" if isinstance(value, str) else value,
)
def test_only_absolute_readings_tell_the_luminance(text, white):
    read = patches(text)
    assert (read.nits_per_unit and read.nits_per_unit * read.xyz[-1, 1]) == (white and pytest.approx(white, rel=1e-3))


def test_a_colorimeter_s_table_makes_a_profile_and_a_plot(cli, caplog):
    out = cli("display", "fit", write("m.csv", table("Lv,x,y", "Yxy")), "-o", "d.yaml").out
    profile = load_display("d.yaml").profile
    assert profile["leds"]["r"]["xy"] == pytest.approx([0.64, 0.33], abs=0.003)
    assert profile["luminance"] == 250
    assert "luminance" not in profile["assumed"]
    assert "250 cd/m²" in out
    assert np.asarray(Image.open("d-fit-001.png")).std() > 10
    assert not caplog.text


@pytest.mark.parametrize("extra", [-0.3, 0, 0.15, 1])
@pytest.mark.parametrize("codes", [CODES, np.random.default_rng(0).integers(0, 256, (80, 3))], ids=["grid", "random"])
def test_white_is_set_against_the_sum_of_the_channels(codes, extra):
    xyz = light(codes, extra)
    said = not_additive(codes / 255, xyz / xyz[:, 1].max())
    if extra:
        assert float(re.search(r"([\d.]+) times as bright as R \+ G \+ B", said)[1]) == pytest.approx(
            1 + extra, abs=0.04
        )
        assert ("white segment" in said) == (extra > 0)
    else:
        assert said is None


def test_a_white_segment_is_named_in_a_warning_and_in_the_profile(cli, caplog):
    cli("display", "fit", write("m.csv", table("X,Y,Z", xyz=light(extra_white=0.6))), "-o", "d.yaml", "--no-plot")
    assert re.search("far off.*isn't additive.*1.60 times", caplog.text)
    assert "isn't additive" in Path("d.yaml").read_text()


def test_a_white_segment_that_no_curve_can_follow_is_named_without_a_white_patch():
    codes = np.random.default_rng(1).integers(0, 256, (60, 3))
    codes[0, 0] = 255
    with pytest.raises(FieldlightError, match=r"isn't additive: its white is about 2\.5"):
        fit_display(patches(table("X,Y,Z", xyz=light(codes, 1.5), codes=codes)))


def test_a_file_with_a_white_segment_is_refused_for_that(cli, data):
    cli("display", "fit", data / "faults/white_boost.csv", "-o", "d.yaml", fails=True).refused("additive", "2.00 times")


def one_wrong():
    return table("X,Y,Z", xyz=np.where((CODES == (85, 170, 85)).all(axis=1)[:, None], XYZ[:, ::-1] * 1.8, XYZ))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (one_wrong(), r"1 patch by far, above all \(85, 170, 85\)"),
        (table("X,Y,Z").replace("R,G,B", "B,G,R"), "the channel R gives blue light"),
        (table("X,Y,Z", xyz=XYZ * np.random.default_rng(0).normal(1, 0.04, XYZ.shape)), "spread over many patches"),
    ],
    ids=["stray", "swapped", "noisy"],
)
def test_other_causes_of_a_bad_fit(text, cause):
    (warning,) = fit_display(patches(text)).warnings
    assert re.search(cause, warning)
