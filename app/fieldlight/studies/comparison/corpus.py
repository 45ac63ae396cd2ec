"""The inputs of a comparison, each of which must be read many times."""

import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fieldlight.errors import FieldlightError
from fieldlight.media.folders import media_in
from fieldlight.media.inputs import is_camera
from fieldlight.media.scenes.patterns import PREFIX
from fieldlight.media.source import InputOptions
from fieldlight.recording.folder import is_recording


@dataclass(frozen=True)
class CorpusInput:
    name: str  # as the user knows it
    location: str  # the same from any folder

    def stamp(self) -> list[tuple[str, int, int, int]]:
        """Changes whenever the content may have. For numbered pictures it covers their whole folder."""
        path = Path(self.location)
        files = [path] if path.is_file() else sorted(path.parent.glob("*")) if "%" in path.name else []
        return stamp_of(files)


def stamp_of(files: Sequence[Path]) -> list[tuple[str, int, int, int]]:
    statuses = ((file.name, file.stat()) for file in files if file.is_file())
    return [(name, status.st_size, status.st_mtime_ns, status.st_ctime_ns) for name, status in statuses]


def entries_of(inputs: Sequence[str | CorpusInput], options: InputOptions, scratch: Path) -> list[CorpusInput]:
    """Folders give their media files, at any depth. A pipe is kept in `scratch`."""
    entries: dict[str, CorpusInput] = {}
    for name in inputs:
        for entry in (
            [name] if isinstance(name, CorpusInput) else _expanded(name, options, scratch / f"pipe-{len(entries)}")
        ):
            entries.setdefault(entry.location, entry)
    return list(entries.values())


def _expanded(name: str, options: InputOptions, spool: Path) -> list[CorpusInput]:
    path = Path(name)
    if is_camera(name):
        raise FieldlightError(f"{name}: a camera can't show every method the same frames. Compare a file")
    if name == "-" or path.is_fifo():
        spool.mkdir()
        spool /= "pipe" if name == "-" else path.name  # Raw video's name tells its size.
        with spool.open("wb") as file, sys.stdin.buffer if name == "-" else path.open("rb") as pipe:
            shutil.copyfileobj(pipe, file)
        return [CorpusInput("standard input" if name == "-" else name, str(spool))]
    if not path.is_dir():
        return [CorpusInput(name, name if name.startswith(PREFIX) and not path.exists() else str(path.absolute()))]
    return [CorpusInput(str(file), str(file.absolute())) for file in media_in(path, options, is_recording)]
