"""Users' pipelines, shaders, displays and keys, however they were saved."""

import numpy as np
import pytest

import fieldlight
from fieldlight.display.profile import load_display
from fieldlight.methods.method import load_method
from fieldlight.player.controls.keys import load_bindings
from support import noise, shown, write

SHADER = """uniform float gain;

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    for (int f = 0; f < FIELDS; f++) transmittance[f] = gain * dot(target, backlight[f]);
}
"""
PIPELINE = "# café\nextends: dfsc\npattern: Y\nthreshold: 0.25\nmargin: 0.001\nzones: 3x2\n"
DISPLAY = "# café\nfilters: none\nleakage: 0.001\nfilter_transmission: 0.25\nleds:\n  r: {xy: [0.7, 0.29]}\n"
KEYS = "# café\npause: [k, ctrl+p]\nquit: esc\n"
SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "capitals": str.upper,
    "other numbers": lambda text: text.replace("0.001", "1e-3").replace("0.25", "1/4"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_any_saving_reads_as_the_clean_file(saving, own_home):
    def read(save):
        write(own_home / "config/fieldlight/keys.yaml", save(KEYS))
        method, display = load_method(write("p.yaml", save(PIPELINE))), load_display(write("d.yaml", save(DISPLAY)))
        return method.resolved(), display.profile, load_bindings()

    method, display, keys = read(SAVINGS[saving])
    assert (method, display, keys) == read(str)
    assert (method["pattern"], method["margin"], display["leakage"]) == ("Y", 0.001, 0.001)
    assert {key.action: key.keys for key in keys if key.action in ("pause", "escape")} == {
        "pause": ("k", "ctrl+p"),
        "escape": (),
    }


def test_a_pipeline_with_its_own_shader_works_wherever_a_name_does(cli):
    write("mine/half.glsl", SHADER)
    path = write("mine/dim.yaml", "fields: B G R\nsolve: half.glsl\nuniforms: {gain: 0.5}\n")
    picture = noise(0)
    expected = shown("rgb", picture, "linear").lc[::-1]
    assert abs(shown(path, picture, "linear").lc - expected / 2).max() <= 1
    assert np.array_equal(shown(path, picture, "linear", gain=1).lc, expected)
    small = ("pattern:bars", "--size", "32x18", "--frames", 1, "-p", path)
    cli("record", *small, "-o", "out")
    assert "gain * dot" in fieldlight.open_recording("out").info["pipeline"]["solve_source"]
    assert "dim" in cli("compare", *small).out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("fields: R G B\n\nsprad: block", ["p.yaml:3", "Did you mean 'spread'"]),
        ("fields: R G B\nspread: gausian", ["p.yaml:2", "Did you mean 'gaussian'"]),
        ("fields:\n  - R\n  - Q\n", ["p.yaml:3", "'Q'"]),
        ("extends: stencl", ["p.yaml:1", "Did you mean 'stencil'"]),
        ("extends: p.yaml", ["circle"]),
        ("fields: R G B\nfields: R G B W", ["p.yaml:2", "duplicate key"]),
        ("fields: R G B\nthreshold: 0,5", ["p.yaml:2", "decimal point"]),
        ("fields: R G B\nthreshold: 1/0", ["p.yaml:2", "limits"]),
        ("fields: R G\n", ["p.yaml:1", "needs R, G and B"]),
        ("fields: R G B\nsolve: none.glsl", ["p.yaml:2", "none.glsl"]),
        ("fields: R G B\nsolve: bad.glsl", ["bad.glsl:4", "gian"]),
        ("fields: [R, G\nzones: 2", ["p.yaml:", "not valid YAML"]),
        ("fields: !!python/object/apply:os.getcwd []", ["p.yaml:1", "tag"]),
        ("format_version: 2\nnovelty: 1", ["newer", "Upgrade"]),
        ("extends: stencil\nzones: 97x2", ["p.yaml:2", "96"]),
        ("fields: " + "R G B " * 6, ["limit of 16"]),
        ("extends: optimal\nfields: R D G B W", ["p.yaml:2", "optimiser needs"]),
        ("a: " + "[" * 20 + "]" * 20, ["nested", "limit"]),
        ("a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), ["limit"]),
        ("# " + "x" * 600_000, ["limit of 512 KB"]),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
@pytest.mark.parametrize("command", ["record -o out", "compare"])
def test_a_mistake_is_named_with_its_place(cli, tmp_path, text, words, command):
    write("bad.glsl", SHADER.replace("gain *", "gian *"))
    arguments = [*command.split(), "pattern:bars", "--size", "16x9", "-p", write("p.yaml", text)]
    cli(*arguments, fails=True).refused(*words)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [("paus: k", "keys.yaml:1.*Did you mean 'pause'"), ("pause: spce", "'space'"), ("pause: k\nquit: k", "already")],
)
def test_a_mistake_in_the_keys(own_home, text, cause):
    write(own_home / "config/fieldlight/keys.yaml", text)
    with pytest.raises(fieldlight.FieldlightError, match=cause):
        load_bindings()
