"""A caller's own OpenGL context is current again after each call, and fieldlight's work doesn't go to it."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, scene, shown


@pytest.mark.skipif(sys.platform != "linux", reason="EGL and GLX")
@pytest.mark.parametrize("backend", ["egl", *(pytest.param(name, marks=pytest.mark.slow) for name in ("glx", "none"))])
def test_the_caller_draws_on_after_every_use_of_the_gpu(backend, request):
    if backend == "glx":
        request.getfixturevalue("screen")
    command = [sys.executable, Path(__file__).with_name("host_program.py"), backend]
    path = os.pathsep.join([str(ROOT / "tests"), *filter(None, [os.environ.get("PYTHONPATH")])])
    result = subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    assert np.array_equal(np.load("lc.npy"), shown("rgbd", scene(0, 24, 32)).lc)
