"""Writing files so that nothing is overwritten by accident or left half made."""

import errno
import os
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fieldlight.errors import FieldlightError

STANDARD_OUTPUT = Path("-")
_RETRY_SECONDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)


def check_writable(path: Path, force: bool) -> None:
    """Refuse early, before the work is done, an output that can't or mustn't be written."""
    check_is_named(path)
    if path.is_dir():
        raise FieldlightError(f"{path} is a folder. Give a file name")
    if path.exists() and not force:
        raise FieldlightError(f"{path} already exists. Choose another name, or pass --force to replace it")
    if not path.absolute().parent.is_dir():
        raise FieldlightError(f"{path}: the folder {path.parent} does not exist. Create it first")
    if not _is_device(path):
        check_takes_files(path.absolute().parent, path)


def check_is_named(path: Path) -> None:
    if path == STANDARD_OUTPUT:
        raise FieldlightError("this output can't go to standard output. Give it a name in place of -")


def check_takes_files(folder: Path, output: Path) -> None:
    """Only trying tells: permissions say nothing of a read-only disk."""
    try:
        tempfile.NamedTemporaryFile(dir=folder, prefix=".").close()
    except OSError as error:
        raise FieldlightError(f"{output} can't be written: {error.strerror}. Choose another folder") from error


def _is_device(path: Path) -> bool:
    """A pipe or a device is written into, never replaced."""
    return path.exists() and not path.is_file()


def check_distinct(outputs: Sequence[Path], inputs: Sequence[str | Path]) -> None:
    """Not even --force may let an output replace an input, or another output."""
    used = {Path(name).resolve() for name in inputs}
    for path in outputs:
        if path.resolve() in used:
            raise FieldlightError(f"{path} is also an input or another output. Choose another name")
        used.add(path.resolve())


def replace_patiently(new: Path, path: Path) -> None:
    """Windows refuses while a reader, a virus scanner or a sync client has either file open, which seldom lasts."""
    for pause in _RETRY_SECONDS:
        try:
            new.replace(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    new.replace(path)


def write_fix(error: OSError) -> str:
    """What to do about a write that failed."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "make room on the disk"
    if error.errno == errno.EFBIG:
        return "lift the limit on file size or move the folder to a disk without one"
    if isinstance(error, PermissionError):
        return "close any program that has the file open, check its permissions"
    return "check the disk"


def lacks_room(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def failure_text(error: OSError) -> str:
    """The path, what the system says, and the fix if it is a lack of room."""
    fix = f". {write_fix(error).capitalize()}, and try again" if lacks_room(error) else ""
    return f"{error.filename or 'error'}: {error.strerror or error}{fix}"


@contextmanager
def writing_to(output: Path | str, draft: str = "") -> Iterator[None]:
    """A write that fails names no file, or only a `draft` that the user doesn't know. This names the output."""
    try:
        yield
    except OSError as error:
        if error.filename and not (draft and draft in str(error.filename)):
            raise
        raise OSError(error.errno, error.strerror or str(error), str(output)) from error


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """A temporary name that becomes `path` only if the block succeeds."""
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        with writing_to(path, temporary.name):
            yield temporary
            replace_patiently(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    content = text.encode(errors="replace")
    if path == STANDARD_OUTPUT:
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
    elif _is_device(path):
        with writing_to(path):
            path.write_bytes(content)
    else:
        with atomic_path(path) as temporary:
            temporary.write_bytes(content)


def unused_path(folder: Path, stem: str, suffix: str = "") -> Path:
    """The first of stem-001, stem-002, ... that is free."""
    number = 1
    while os.path.lexists(path := folder / f"{stem}-{number:03d}{suffix}"):
        number += 1
    return path


def printable(text: str) -> str:
    """Keep a name's control characters from acting on a terminal or breaking a chart."""
    return "".join(character if character.isprintable() else "?" for character in text)


def spreadsheet_text(text: str) -> str:
    """Keep a spreadsheet from running a user's text as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text[:1] in ("\t", "\r") else text
