"""The one place where a user's text file is decoded."""

import codecs
import logging
from pathlib import Path

from fieldlight.errors import FieldlightError

_log = logging.getLogger(__name__)

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain newlines and spaces, in whichever encoding it was saved."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise FieldlightError(f"{path}: can't be read: {error.strerror}") from error
    if len(data) > max_bytes:
        raise FieldlightError(f"{path}: larger than the limit of {max_bytes // 1024} KB for such a file")
    text = _decode(data, path).replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise FieldlightError(f"{path}: not a text file")
    return text.replace("\ufeff", "").replace("\xa0", " ").removesuffix("\x1a")


def _decode(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[0::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise FieldlightError(f"{path}: not valid {encoding} text. Save it as UTF-8") from error
    text = data.decode("cp1252", errors="replace")
    # Nothing says which code page it is. That matters only outside comments.
    for number, line in enumerate(text.splitlines(), 1):
        if not line.partition("#")[0].isascii():
            _log.warning("%s:%d: not UTF-8, so read as Windows-1252: %s", path, number, line.strip()[:80])
            break
    return text
