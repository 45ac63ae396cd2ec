"""What a comparison takes from a folder, and what a decoder's crash costs it."""

import json
import os
from pathlib import Path

import pytest

from fieldlight.media import isolated
from support import encode, save, scene, write

# Loaded into the decoder's process: it dies as a library with a fault would, on meeting one file.
CRASH = """
import os, signal, sys
def crash(event, given):
    if event == "open" and "fatal" in str(given[0]):
        os.kill(os.getpid(), signal.SIGSEGV)
sys.addaudithook(crash)
"""


def compared(cli, *inputs):
    outcome = cli("compare", *inputs, "-p", "rgb,rgbw", "--csv", "rows.csv", "--json", "all.json", fails=True)
    return outcome, json.dumps(json.loads(Path("all.json").read_text())["results"])


@pytest.mark.slow
def test_a_folder_gives_whatever_would_open_alone_and_names_the_rest(cli, caplog):
    picture = scene(0, 16, 16)
    write("set/notes.txt", "nothing to see")
    write("set/deep/clip_16x16.yuv", bytes(range(256)) * 3)
    write("set/sizeless.yuv", bytes(500))
    Path(save(picture, "set/a.png")).rename("set/no_suffix")
    save(picture, "set/.thumbnail.png")
    encode([picture] * 2, "set/film.asf", "-c:v", "wmv2")
    outcome, results = compared(cli, "set")
    assert outcome.status == 0
    assert all(name in results for name in ("clip_16x16.yuv", "no_suffix", "film.asf"))
    for name in ("notes.txt", "sizeless.yuv", ".thumbnail.png"):
        assert name in caplog.text
        assert name not in results


def test_a_crash_on_one_file_leaves_the_other_results(cli, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(write("hook/sitecustomize.py", CRASH).parent.absolute()), prepend=os.pathsep)
    monkeypatch.setattr(isolated, "_decoder", isolated._Decoder())
    for name in ("early.png", "fatal.png", "late.png"):
        save(scene(0, 16, 16), name)
    outcome, results = compared(cli, "early.png", "fatal.png", "late.png")
    assert outcome.status == 2
    assert "fatal.png: the decoder crashed on it (Segmentation fault)" in outcome.err
    assert "early.png" in results
    assert "late.png" in results
