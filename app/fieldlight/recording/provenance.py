"""Noting what a recording was made from, and finding it again unchanged."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from fieldlight.errors import FieldlightError
from fieldlight.media.scenes.patterns import PREFIX
from fieldlight.recording.folder import MANIFEST

_BLOCK = 1 << 20
_SAMPLED_BLOCKS = 16
# About a second's reading. A few frames of a long film must not wait for all of it to be read.
_WHOLE_BYTES = 1 << 30


def fingerprint(path: Path) -> str:
    """Of a file's size and first megabyte, or else just the name. Stored recordings hold these."""
    if not path.is_file():
        return path.name
    with path.open("rb") as file:
        return f"{path.stat().st_size}:{hashlib.sha256(file.read(_BLOCK)).hexdigest()[:16]}"


def source_note(name: str, whole_bytes: int = _WHOLE_BYTES) -> dict[str, Any]:
    """Where a source's files are and what they hold. Larger ones are only sampled, so their time is noted too."""
    files = _files_of(Path(name))
    if not files:
        return {}
    is_sampled = _size(files) > whole_bytes
    note = {"path": str(Path(name).absolute()), "bytes": _size(files), "sha256": _digest(files, is_sampled)}
    return note | {"modified": _modified(files)} if is_sampled else note


def find_source(recording: Path, manifest: Mapping[str, Any]) -> str:
    """A name to open: a pattern's, or the absolute path of ordinary files. Never a camera, a pipe or a device."""
    name, identity, note = manifest.get("source"), manifest.get("input"), manifest.get("original") or {}
    if not (name and isinstance(name, str) and isinstance(identity, dict) and isinstance(note, dict)):
        raise FieldlightError("it names no source")
    known = identity.get("fingerprint")
    if name.startswith(PREFIX) and known == name:
        return name
    if known == Path(name).name and "%" not in name:
        raise FieldlightError(f"its source, {name}, was not a file")
    problem = ""
    for path in _places(recording, name, note):
        try:
            if files := _files_of(path):
                doubt = _doubt(files, note) if note.get("sha256") else _doubt_without_note(path, recording, known)
                if not doubt:
                    return str(path)
                problem = problem or f"its source, {path}, {doubt}"
        except (OSError, ValueError) as error:
            problem = problem or f"its source, {path}, can't be read: {getattr(error, 'strerror', error)}"
    raise FieldlightError(problem or f"its source, {name}, is missing")


def _places(recording: Path, name: str, note: Mapping[str, Any]) -> list[Path]:
    # A Windows path splits at either kind of slash.
    beside, last = recording.resolve().parent, PureWindowsPath(name).name
    places = (Path(str(note.get("path", name))), Path(name), beside / name, beside / last, Path(last))
    return list(dict.fromkeys(place.absolute() for place in places))


def _files_of(path: Path) -> list[Path]:
    """The file, or those of a numbered sequence. None at all if any is not an ordinary file."""
    files = [path]
    if "%" in path.name and not path.exists():
        # Pillow is slow to import, and video doesn't need it.
        from fieldlight.media.readers.images import sequence_paths

        files = sequence_paths(path) or []
    return files if all(file.is_file() and file.stat().st_size for file in files) else []


def _doubt(files: list[Path], note: Mapping[str, Any]) -> str:
    is_sampled = "modified" in note
    if _size(files) != note.get("bytes") or _digest(files, is_sampled) != note["sha256"]:
        return "has changed"
    if is_sampled and _modified(files) != note["modified"]:
        return "may have changed: its modification time has"
    return ""


def _doubt_without_note(path: Path, recording: Path, known: object) -> str:
    if fingerprint(path) != known:
        return "has changed"
    is_covered = path.is_file() and path.stat().st_size <= _BLOCK
    if not is_covered and _modified(_files_of(path)) > _modified([recording / MANIFEST]):
        return "may have changed: it is newer than the recording"
    return ""


def _size(files: list[Path]) -> int:
    return sum(file.stat().st_size for file in files)


def _modified(files: list[Path]) -> int:
    """In whole seconds, as copies and archives drop the fraction."""
    return int(max(file.stat().st_mtime for file in files))


def _digest(files: list[Path], is_sampled: bool) -> str:
    blocks = [(file, start) for file in files for start in range(0, file.stat().st_size, _BLOCK)]
    digest = hashlib.sha256()
    for block in _read(blocks[:: -(-len(blocks) // _SAMPLED_BLOCKS)] if is_sampled else blocks):
        digest.update(block)
    return digest.hexdigest()


def _read(blocks: list[tuple[Path, int]]) -> Iterator[bytes]:
    for path, start in blocks:
        with path.open("rb") as file:
            file.seek(start)
            yield file.read(_BLOCK)
