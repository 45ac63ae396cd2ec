"""A recording's folder: its files' names, its manifest, and who may write there."""

import contextlib
import json
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fieldlight.errors import FieldlightError
from fieldlight.recording.lock import LOCK_FILE, lock_folder

FORMAT_VERSION = 1
MANIFEST = "recording.json"
MANIFEST_DRAFT = ".recording.json.part"
VIDEO = "fields.mkv"
PICTURES = "fields"
BACKLIGHT = "backlight.npy"
TABLE = "frames.csv"

_PICTURE_NAME = re.compile(r"(\d{6,})_\d+_\w+\.png")
_LARGEST_MANIFEST = 16 * 1024 * 1024


def is_recording(path: Path) -> bool:
    return (path / MANIFEST).is_file()


def picture_path(folder: Path, frame: int, index: int, name: str) -> Path:
    return folder / PICTURES / f"{frame:06d}_{index}_{name}.png"


def pictures_from(folder: Path, first_frame: int) -> list[Path]:
    matches = ((_PICTURE_NAME.fullmatch(path.name), path) for path in (folder / PICTURES).glob("*.png"))
    return [path for match, path in matches if match and int(match[1]) >= first_frame]


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not path.is_file():
        raise FieldlightError(f"{folder}: not a recording, as it has no {MANIFEST}")
    try:
        with path.open("rb") as file:
            manifest = json.loads(file.read(_LARGEST_MANIFEST))
    except (OSError, ValueError, RecursionError) as error:
        raise FieldlightError(f"{path}: damaged: {error}") from error
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if not isinstance(version, int) or version < 1:
        raise FieldlightError(f"{path}: not a fieldlight recording, as it has no format_version")
    if version > FORMAT_VERSION:
        raise FieldlightError(
            f"{path}: format version {version} is newer than this fieldlight reads ({FORMAT_VERSION}). "
            "Upgrade fieldlight"
        )
    return manifest


def input_of(manifest: Mapping[str, Any]) -> dict[str, Any]:
    """How the source was read. Empty for fields that were written as they were."""
    stored = manifest.get("input")
    if not (stored and isinstance(stored, dict)):
        return {}
    return stored | {"as_first_release": True} if manifest.get("version", "0.1.0") == "0.1.0" else stored


class ClaimedFolder:
    """A folder that this process alone writes to. The system drops the lock if the process dies."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise FieldlightError(f"{path} is a file. Give a new or empty folder")
        self.path = path
        self._is_new = not path.exists()
        path.mkdir(parents=True, exist_ok=True)
        self._unlock: Callable[[], object] | None = lock_folder(path)

    def check_empty(self) -> None:
        if is_recording(self.path):
            raise FieldlightError(
                f"{self.path} is not empty: it holds a recording. Choose another folder, "
                "or pass --resume to continue it or --force to replace it"
            )
        if any(path.name not in (MANIFEST_DRAFT, LOCK_FILE) for path in self.path.iterdir()):
            raise FieldlightError(f"{self.path} is not empty. Choose a new or empty folder")

    def own_files(self) -> list[Path]:
        """The files of the recording here. Refuses files that merely have such names."""
        stored = read_manifest(self.path).get("format") if is_recording(self.path) else None
        tables = [self.path / BACKLIGHT, self.path / TABLE]
        video, pictures = [self.path / VIDEO], pictures_from(self.path, 0)
        own = [*(pictures if stored == "png" else video), *tables] if stored else []
        for path in {*video, *pictures, *tables} - set(own):
            if os.path.lexists(path):
                raise FieldlightError(f"{path} is not part of a recording, so --force leaves it. Move it away first")
        return [*own, self.path / MANIFEST]

    def remove_recording(self) -> None:
        files = self.own_files()
        for path in files:
            path.unlink(missing_ok=True)
        pictures = self.path / PICTURES
        if any(path.parent == pictures for path in files) and not any(pictures.iterdir()):
            pictures.rmdir()

    def release(self) -> None:
        if self._unlock is None:
            return
        # A new folder that stayed empty goes while it is still ours, or where the lock is a file, just after.
        has_lock_file = (self.path / LOCK_FILE).exists()
        self._remove_if_unused()
        self._unlock()
        self._unlock = None
        if has_lock_file:
            self._remove_if_unused()

    def _remove_if_unused(self) -> None:
        if self._is_new:
            with contextlib.suppress(OSError):
                self.path.rmdir()
