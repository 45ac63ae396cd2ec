from pathlib import Path

from fieldlight import resources
from fieldlight.studies.comparison.fingerprint import code_fingerprint
from support import write


def test_the_fingerprint_follows_the_code_and_not_the_checkout(monkeypatch):
    def fingerprint(folder, python, shader):
        write(f"{folder}/app/a.py", python)
        write(f"{folder}/shaders/gpu/a.frag", shader)
        monkeypatch.setattr(resources, "PACKAGE", Path(folder, "app"))
        monkeypatch.setattr(resources, "SHADERS", Path(folder, "shaders"))
        return code_fingerprint.__wrapped__()

    plain = fingerprint("plain", "a\nb\n", "c\n")
    write("mac/shaders/.DS_Store", "x")
    assert fingerprint("windows", "a\r\nb\r\n", "c\r\n") == fingerprint("mac", "a\nb\n", "c\n") == plain
    assert plain not in (fingerprint("python", "a\nB\n", "c\n"), fingerprint("shader", "a\nb\n", "C\n"))
