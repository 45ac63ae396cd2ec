"""Pipelines that name a Python file."""

import gc
import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import fieldlight
from fieldlight import FieldlightError
from fieldlight.methods.method import load_method
from support import encode, save, scene, write

PICTURE = scene(0, 16, 24)
LEVELS = "def levels(white):\n    return [[[[1, 0, 0]]], [[[0, 1, 0]]], [[[0, 0, 1]]], [[[white] * 3]]]\n"
MARKS = "open('ran', 'w').close()\n"


def pipeline(code, more="", folder="own"):
    Path(folder).mkdir(exist_ok=True)
    write(f"{folder}/my.py", code + "\n" + LEVELS)
    return write(f"{folder}/my.yaml", f"fields: R G B W\ncontroller: my.py:f\n{more}")


def white_of(path, **options):
    with fieldlight.Processor(path, options=options) as processor:
        return round(float(processor.process(PICTURE).backlight[3, 0, 0, 0]), 2)


def test_parameters_keep_their_types_and_are_set_like_options():
    code = (
        "def f(p, white, n, on, word):\n assert (type(n), n, on, word) == (int, 3, True, 'a b')\n return levels(white)"
    )
    path = pipeline(code, "parameters: {white: 1/5, n: 3, on: true, word: a b}")
    assert (white_of(path), white_of(path, white=0.4)) == (0.2, 0.4)


def test_the_path_starts_at_the_file_that_gives_it():
    pipeline("def f(picture): return levels(0.2)")
    assert white_of(write("child.yaml", "extends: own/my.yaml")) == 0.2
    assert white_of("rgbd", controller="own/my.py:f") == 0.2


def test_siblings_are_each_pipeline_s_own_and_never_stale():
    code = "import helper\nfrom pack.inner import ONE\ndef f(picture):\n import late\n return levels(ONE * helper.W)"
    for folder, white in (("a", 0.2), ("b", 0.4)):
        pipeline(code, folder=folder)
        Path(folder, "pack").mkdir()
        write(f"{folder}/pack/inner.py", "from . import one\nONE = one.ONE")
        write(f"{folder}/pack/one.py", "ONE = 1")
        write(f"{folder}/late.py", "")
        write(f"{folder}/helper.py", f"W = {white}")
    assert (white_of("a/my.yaml"), white_of("b/my.yaml")) == (0.2, 0.4)
    assert {path.name for path in load_method("a/my.yaml").files} >= {"my.py", "helper.py", "one.py", "late.py"}
    stamp = Path("a/helper.py").stat().st_mtime_ns
    os.utime(write("a/helper.py", "W = 0.6"), ns=(stamp, stamp))
    assert white_of("a/my.yaml") == 0.6
    gc.collect()
    assert not [name for name in sys.modules if name.endswith((".late", ".pack.inner"))]
    assert not list(Path().rglob("*.pyc"))


def test_a_method_takes_its_source_to_a_worker():
    sent = pickle.dumps(load_method(pipeline("def f(picture): return 7")))
    shutil.rmtree("own")
    assert pickle.loads(sent).code.load().start({}).call(None) == 7


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("\ndef f(:", "my.py:2: importing my.py raised SyntaxError"),
        ("\n\nimport no_such_module", "my.py:3: importing my.py raised ModuleNotFoundError"),
        ("raise SystemExit(3)", "my.py:1: importing my.py raised SystemExit: 3"),
        ("import broken", "broken.py:2: importing my.py raised SyntaxError"),
        ("import sys\ndef f(picture):\n sys.exit()", "my.py:3: f raised SystemExit"),
        ("def g(): return 1 / 0\ndef f(picture): g()", "my.py:1: f raised ZeroDivisionError"),
        ("\ndef f(): pass", "my.py:2: f raised TypeError"),
        ("class f:\n def __init__(self): {}['a']", "my.py:2: f raised KeyError"),
        ("class f: pass", "my.py: f makes objects that can't be called"),
        ("f = 3", "my.py: f is of type int"),
        ("def ff(picture): pass", "Did you mean 'ff'"),
        ("\0", "my.py.*null bytes"),
    ],
)
def test_a_mistake_is_reported_with_its_file_and_line(code, words):
    path = pipeline(code)
    write("own/broken.py", "\n)")
    with pytest.raises(FieldlightError, match=words):
        white_of(path)


