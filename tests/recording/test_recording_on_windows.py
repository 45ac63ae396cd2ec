"""Windows' sharing rules, as fakes that follow the documentation of CreateFile and MoveFileEx."""

import ctypes
import errno
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

import fieldlight
from fieldlight import files
from fieldlight.recording import lock
from fieldlight.recording.folder import ClaimedFolder
from support import write

RECORD = ("record", "pattern:bars", "--size", "32x16", "--frames", 3, "-o", "out")


@pytest.fixture
def windows(monkeypatch):
    handles = {}

    def create(name, _access, sharing, _security, disposition, flags, _template):
        if any(path == name and not shared for path, shared, _ in handles.values()):
            return ctypes.c_void_p(-1).value
        Path(name).touch(exist_ok=disposition == 4)
        handle = max(handles, default=0) + 4
        handles[handle] = name, sharing, flags
        return handle

    def close(handle):
        name, _, flags = handles.pop(handle.value)
        if flags & 0x04000000:
            Path(name).unlink()

    kernel = SimpleNamespace(CreateFileW=create, CloseHandle=close)
    monkeypatch.setattr(lock, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "WinDLL", lambda *_, **__: kernel, raising=False)
    monkeypatch.setattr(ctypes, "get_last_error", lambda: 32, raising=False)


def test_a_second_writer_is_refused_until_the_first_has_gone(windows, cli):
    first = ClaimedFolder(Path("out"))
    cli(*RECORD, "--force", fails=True).refused("another fieldlight")
    first.release()
    assert not Path("out").exists()
    cli(*RECORD)
    assert {path.name for path in Path("out").iterdir()} == {
        "recording.json",
        "fields.mkv",
        "backlight.npy",
        "frames.csv",
    }


def test_a_lock_file_from_a_power_cut_is_no_obstacle(windows, cli):
    stale = write(f"out/{lock.LOCK_FILE}", "")
    cli(*RECORD)
    assert not stale.exists()


def refuse_replacing(monkeypatch, code, attempts):
    """`attempts` are the calls that fail, counted from 0."""
    replace, calls = Path.replace, iter(range(1000))

    def refusing(new, path):
        if next(calls) in attempts:
            raise OSError(code, os.strerror(code), str(new), None, str(path))
        return replace(new, path)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files, "time", SimpleNamespace(sleep=lambda _: None))


def test_a_reader_of_the_manifest_only_delays_the_recording(cli, monkeypatch):
    refuse_replacing(monkeypatch, errno.EACCES, range(1, 5))
    cli(*RECORD)
    recording = fieldlight.open_recording("out")
    assert (recording.complete, len(recording)) == (True, 3)


@pytest.mark.parametrize(
    ("code", "fix"), [(errno.EACCES, "close any program"), (errno.ENOSPC, "make room"), (errno.EIO, "check the disk")]
)
def test_a_lasting_failure_names_its_own_cause_and_can_be_resumed(cli, monkeypatch, code, fix):
    with monkeypatch.context() as patch:
        refuse_replacing(patch, code, range(2, 1000))
        outcome = cli(*RECORD, fails=True)
    outcome.refused("recording.json", os.strerror(code), fix)
    assert ("make room" in outcome.err) == (code == errno.ENOSPC)
    cli(*RECORD, "--resume")
    assert len(list(fieldlight.open_recording("out"))) == 3
