"""The pictures and videos in a folder."""

import logging
from collections.abc import Callable, Iterator
from pathlib import Path

from fieldlight.errors import FieldlightError
from fieldlight.media.inputs import has_media_suffix
from fieldlight.media.isolated import open_isolated
from fieldlight.media.source import InputOptions
from fieldlight.media.streams.container import NotMedia
from fieldlight.media.streams.raw_format import RAW_SUFFIXES

_log = logging.getLogger(__name__)


def media_in(folder: Path, options: InputOptions, is_recording: Callable[[Path], bool]) -> list[Path]:
    """Every file, at any depth, that would open alone. What is left out is named in a warning."""
    found: list[Path] = []
    left_out: dict[str, list[str]] = {}
    for path, reason in _walk(folder, is_recording):
        try:
            reason = reason or _objection(path, options)
        except (FieldlightError, OSError) as error:
            _log.warning("left out %s", str(error).replace(str(path.absolute()), str(path)))
            continue
        if reason:
            left_out.setdefault(reason, []).append(str(path.relative_to(folder)))
        else:
            found.append(path)
    for reason, names in left_out.items():
        _log.warning("%s: left out, as %s: %s", folder, reason, ", ".join(names))
    if not found:
        raise FieldlightError(f"{folder}: there is no video or picture in this folder")
    return found


def _walk(folder: Path, is_recording: Callable[[Path], bool]) -> Iterator[tuple[Path, str]]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            yield path, "hidden"
        elif not path.is_dir():
            yield path, "" if path.is_file() else "not a plain file"
        elif path.is_symlink():
            yield path, "a link to a folder"
        elif is_recording(path):
            yield path, "a recording"
        else:
            yield from _walk(path, is_recording)


def _objection(path: Path, options: InputOptions) -> str:
    # A file that is named as media is taken at its word, so that damage to it is an error and not an omission.
    if has_media_suffix(path.name):
        return ""
    # With --input-size, any bytes at all would open.
    described = options if path.suffix.casefold() in RAW_SUFFIXES else InputOptions()
    try:
        open_isolated(str(path.absolute()), described)
    except NotMedia:
        return "neither picture nor video"
    return ""
