"""A recording's original and error views, which read its source again."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from fieldlight.errors import FieldlightError
from fieldlight.recording.original import Original
from fieldlight.recording.provenance import find_source, fingerprint, source_note
from fieldlight.recording.reader import RecordingReader
from support import encode, save, scene

PICTURES = [scene(n, 24, 32) for n in range(6)]


def exported(cli, *arguments):
    cli("export", *arguments, "-o", "view.png", "--force")
    return np.asarray(Image.open("view.png")).astype(int)


def amend(folder, **changes):
    path = Path(folder, "recording.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def change_last_byte(path):
    status, content = Path(path).stat(), Path(path).read_bytes()
    Path(path).write_bytes(content[:-1] + bytes([content[-1] ^ 1]))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def test_the_error_of_a_wrong_recording_shows(cli):
    cli("record", save(PICTURES[0], "a.png"), "-p", "rgb", "-o", "out")
    assert exported(cli, "out", "--view", "error", "--eye-speed", 0).mean() < 2
    np.save("out/backlight.npy", np.load("out/backlight.npy") / 4)
    assert exported(cli, "out", "--view", "error", "--eye-speed", 0).mean() > 60
    assert abs(exported(cli, "out", "--view", "original") - PICTURES[0]).max() == 0


@pytest.mark.parametrize(
    "given",
    [
        "a.mkv --start 0.08 --size 20x12 --input-transfer linear",
        "a.mkv --pan 3,1 --cycle-rate 60 --start 0.04",
        "a.mkv --cycle-rate 15",
        "0.png --pan 2.5,0 --cycle-rate 50 --start 0.1",
        "%d.png --input-rate 10 --pan 0,2",
        "pattern:text --size 64x36 --start 1",
    ],
)
def test_the_source_is_read_as_it_was(cli, given):
    encode(PICTURES, "a.mkv", rate=25)
    for number, picture in enumerate(PICTURES):
        save(picture, f"{number}.png")
    cli("record", *given.split(), "-p", "rgb", "--frames", 3, "-o", "out")
    # On the ideal display, rgb adds up to its original.
    for frames in (1, 3):
        original, perceived = (exported(cli, "out", "--frames", frames, "--view", v) for v in ("original", "perceived"))
        assert abs(original - perceived).max() <= 2


def test_times_may_go_back_and_repeat(cli):
    cli("record", encode(PICTURES, "a.mkv", rate=1), "-p", "rgb", "-o", "out")
    recording = RecordingReader(Path("out"))
    recording.times = [0.0, 4.0, 4.0, 1.0, 5.0, 5.5]
    pictures = Original(recording).pictures(1)
    assert [next(pictures).time for _ in range(4)] == [4, 4, 1, 5]
    with pytest.raises(FieldlightError, match=r"no frame at 5\.5"):
        next(pictures)


def test_the_source_is_found_where_it_was_or_beside_the_recording(cli, monkeypatch):
    for folder in ("clips", "elsewhere"):
        Path(folder).mkdir()
    cli("record", save(PICTURES[0], "clips/a.png"), "-p", "rgb", "-o", "out")
    monkeypatch.chdir("elsewhere")
    shutil.move("../out", "out")
    save(PICTURES[1], "a.png")
    assert np.array_equal(exported(cli, "out", "--view", "original"), PICTURES[0])
    shutil.move("../clips/a.png", "kept.png")
    cli("export", "out", "--view", "error", "-o", "b.png", fails=True).refused("a.png, has changed")
    Path("a.png").unlink()
    cli("export", "out", "--view", "original", "-o", "b.png", fails=True).refused("is missing", "--view perceived")
    assert not Path("b.png").exists()
    exported(cli, "out", "--view", "eye")
    shutil.move("kept.png", "a.png")
    monkeypatch.chdir("..")
    assert np.array_equal(exported(cli, "elsewhere/out", "--view", "original"), PICTURES[0])


def test_a_change_past_the_first_megabyte_is_seen(cli):
    Image.fromarray(np.zeros((600, 600, 3), np.uint8)).save("a.bmp")
    command = "record", "a.bmp", "--size", "32x24", "-p", "rgb", "-o", "out"
    cli(*command)
    change_last_byte("a.bmp")
    cli("export", "out", "--view", "error", "-o", "b.png", fails=True).refused("has changed")
    cli(*command, "--resume", fails=True).refused("has changed")
    # Without the note, only the time can tell.
    amend("out", original=None)
    exported(cli, "out", "--view", "error")
    os.utime("out/recording.json", (1000, 1000))
    cli("export", "out", "--view", "error", "-o", "b.png", fails=True).refused("newer than the recording")
    cli(*command, "--resume")


def test_a_source_too_large_to_read_whole_must_keep_its_time():
    path = Path("a.yuv")
    path.write_bytes(bytes(1000))
    manifest = {"source": "a.yuv", "input": {"fingerprint": fingerprint(path)}, "original": source_note("a.yuv", 10)}
    assert find_source(Path("out"), manifest) == str(path.absolute())
    os.utime(path, (1000, 1000))
    with pytest.raises(FieldlightError, match="may have changed"):
        find_source(Path("out"), manifest)


def test_only_patterns_and_ordinary_files_are_opened(cli, monkeypatch):
    cli("record", save(PICTURES[0], "a.png"), "-p", "rgb", "-o", "out")
    monkeypatch.setattr("fieldlight.recording.original.open_source", lambda name, _: pytest.fail(f"opened {name}"))
    os.mkfifo("pipe1.png")
    for name in ("-", "camera:0", "pipe1.png", "pipe%d.png", "out", "a\0", "x" * 999, "", None, 5):
        for note in (None, {"path": name, "bytes": 0, "sha256": "0"}, [1]):
            amend("out", source=name, input={"fingerprint": name}, original=note)
            cli("export", "out", "--view", "error", "-o", "b.png", fails=True).refused("needs the original")
