"""Every method, figure and view on other OpenGL drivers, and every shader through another compiler."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import fieldlight
from fieldlight import resources
from support import ROOT

WORKLOAD = Path(__file__).with_name("driver_workload.py")
# Each driver's environment, and what it must then call itself.
DRIVERS = {
    "llvmpipe": ({"GALLIUM_DRIVER": "llvmpipe"}, "llvmpipe"),
    "zink": ({"GALLIUM_DRIVER": "zink"}, "zink"),
    "bare-3.3": ({"MESA_GL_VERSION_OVERRIDE": "3.3FC", "MESA_GLSL_VERSION_OVERRIDE": "330"}, "\n3.3 (Core"),
}
ZONE_OPTIMISERS = ("optimal", "optimal-180", "optimal-motion", "optimalspread_tolerance")


def run_workload(*arguments, **environment):
    path = os.pathsep.join([str(ROOT / "tests"), *filter(None, [os.environ.get("PYTHONPATH")])])
    environment = os.environ | {"LIBGL_ALWAYS_SOFTWARE": "1", "PYTHONPATH": path} | environment
    command = [sys.executable, WORKLOAD, *arguments]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stderr


@pytest.fixture(scope="module")
def results_on(tmp_path_factory):
    root = tmp_path_factory.mktemp("drivers")

    @cache
    def folder_of(driver):
        environment, name = DRIVERS[driver]
        # The others take a GPU's path, with read-backs through pixel buffers.
        run_workload(root / driver, "methods" if driver == "llvmpipe" else "methods-buffered", **environment)
        assert name in (root / driver / "driver.txt").read_text()
        return root / driver

    return folder_of


def agrees(key, found, expected):
    if "/view " in key:
        return abs(found.astype(int) - expected).max() <= 1
    if key.split("/")[0] in ZONE_OPTIMISERS:
        # Each step of the descent enlarges the drivers' different rounding in a few zones, but not on average.
        if key.endswith(("/backlight", "/light")):
            return abs(found - expected).max() < 0.03 and abs(found - expected).mean() < 3e-4
        return np.allclose(found, expected, rtol=0.01, atol=0.01, equal_nan=True)
    # An LC code may round the other way, which near white is 1% of the light.
    # The tail rests on a few pixels.
    return np.allclose(
        found, expected, rtol=1e-3, atol=0.01 if key.endswith(("/light", "_tail")) else 1e-3, equal_nan=True
    )


@pytest.mark.parametrize("driver", ["zink", "bare-3.3"])
def test_every_method_gives_what_it_does_on_llvmpipe(results_on, driver):
    expected, found = (dict(np.load(results_on(name) / "results.npz")) for name in ("llvmpipe", driver))
    assert found.keys() == expected.keys()
    assert {key.split("/")[0] for key in found} >= set(fieldlight.pipelines())
    assert [key for key in expected if not agrees(key, found[key], expected[key])] == []


def test_every_shader_passes_the_reference_compiler(results_on, screen):
    folder = results_on("llvmpipe")
    run_workload(folder, "player")
    shaders = folder / "shaders"
    reached = {Path(line).resolve() for path in shaders.glob("*.files") for line in path.read_text().splitlines()}
    shipped = {path for path in resources.SHADERS.rglob("*") if path.suffix in (".glsl", ".frag", ".vert")}
    assert shipped - reached == set(), f"nothing in {WORKLOAD.name} runs these shaders"
    variants = sorted([*shaders.glob("*.frag"), *shaders.glob("*.vert")])
    result = subprocess.run(["glslangValidator", *variants], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
