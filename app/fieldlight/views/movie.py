"""Pictures to a video file that ordinary players open: H.264 in 4:2:0, with its colours tagged. Or lossless RGB."""

from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace

from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError

MOVIE_SUFFIXES = (".mp4", ".mov", ".mkv")
_ENCODERS = {"libx264": {"crf": "16", "preset": "veryfast"}, "libopenh264": {"b": "20M"}, "mpeg4": {"b": "20M"}}
# The scaler averages each 2×2 block, which puts its colour at the centre. Untagged, readers take it to be at the left.
_SITING = {"chroma_sample_location": "center"}
_TICK = Fraction(1, 60_000)
# ITU-T H.273 code points.
_BT709, _SRGB_CURVE = 1, 13


def write_movie(path: Path, pictures: Iterable[tuple[float, Array]], rate: float) -> int:
    """(seconds, (h, w, 3) sRGB codes) in rising time. Returns how many there were."""
    encoder = next(name for name in _ENCODERS if name in av.codecs_available)
    count, origin, last = 0, 0.0, -1
    try:
        with av.open(f"file:{path}", "w", options={} if path.suffix == ".mkv" else {"movflags": "+faststart"}) as movie:
            stream: Any = movie.add_stream(
                encoder, Fraction(rate).limit_denominator(1001), _ENCODERS[encoder] | _SITING
            )
            for count, (time, picture) in enumerate(pictures, 1):
                frame = _frame(picture)
                if count == 1:
                    origin = time
                    _describe(stream.codec_context, frame)
                last = frame.pts = max(last + 1, round((time - origin) / _TICK))
                _mux(movie, stream.encode(frame), rate)
            _mux(movie, stream.encode(None), rate)
    except av.FFmpegError as error:
        raise _failure(error) from error
    return count


def write_lossless_movie(path: Path, pictures: Iterable[Array], rate: float) -> None:
    """(h, w, 3) uint8 at a steady rate, as full-range RGB in FFV1."""
    try:
        with av.open(f"file:{path}", "w", format="matroska") as movie:
            stream: Any = movie.add_stream("ffv1", Fraction(rate).limit_denominator(1001))
            for number, picture in enumerate(pictures):
                frame = av.VideoFrame.from_ndarray(picture, "rgb24").reformat(format="bgr0")
                if number == 0:
                    codec = stream.codec_context
                    codec.width, codec.height, codec.pix_fmt = frame.width, frame.height, "bgr0"
                    codec.color_range, codec.thread_type = ColorRange.JPEG, "AUTO"
                frame.pts = number
                _mux(movie, stream.encode(frame), rate)
            _mux(movie, stream.encode(None), rate)
    except av.FFmpegError as error:
        raise _failure(error) from error


def _failure(error: av.FFmpegError) -> Exception:
    """The system's own errors stay so, and get the file's name where that is known."""
    if isinstance(error, OSError):
        return OSError(error.errno, error.strerror)
    return FieldlightError(f"the video can't be written: {error.strerror}. Try another --size")


def _frame(picture: Array) -> av.VideoFrame:
    even = np.pad(picture, ((0, picture.shape[0] % 2), (0, picture.shape[1] % 2), (0, 0)), "edge")
    rgb = av.VideoFrame.from_ndarray(even, "rgb24")
    frame = rgb.reformat(format="yuv420p", dst_colorspace=Colorspace.ITU709, dst_color_range=ColorRange.MPEG)
    frame.time_base = _TICK
    return frame


def _describe(codec: Any, frame: av.VideoFrame) -> None:
    codec.width, codec.height, codec.pix_fmt, codec.time_base = frame.width, frame.height, "yuv420p", _TICK
    codec.colorspace = codec.color_primaries = _BT709
    codec.color_trc, codec.color_range = _SRGB_CURVE, ColorRange.MPEG


def _mux(movie: Any, packets: list[Any], rate: float) -> None:
    for packet in packets:
        # Without a duration, players drop the last picture.
        packet.duration = round(1 / rate / packet.time_base)
        movie.mux(packet)
