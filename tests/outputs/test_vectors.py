"""Test vectors, read back by plain Python, and the pattern that checks a link."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import fieldlight
import oracle
from support import noise, save, shown, write

PICTURE = noise(0, 10, 14)


def read_words(folder, entry):
    path = Path(folder, entry["file"])
    if path.suffix == ".raw":
        data, step = path.read_bytes(), entry["bytes"]
        return [int.from_bytes(data[start : start + step]) for start in range(0, len(data), step)]
    text = path.read_text()
    if path.suffix == ".mif":
        assert re.match(rf"DEPTH = {entry['words']};\s+WIDTH = {entry['bits']};", text)
        pairs = re.findall(r"(\w+) : (\w+);", text)
        assert [int(address, 16) for address, _ in pairs] == list(range(len(pairs)))
        return [int(word, 16) for _, word in pairs]
    if path.suffix == ".coe":
        (listed,) = re.fullmatch(r"memory_initialization_radix = 16;\s+memory_\w+_vector =([^;]+);\s*", text).groups()
        return [int(word, 16) for word in listed.split(",")]
    return [int(line, 16) for line in text.splitlines() if not line.startswith("//")]


def vectors(cli, *flags, source=None):
    cli("vectors", source or save(PICTURE, "a.png"), "-o", "out", *flags)
    manifest = json.loads(Path("out/manifest.json").read_text())
    words = {key: read_words("out", entry) for key, entry in manifest["files"].items()}
    assert {key: len(each) for key, each in words.items()} == {k: e["words"] for k, e in manifest["files"].items()}
    return manifest, words


@pytest.mark.parametrize("suffix", ["hex", "mif", "coe", "raw"])
def test_every_format_holds_the_pixels_codes_levels_and_tables(cli, suffix):
    display = write("deep.yaml", "lc_bits: 10\ntone_curve: 2.2")
    _, words = vectors(cli, "-p", "redim-4x4", "--display", display, "--format", suffix)
    fields = shown("redim-4x4", PICTURE, display)
    assert words["input"] == [r << 16 | g << 8 | b for r, g, b in PICTURE.reshape(-1, 3).tolist()]
    assert [words[f"lc_{k}"] for k in range(4)] == fields.lc.reshape(4, -1).tolist()
    assert words["leds"] == np.round(fields.backlight * 4095).ravel().tolist()
    np.testing.assert_allclose(words["decode"], oracle.linear(np.arange(256)) * 65535, atol=0.5)
    np.testing.assert_allclose(words["tone"], np.linspace(0, 1, 1024) ** 2.2 * 65535, atol=0.5)
    np.testing.assert_allclose(words["inverse_tone"], np.linspace(0, 1, 4096) ** (1 / 2.2) * 1023, atol=0.51)


def test_packets_shifted_into_a_chain_put_each_level_on_its_channel(cli):
    manifest, words = vectors(cli, "-p", "redim-4x4")
    assert manifest["files"]["packets"]["bits"] == 192
    levels = np.reshape(words["leds"], (4, 64))
    for field in range(4):
        chain = 0
        for packet in words["packets"][4 * field : 4 * field + 4]:
            chain = chain << 192 | packet
        assert [chain >> 12 * channel & 4095 for channel in range(64)] == levels[field].tolist()


def test_frames_follow_each_other_and_name_their_order(cli):
    manifest, words = vectors(cli, "-p", "cfa3", "--frames", 3, "--size", "16x9", source="pattern:demo")
    assert ["".join(names) for names in manifest["fields"]] == ["RGB", "GBR", "BRG"]
    pixels = np.reshape(words["input"], (3, -1))
    for frame, shift in enumerate((16, 8, 0)):
        assert np.reshape(words["lc_0"], (3, -1))[frame].tolist() == (pixels[frame] >> shift & 255).tolist()


def test_nothing_is_replaced_unasked_and_only_vectors_when_asked(cli):
    vectors(cli, "-p", "rgbw")
    write("out/notes.txt", "mine")
    cli("vectors", "a.png", "-o", "out", fails=True).refused("not empty")
    cli("vectors", "missing.png", "-o", "out", "--force", fails=True).refused("no such file")
    assert Path("out/lc_3.hex").exists()
    vectors(cli, "-p", "rgb", "--force")
    assert not Path("out/lc_3.hex").exists()
    assert Path("out/notes.txt").read_text() == "mine"


@pytest.mark.parametrize("size", [(256, 18), (100, 54)])
@pytest.mark.parametrize("display", ["ideal", "linear"])
def test_the_codes_pattern_drives_every_code_of_every_field(display, size):
    fields = shown("rgb", next(fieldlight.read_frames("pattern:codes", size=size)), display)
    assert [len(np.unique(field)) for field in fields.lc] == [256] * 3