@pytest.mark.parametrize(
    ("given", "words"),
    [("my.py", "name the function"), ("gone.py:f", "no Python file .*gone.py"), ("my:f", "as in my.py:levels_for")],
)
def test_a_wrong_reference_is_reported_at_its_line(given, words):
    with pytest.raises(FieldlightError, match=f"my.yaml:2: controller: .*{words}"):
        load_method(write("my.yaml", f"fields: R G B\ncontroller: {given}"))


def test_compare_sweeps_parameters_and_its_cache_sees_the_source(cli):
    code = "import helper\ndef f(picture, white):\n open('called', 'w').close()\n return levels(white * helper.W)"
    path = pipeline(code, "parameters: {white: 1}")

    def compared(helper):
        write("own/helper.py", helper)
        Path("called").unlink(missing_ok=True)
        cli("compare", "a.png", "-p", path, "--set", "white=0.2,1", "--eye-speed", 4, "--csv", "out.csv", "--force")
        return Path("called").exists(), Path("out.csv").read_text()

    save(PICTURE, "a.png")
    first, again, changed = map(compared, ("W = 1.0", "W = 1.0", "W = 0.5"))
    assert "my white=0.2" in first[1]
    assert (first[0], again[0], changed[0]) == (True, False, True)
    assert first[1] == again[1] != changed[1]


def test_compare_names_the_zones_that_the_controller_returns(cli):
    path = pipeline("import numpy\ndef f(picture): return numpy.tile(levels(1), (1, 2, 3, 1))")
    assert " 3x2 " in cli("compare", save(PICTURE, "a.png"), "-p", path).out


def test_listing_says_that_it_runs_code_and_runs_none(cli):
    pipeline(MARKS + "def f(picture): pass")
    listed = cli("list", write("child.yaml", "extends: own/my.yaml")).out
    assert "runs Python code" in listed
    assert "my.py" in listed.split("runs Python code")[1]
    assert not Path("ran").exists()
    assert "runs Python code" not in cli("list", "rgbd").out


def test_a_recording_resumes_with_a_class_s_state_and_never_runs_its_code(cli):
    code = """from __future__ import annotations
import dataclasses, os
import numpy as np
open('ran', 'w').close()
@dataclasses.dataclass
class f:
    calls: int = 0
    def __call__(self, picture):
        self.calls += 1
        assert self.calls < 6 or not os.path.exists('stop')
        return np.tile(levels(self.calls / 10), (1, 2, 3, 1))
"""
    clip = encode([scene(n, 16, 24) for n in range(8)], "a.mkv")
    command = "record", clip, "-o", "out", "-p", pipeline(code)
    write("stop", "")
    stopped = cli(*command, fails=True)
    assert (stopped.status, "my.py:10: f raised AssertionError" in stopped.err) == (2, True)
    assert json.loads(Path("out/recording.json").read_text())["frames"] > 0
    Path("stop").unlink()
    Path("ran").unlink()

    # Wherever the name might be looked up, the file is there.
    for folder in (".", "out"):
        shutil.copy("own/my.py", folder)
    cli("record", clip, "-o", "out", "-p", "rgbw", "--resume", fails=True).refused("can't be resumed")
    cli("export", "out", "-o", "out.png")
    cli("record", clip, "-o", "other", "-p", "out/recording.json", fails=True).refused("recording.json")
    assert list(fieldlight.open_recording("out"))
    assert not Path("ran").exists()
    Path("out/my.py").unlink()

    pipeline(code + "# changed")
    cli(*command, "--resume", fails=True).refused("controller_sha256")
    pipeline(code)
    cli(*command, "--resume")
    shutil.rmtree("own")
    Path("my.py").unlink()
    whites = np.array([fields.backlight[3, ..., 0] for fields in fieldlight.open_recording("out")])
    np.testing.assert_allclose(whites, np.arange(1, 9)[:, None, None] / 10 * np.ones((2, 3)), atol=0.003)
