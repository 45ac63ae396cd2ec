"""The size, pixel format and rate of headerless video, from flags or from a name like a_352x288_30_10bit.yuv."""

import re
from dataclasses import dataclass
from pathlib import PurePath

import av

from fieldlight import limits
from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.media.source import USUAL_RATE, InputOptions

RAW_SUFFIXES = (".yuv", ".i420", ".nv12", ".nv21", ".uyvy", ".yuy2", ".p010", ".rgb")
_SIZES = {
    "sqcif": Size(128, 96),
    "qcif": Size(176, 144),
    "sif": Size(352, 240),
    "cif": Size(352, 288),
    "4cif": Size(704, 576),
    "720p": Size(1280, 720),
    "1080p": Size(1920, 1080),
    "2160p": Size(3840, 2160),
}
_NICKNAMES = {"i420": "yuv420p", "uyvy": "uyvy422", "yuy2": "yuyv422", "rgb": "rgb24"}
_USUAL_FORMATS = ("yuv420p", "yuv422p", "yuv444p", "yuv420p10le", "yuv444p16le", "nv12", "uyvy422", "gray", "rgb24")
# A bare number after the size is a rate only if it is one of these. Others count frames or sequences.
_USUAL_RATES = {15, 20, 23.976, 24, 25, 29.97, 30, 48, 50, 59.94, 60, 100, 120, 240}
_NUMBER = r"\d+(?:\.\d+)?"


@dataclass(frozen=True)
class RawFormat:
    size: Size
    pixels: str  # FFmpeg's name
    rate: float

    def __str__(self) -> str:
        return f"{self.size} {self.pixels}"


def raw_format(name: str, options: InputOptions) -> RawFormat:
    """Flags win over the name. What neither tells is 4:2:0 at 8 bits."""
    title = PurePath(name).name.casefold()
    size = options.raw_size or _size_in(title)
    if size is None:
        raise FieldlightError(
            f"{name}: raw video doesn't hold its size. Give --input-size WxH, or put it in the name: clip_1920x1080.yuv"
        )
    limits.check_picture_size(*size, name)
    pixels = (options.raw_format or _pixels_in(title)).casefold()
    if not (known := _known(_NICKNAMES.get(pixels, pixels))):
        raise FieldlightError(f"{name}: {unknown_name('pixel format', pixels, _USUAL_FORMATS)}, or another of FFmpeg's")
    return RawFormat(size, known, options.rate or _rate_in(title) or USUAL_RATE)


def _known(pixels: str) -> str | None:
    try:
        return av.VideoFormat(pixels).name
    except ValueError:
        return None


def _word(pattern: str, title: str) -> re.Match[str] | None:
    return re.search(f"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])", title)


def _size_in(title: str) -> Size | None:
    if match := re.search(r"([1-9]\d{0,5})[x×]([1-9]\d{0,5})", title):
        return Size(int(match[1]), int(match[2]))
    match = _word(rf"({'|'.join(_SIZES)})\d*", title)
    return _SIZES[match[1]] if match else None


def _pixels_in(title: str) -> str:
    title = re.sub(r"\d+[x×]\d+", "_", title)
    words = [_NICKNAMES.get(word, word) for word in re.findall("[a-z0-9]+", title)]
    # "gray" may be a word of the title, so a format's name must have a digit.
    named = next((word for word in words if re.search(r"\d", word) and _known(word)), None)
    if named and not re.fullmatch(r"yuv4\d\dp", named):
        return named
    chroma = _word(r"(?:yuv|[ip]|cf)?(400|420|422|444)p?(\d\d?)?(?:le)?", title)
    depth = _word(r"(8|9|10|12|14|16)[-_]?(?:bits?|bpp|b)|b(8|10|12|16)", title)
    bits = int((depth and (depth[1] or depth[2])) or (chroma and chroma[2]) or 8)
    planes = "yuv420p" if not chroma else "gray" if chroma[1] == "400" else f"yuv{chroma[1]}p"
    return planes if bits == 8 else f"{planes}{bits}le"


def _rate_in(title: str) -> float | None:
    if match := re.search(f"({_NUMBER})[-_]?(?:fps|hz)", title):
        return float(match[1]) if 0 < float(match[1]) <= 1000 else None
    match = re.search(rf"(?:\d[x×]\d+[-_p@]|\d{{3}}p_?)({_NUMBER})(?![a-z0-9])", title)
    return float(match[1]) if match and float(match[1]) in _USUAL_RATES else None
