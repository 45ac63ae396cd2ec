"""What a new user types without reading the manual."""

import csv
import errno
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import fieldlight
from fieldlight.cli import play
from fieldlight.cli.main import _Parser
from fieldlight.files import atomic_path
from support import encode, save, scene, write


@pytest.fixture
def photo():
    return save(scene(0, 30, 48), "photo.png")


def launch_of(*words):
    parser = _Parser()
    play.add_arguments(parser)
    return play.launch_of(parser.parse_args(words))


def test_repeated_methods_are_all_compared_and_csv_can_go_to_standard_output(cli, photo):
    outcome = cli("compare", photo, "-p", "rgb", "-p", "rgbw,cfa4", "--csv", "-")
    assert {row["pipeline"] for row in csv.DictReader(io.StringIO(outcome.out))} == {"rgb", "rgbw", "cfa4"}
    assert "cbu_ratio" in outcome.err
    assert not Path("-").exists()


def test_standard_output_takes_one_thing(cli, photo):
    assert json.loads(cli("compare", photo, "-p", "rgb", "--json", "-").out)
    cli("compare", photo, "--json", "-", "--csv", "-", fails=True).refused("only one")
    cli("record", photo, "-o", "-", fails=True).refused("standard output")


def test_a_command_of_one_method_says_which_it_uses(cli, photo, caplog):
    cli("record", photo, "-o", "out", "-p", "rgb", "-p", "rgbw")
    assert "rgbw is used and rgb is not" in caplog.text


@pytest.mark.parametrize("pipeline", ["rgbd", "optimal"])
def test_a_recorded_still_has_settled_as_a_compared_one_has(cli, photo, pipeline):
    cli("record", photo, "-o", "out", "-p", pipeline, "--metrics")
    (recorded,) = csv.DictReader(Path("out/frames.csv").read_text().splitlines())
    compared = next(csv.DictReader(cli("compare", photo, "-p", pipeline, "--csv", "-").out.splitlines()))
    assert float(recorded["cbu"]) == pytest.approx(float(compared["cbu"]), abs=1e-3)


def test_the_player_takes_a_folder(photo):
    write("set/notes.txt", "hello")
    for name in ("set/b.png", "set/a.png"):
        save(scene(0, 8, 8), name)
    assert launch_of("set/", photo).inputs == (str(Path("set/a.png")), str(Path("set/b.png")), photo)


@pytest.mark.parametrize(("text", "seconds"), [("0:02", 2), ("90:00", 5400), ("1:02:03.5", 3723.5), ("1/4", 0.25)])
def test_a_start_may_be_written_as_on_a_clock(text, seconds):
    assert launch_of("--start", text).start == seconds


@pytest.mark.parametrize("text", ["1:75", "1:75:00", ":5", "1:2:3:4"])
def test_a_time_that_is_not_one_is_refused(cli, text):
    cli("record", "pattern:bars", "-o", "out", "--start", text, fails=True).refused("is not a time")


@pytest.mark.parametrize(("size", "wanted"), [("24", (24, 24)), ("24x", (24, 15)), ("x60", (96, 60))])
def test_a_side_that_is_left_out_keeps_the_aspect(cli, photo, size, wanted):
    cli("export", photo, "-o", "a.png", "--view", "perceived", "--size", size)
    assert Image.open("a.png").size == wanted


def test_the_aspect_that_is_kept_is_the_one_shown():
    encode([scene(0, 32, 32)], "wide.mkv", "-vf", "setsar=2", "-c:v", "ffv1")
    assert next(fieldlight.read_frames("wide.mkv", size=(32, None))).rgb().shape == (16, 32, 3)
    assert next(fieldlight.read_frames("pattern:bars", size=(None, 18))).rgb().shape == (18, 32, 3)


@pytest.mark.skipif(not Path("/proc/self").is_dir(), reason="needs a folder that even root can't write to")
@pytest.mark.parametrize("words", [("compare", "--csv", "/proc/a.csv"), ("export", "-o", "/proc/a.png")])
def test_an_unwritable_output_is_named_before_any_input_is_opened(cli, words):
    cli(words[0], "missing.png", *words[1:], fails=True).refused(f"{words[2]} can't be written")


def test_a_failed_write_names_the_output_and_not_its_draft():
    with pytest.raises(OSError, match=r"'a\.csv'"), atomic_path(Path("a.csv")) as draft:
        raise OSError(errno.ENOSPC, "No space left on device", str(draft))


@pytest.mark.parametrize("text", ["uniforms:\n\tgain: 1\n", "extends: rgb\n\tzones: 2x2\n", "a:\n  b: 1\n  \tc: 2\n"])
def test_a_tab_is_called_a_tab(cli, text):
    cli("list", write("mine.yaml", text), fails=True).refused(f"mine.yaml:{text.count(chr(10))}", "a tab", "spaces")


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("comp", "compare completion"),
        ("compare -p rgb,sten", "rgb,stencil rgb,stencil-180"),
        ("export ph", "photo.png"),
        ("display show --display hd", "hdr-37"),
    ],
)
def test_bash_completes(cli, photo, line, offered):
    script = f"""
        fieldlight() {{ '{sys.executable}' -m fieldlight "$@"; }}
        compopt() {{ :; }}
        {cli("completion", "bash").out}
        COMP_LINE='fieldlight {line}'; COMP_POINT=${{#COMP_LINE}}
        _python_argcomplete fieldlight
        echo ${{COMPREPLY[@]}}
    """
    assert sorted(subprocess.check_output(["bash", "-c", script], text=True).split()) == offered.split()
