"""Standard input and named pipes. Video is read as it comes, and whatever needs seeking is first saved to a file."""

import io
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from fieldlight.errors import FieldlightError
from fieldlight.files import writing_to
from fieldlight.media.readers.signatures import HEAD_BYTES, is_picture, unreadable_format

_CHUNK_BYTES = 1 << 16
# MP4 and QuickTime often keep their index at the end.
_INDEXED = (b"ftyp", b"moov", b"mdat", b"wide", b"free")


class Pipe(io.RawIOBase):
    """It can look at its beginning without using it up."""

    def __init__(self, name: str, stream: Any) -> None:
        self._stream = stream
        self._ahead = bytearray(b"" if stream.isatty() else stream.read(HEAD_BYTES))
        if not self._ahead:
            raise FieldlightError(f"{name} is empty. Pipe a video or a picture into it")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._ahead:
            return self._stream.readinto1(buffer)
        length = min(len(buffer), len(self._ahead))
        buffer[:length] = self._ahead[:length]
        del self._ahead[:length]
        return length

    def needs_a_file(self) -> bool:
        head = bytes(self._ahead)
        if unreadable_format(head):
            return True  # It is refused by name, as a file would be.
        return head[4:8] in _INDEXED or (is_picture(head) and not self._has_second_picture(head))

    def saved(self) -> Path:
        with tempfile.NamedTemporaryFile(prefix="fieldlight-", delete=False) as file:
            try:
                with writing_to(Path(file.name).parent):
                    shutil.copyfileobj(self, file)
                    file.flush()
            except BaseException:
                with suppress(OSError):
                    file.close()
                Path(file.name).unlink()
                raise
        return Path(file.name)

    def _has_second_picture(self, head: bytes) -> bool:
        """Pictures one after another are a video, as FFmpeg's image2pipe and MJPEG cameras send them."""
        seam, searched = _seam(head), 1
        while seam and not (found := seam.search(self._ahead, searched)):
            searched = max(1, len(self._ahead) - HEAD_BYTES)
            if not (chunk := self._stream.read1(_CHUNK_BYTES)):
                return False
            self._ahead += chunk
        # A phone appends its gain map or depth map, and says so in an MPF segment.
        return seam is not None and not re.search(rb"(?s)\xff\xe2..MPF\0", self._ahead[: found and found.start()])


def _seam(head: bytes) -> re.Pattern[bytes] | None:
    """What lies between two pictures of this format, if it can be streamed."""
    if head.startswith(b"\xff\xd8"):
        return re.compile(rb"\xff\xd9[\0\r\n]{0,16}" + re.escape(head[:4]))
    if head.startswith(b"\x89PNG"):
        return re.compile(re.escape(b"IEND\xaeB`\x82" + head[:8]))
    if head.startswith(b"RIFF"):
        return re.compile(rb"(?s)RIFF....WEBPVP8")
    return re.compile(re.escape(head[:12])) if head.startswith((b"BM", b"P", b"qoif", b"SDPX", b"XPDS")) else None
