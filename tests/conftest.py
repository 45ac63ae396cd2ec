import os
import subprocess
from dataclasses import dataclass

import pytest

import fieldlight
from fieldlight.cli.main import main
from support import DATA, ROOT

# For child processes too: an OpenGL error fails the draw that caused it.
os.environ["FIELDLIGHT_CHECK_GL"] = "1"
# Compiling shaders takes most of the tests' time, so llvmpipe doesn't optimise them, and keeps them for the next run.
os.environ.setdefault("GALLIVM_PERF", "nopt")
os.environ["MESA_SHADER_CACHE_DIR"] = str(ROOT / ".shader_cache")


def pytest_collection_modifyitems(items):
    """The manual's examples take longest. Run last, they would leave the other worker idle."""
    items.sort(key=lambda item: item.path.name != "test_docs.py")


@pytest.fixture(autouse=True)
def own_home(tmp_path, tmp_path_factory, monkeypatch):
    """No test sees the user's settings, cache or screen."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(home / "cache"))
    monkeypatch.setenv("MPLCONFIGDIR", str(tmp_path_factory.getbasetemp() / "matplotlib"))
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    return home


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip("the public test files are not beside the project")
    return DATA


@pytest.fixture(scope="session")
def stills(data):
    return {path.stem: next(fieldlight.read_frames(path)).rgb() for path in sorted((data / "stills").glob("*.png"))}


@pytest.fixture(scope="session")
def small_stills(stills):
    return [picture[::3, ::3] for picture in stills.values()]


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def refused(self, *words):
        assert self.status == 2, self
        assert len(self.err.strip().splitlines()) == 1, self.err
        for word in words:
            assert word in self.err


@pytest.fixture
def cli(capsys):
    def run(*arguments, fails=False):
        capsys.readouterr()
        outcome = Outcome(main([str(argument) for argument in arguments]), *capsys.readouterr())
        assert fails or outcome.status == 0, outcome.err
        return outcome

    return run


@pytest.fixture(scope="session")
def xvfb():
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", "800x600x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        os.close(writer)
        with os.fdopen(reader) as pipe:
            number = pipe.readline().strip()
        assert number, "Xvfb did not start"
        yield f":{number}"
        server.terminate()


@pytest.fixture
def screen(xvfb, monkeypatch):
    monkeypatch.setenv("DISPLAY", xvfb)
    return xvfb
