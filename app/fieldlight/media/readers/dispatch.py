"""Choosing a file's reader by its content, and putting the libraries' failures into words."""

import importlib
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import av

from fieldlight.errors import FieldlightError
from fieldlight.media.readers.decoded import Animation, Decoded, unreadable
from fieldlight.media.readers.signatures import UNREADABLE_HEAD_BYTES, picture_format, unreadable_format

_MODULES = {"AVIF": "avif", "Cineon": "cineon", "HEIF": "heif", "JPEG XL": "jpegxl", "TIFF": "tiff", "WebP": "webp"}
_DECODING_ERRORS = (
    *(ArithmeticError, AttributeError, EOFError, LookupError, MemoryError, OSError, RuntimeError, StopIteration),
    *(SyntaxError, TypeError, ValueError, struct.error, av.FFmpegError),
)


class Undecodable(FieldlightError):
    """The format is known, but its library gave up on the file."""

    kind = ""


def read_file(path: Path, name: str) -> Decoded | Animation | None:
    """None for a file that is Pillow's or FFmpeg's. An animation may have a single frame."""
    try:
        with path.open("rb") as file:
            head = file.read(UNREADABLE_HEAD_BYTES)
    except OSError as error:
        raise FieldlightError(f"{name}: can't be opened: {error.strerror}") from error
    if known := unreadable_format(head):
        raise unreadable(name, *known)
    kind = picture_format(head)
    if kind not in _MODULES:
        return None
    reader = importlib.import_module(f"{__package__}.{_MODULES[kind]}")
    with decoding(name, kind):
        return reader.read(path, name)


@contextmanager
def decoding(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except FieldlightError:
        raise
    except _DECODING_ERRORS as error:
        is_explained = isinstance(error, RuntimeError | ValueError | EOFError)
        cause = f" ({' '.join(str(error).split())})" if is_explained else ""
        refusal = Undecodable(
            f"{name}: this {kind} file can't be decoded{cause}. It is damaged, or of a rare kind: "
            "if another program opens it, save it from there as a PNG"
        )
        refusal.kind = kind
        raise refusal from error
