"""Nothing that was recorded is lost, mixed up or overwritten."""

import json
import resource
import shutil
import signal
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import fieldlight
from fieldlight.recording.background import BackgroundWriter
from fieldlight.recording.reader import RecordingReader
from fieldlight.recording.writer import RecordingWriter
from support import FIELDLIGHT, ROOT, decode, wait_for, write

RECORD = ("record", "pattern:demo", "--size", "64x36")


def frames_in(folder="out"):
    manifest = Path(folder) / "recording.json"
    return json.loads(manifest.read_text())["frames"] if manifest.exists() else 0


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def start(*arguments, **options):
    command = [*FIELDLIGHT, *RECORD, "-o", "out", "--frames", "100000", *arguments]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)


def assert_in_step(frames):
    assert len(np.load("out/backlight.npy")) == len(Path("out/frames.csv").read_text().splitlines()) - 1 == frames
    if Path("out/fields.mkv").exists():
        assert len(decode("out/fields.mkv", "gray", (4, 36, 64))) == frames
    else:
        assert len(list(Path("out/fields").iterdir())) == 4 * frames


def assert_resumes_as_unbroken(cli, *arguments):
    frames = frames_in() + 12
    cli(*RECORD, *arguments, "-o", "out", "--frames", frames, "--resume")
    cli(*RECORD, *arguments, "-o", "unbroken", "--frames", frames)
    assert contents("out") == contents("unbroken")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "arguments"),
    list(enumerate(["-p rgbd", "-p rgbd --format png", "-p stencil --metrics", "-p optimal", "-p mixed"])),
)
def test_a_killed_recording_opens_and_resumes(cli, seed, arguments):
    with start(*arguments.split()) as process:
        wait_for(lambda: frames_in() > 1)
        time.sleep(np.random.default_rng(seed).uniform(0, 0.4))
        safe = frames_in()
        process.kill()
    recording = fieldlight.open_recording("out")
    assert not recording.complete
    assert len(list(recording)) == len(recording) >= safe
    assert_resumes_as_unbroken(cli, *arguments.split())


def test_a_kill_between_the_files_of_a_batch_shows_nothing_of_it(cli):
    cli(*RECORD, "-o", "out", "--frames", 9)
    manifest = json.loads(Path("out/recording.json").read_text())
    write("out/recording.json", json.dumps(manifest | {"frames": 5, "complete": False}))
    for name, cut in (("fields.mkv", 700), ("frames.csv", 5)):
        write(f"out/{name}", Path("out", name).read_bytes()[:-cut])
    assert len(list(fieldlight.open_recording("out"))) == 5
    assert_resumes_as_unbroken(cli)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_recording_is_finished(cli, stop):
    with start() as process:
        wait_for(lambda: frames_in() > 1)
        process.send_signal(stop)
        errors = process.communicate()[1]
    assert (process.returncode, "Traceback" in errors) == (128 + stop, False)
    assert fieldlight.open_recording("out").complete
    assert_in_step(frames_in())
    assert_resumes_as_unbroken(cli)


@pytest.mark.parametrize(("stored_as", "room"), [("mkv", 150_000), ("mkv", 333_333), ("png", 6000)])
def test_a_full_disk_keeps_what_was_written(cli, stored_as, room):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    cli(*RECORD, "-o", "warm", "--frames", 2)  # So that Mesa has nothing to add to its shader cache.
    with start("--format", stored_as, preexec_fn=limit) as process:
        errors = process.communicate()[1]
    assert (process.returncode, "--resume" in errors, "Traceback" in errors) == (2, True, False)
    recording = fieldlight.open_recording("out")
    assert not recording.complete
    assert len(list(recording)) > 0
    assert_in_step(len(recording))
    assert_resumes_as_unbroken(cli, "--format", stored_as)


def test_a_second_run_is_kept_out_of_the_folder(cli):
    with start() as process:
        wait_for(frames_in)
        for flag in ("--force", "--resume"):
            cli(*RECORD, "-o", "out", flag, fails=True).refused("another fieldlight")
        process.kill()


@pytest.mark.parametrize("change", ["-p rgbw", "--set search=exhaustive", "--display linear", "--start 1", "--metrics"])
def test_resume_refuses_another_job(cli, change):
    cli(*RECORD, "-o", "out", "--frames", 3)
    before = contents("out")
    cli(*RECORD, "-o", "out", "--frames", 6, "--resume", *change.split(), fails=True).refused("can't be resumed")
    assert contents("out") == before


def test_force_removes_only_the_recording_s_own_files(cli):
    cli(*RECORD, "-o", "out", "--frames", 3, "--format", "png")
    mine = [write(name, "mine") for name in ("out/notes.txt", "out/fields/drawing.png", "other/frames.csv")]
    cli(*RECORD, "-o", "out", fails=True).refused("--force")
    cli("record", "nothing.mp4", "-o", "out", "--force", fails=True).refused("no such file")
    assert frames_in() == 3
    cli(*RECORD, "-o", "out", "--frames", 2, "--force")
    cli(*RECORD, "-o", "other", "--force", fails=True).refused("frames.csv")
    assert [path.read_text() for path in mine] == ["mine"] * 3
    assert (frames_in(), [path.name for path in Path("out/fields").iterdir()]) == (2, ["drawing.png"])


def test_a_newer_format_is_refused():
    shutil.copytree(ROOT / "tests/recording/released/format-1-mkv", "out")
    write("out/recording.json", json.dumps({"format_version": 2}))
    with pytest.raises(fieldlight.FieldlightError, match=r"version 2 is newer.*Upgrade"):
        fieldlight.open_recording("out")


@pytest.mark.parametrize("name", ["fields.mkv", "backlight.npy", "frames.csv"])
def test_a_damaged_file_is_named(name):
    shutil.copytree(ROOT / "tests/recording/released/format-1-mkv", "out")
    data = Path("out", name).read_bytes()
    write(f"out/{name}", data[: len(data) // 2])
    with pytest.raises(fieldlight.FieldlightError, match=name):
        list(fieldlight.open_recording("out"))


def test_frames_that_a_slow_disk_has_no_room_for_are_marked(cli, monkeypatch):
    made, disk_is_free, add = [], threading.Event(), RecordingWriter.add
    monkeypatch.setattr(RecordingWriter, "add", lambda *arguments: (disk_is_free.wait(), add(*arguments)))

    def as_the_player_does(writer, fields, _figures):
        made.append(fields.time)
        if len(made) == 10:
            disk_is_free.set()
            wait_for(lambda: writer.frames == 9 - writer.lost)
        writer.offer(fields)

    monkeypatch.setattr(BackgroundWriter, "put", as_the_player_does)
    cli(*RECORD, "-o", "out", "--frames", 10)
    recording = RecordingReader(Path("out"))
    (gap,) = recording.manifest["gaps"]
    assert gap["missing"] == 10 - recording.frames >= 5
    assert recording.times == made[: gap["before_frame"]] + made[9:]
