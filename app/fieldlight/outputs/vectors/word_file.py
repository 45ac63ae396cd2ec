"""A list of words in a format that simulators and memory generators read."""

import os
from pathlib import Path

import numpy as np

from fieldlight.arrays import Array

FORMATS = ("hex", "mif", "coe", "raw")
_DIGITS = np.frombuffer(b"0123456789ABCDEF", np.uint8)
# srec_cat silently clips what doesn't fit a signed long, so wider words go in pieces.
_WIDEST_IN_MIF = 32
_ROOM_FOR_DEPTH = " " * 24


def words_of(values: Array, bits: int) -> Array:
    """(..., parts) whole numbers of so many bits each to (words, bytes). The first part is the most significant."""
    parts = values.reshape(-1, values.shape[-1]).astype(">u4")
    digits = np.unpackbits(parts[..., None].view(np.uint8), axis=-1)[..., 32 - bits :].reshape(len(parts), -1)
    return np.packbits(np.pad(digits, ((0, 0), (-digits.shape[1] % 8, 0))), axis=1)


class WordFile:
    """The format is the path's suffix. Words are added as they come, so a long run needs no more memory."""

    def __init__(self, path: Path, bits: int, comment: str) -> None:
        self._format, self._file = path.suffix[1:], path.open("wb")
        self.pieces = bits // _WIDEST_IN_MIF if self._format == "mif" and bits > _WIDEST_IN_MIF else 1
        bits //= self.pieces
        self.name, self.bits, self.words = path.name, bits, 0
        headers = {
            "hex": f"// {comment}\n",
            "mif": f"{_ROOM_FOR_DEPTH}\nWIDTH = {bits};\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n",
            "coe": "memory_initialization_radix = 16;\nmemory_initialization_vector =\n",
        }
        self._file.write(headers.get(self._format, "").encode())

    def add(self, words: Array) -> None:
        """As `words_of` gives them."""
        words = words.reshape(len(words) * self.pieces, -1)
        columns = [words] if self._format == "raw" else self._lines(words)
        self._file.write(np.hstack(columns).tobytes())
        self.words += len(words)

    def close(self) -> None:
        with self._file as file:
            if self._format == "mif":
                file.write(b"END;\n")
                file.seek(0)
                file.write(f"DEPTH = {self.words};".encode())
            elif self._format == "coe" and self.words:
                file.seek(-2, os.SEEK_END)
                file.write(b";")

    def _lines(self, words: Array) -> list[Array]:
        def text(characters: bytes) -> Array:
            return np.tile(np.frombuffer(characters, np.uint8), (len(words), 1))

        digits = _hexadecimal(words)[:, -((self.bits + 3) // 4) :]
        if self._format != "mif":
            return [digits, text(b",\n" if self._format == "coe" else b"\n")]
        addresses = words_of(self.words + np.arange(len(words))[:, None], 32)
        return [_hexadecimal(addresses), text(b" : "), digits, text(b";\n")]


def _hexadecimal(words: Array) -> Array:
    return _DIGITS[np.stack([words >> 4, words & 15], axis=-1).reshape(len(words), -1)]
