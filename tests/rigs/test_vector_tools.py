"""The test vectors in the tools that they are for: Icarus Verilog and srec_cat."""

import json
import subprocess
from pathlib import Path

import pytest

from support import ROOT, save, scene


def bench():
    subprocess.run(["iverilog", "-g2012", "-I.", "-obench", ROOT / "examples/vectors_bench.v"], cwd="out", check=True)
    return subprocess.run(["vvp", "bench"], cwd="out", capture_output=True, text=True)


@pytest.mark.parametrize("pipeline", ["rgb", "cfa4", "rgbd", "redim-4x4", "rgbdw-local", "stencil", "lcd"])
def test_the_bench_rebuilds_every_pixel(cli, pipeline):
    cli("vectors", "pattern:demo", "--size", "37x22", "--frames", 2, "-p", pipeline, "-o", "out")
    result = bench()
    assert result.returncode == 0
    assert result.stdout.startswith("0 of 1628 pixels")


@pytest.mark.parametrize("damage", ["a wrong code", "a short file"])
def test_the_bench_fails_on_damage(cli, damage):
    cli("vectors", save(scene(0, 12, 16), "a.png"), "-p", "rgbw", "-o", "out")
    lines = Path("out/lc_0.hex").read_text().splitlines()[:-1]
    Path("out/lc_0.hex").write_text("\n".join(lines + ["FF"] * (damage == "a wrong code")))
    result = bench()
    assert result.returncode
    assert "1 of 192 pixels" in result.stdout


def test_srec_cat_reads_from_each_mif_what_the_raw_file_holds(cli):
    for suffix in ("mif", "raw"):
        cli("vectors", save(scene(0, 12, 16), "a.png"), "-p", "stencil", "-o", suffix, "--format", suffix)
    for key, entry in json.loads(Path("mif/manifest.json").read_text())["files"].items():
        read = subprocess.check_output(["srec_cat", f"mif/{key}.mif", "-mif", "-o", "-", "-binary"])
        raw, step = Path(f"raw/{key}.raw").read_bytes(), entry["bytes"]
        assert read == b"".join(raw[start : start + step][::-1] for start in range(0, len(raw), step)), key
