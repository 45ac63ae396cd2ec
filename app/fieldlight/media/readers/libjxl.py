"""The part of libjxl's decoder that we call.

imagecodecs bundles libjxl, but its public `jpegxl_decode` gives bare samples: no colour tags, ICC profile or frame
delays. So libjxl's own C interface is called, and the extension module serves only to find the library.
"""

import ctypes
import os
from collections.abc import Iterator
from ctypes import byref, c_double, c_float, c_size_t, c_uint32, c_void_p
from typing import Any, Self

import numpy as np
from imagecodecs import _jpegxl

from fieldlight.arrays import Array

BASIC_INFO, COLOUR_ENCODING, FRAME, FULL_IMAGE, NEEDS_BUFFER = 0x40, 0x100, 0x400, 0x1000, 5
_SUCCESS, _ERROR, _NEEDS_INPUT = 0, 1, 2
_OF_THE_OUTPUT = 1
_SAMPLE_TYPES = {"float32": 0, "uint8": 2, "uint16": 3}

# A symbol is looked for in the libraries that the extension links to, unless they are linked into it.
_library = ctypes.CDLL(_jpegxl.__file__)
IS_REACHABLE = hasattr(_library, "JxlDecoderCreate")


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class BasicInfo(ctypes.Structure):
    _fields_ = (
        *_fields(c_uint32, "has_container width height bits exponent_bits"),
        *_fields(c_float, "peak_nits least_nits"),
        *_fields(c_uint32, "is_relative linear_below uses_original_profile has_preview has_animation orientation"),
        *_fields(c_uint32, "colour_channels extra_channels alpha_bits alpha_exponent_bits is_premultiplied"),
        *_fields(c_uint32, "preview_width preview_height ticks seconds"),
        ("rest", c_uint32 * 64),
    )


class ColourEncoding(ctypes.Structure):
    _fields_ = (
        *_fields(c_uint32, "space white_point"),
        ("white", c_double * 2),
        ("primaries", c_uint32),
        *_fields(c_double * 2, "red green blue"),
        ("transfer", c_uint32),
        ("gamma", c_double),
        ("intent", c_uint32),
    )


class _FrameHeader(ctypes.Structure):
    _fields_ = (("ticks", c_uint32), ("rest", c_uint32 * 64))


class _PixelFormat(ctypes.Structure):
    _fields_ = (*_fields(c_uint32, "channels sample_type byte_order"), ("alignment", c_size_t))


class Decoder:
    """One pass over a file, which stops at each of the wanted events."""

    def __init__(self, data: bytes, wanted: int) -> None:
        self._data = data  # libjxl keeps only a pointer.
        _library.JxlDecoderCreate.restype = _library.JxlThreadParallelRunnerCreate.restype = c_void_p
        self._handle = c_void_p(_library.JxlDecoderCreate(None))
        self._threads = c_void_p(_library.JxlThreadParallelRunnerCreate(None, c_size_t(os.cpu_count() or 1)))
        self._call("SetParallelRunner", _library.JxlThreadParallelRunner, self._threads)
        self._call("SubscribeEvents", wanted)
        self._call("SetInput", data, c_size_t(len(data)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        _library.JxlDecoderDestroy(self._handle)
        _library.JxlThreadParallelRunnerDestroy(self._threads)

    def events(self) -> Iterator[int]:
        while (event := _library.JxlDecoderProcessInput(self._handle)) != _SUCCESS:
            if event in (_ERROR, _NEEDS_INPUT):
                raise ValueError("it ends early" if event == _NEEDS_INPUT else "its data is not valid")
            yield event

    def basic_info(self) -> BasicInfo:
        info = BasicInfo()
        self._call("GetBasicInfo", byref(info))
        return info

    def colour(self) -> ColourEncoding | bytes:
        """That of the samples that come out: named, or else as an ICC profile."""
        encoding, size = ColourEncoding(), c_size_t()
        if _library.JxlDecoderGetColorAsEncodedProfile(self._handle, _OF_THE_OUTPUT, byref(encoding)) == _SUCCESS:
            return encoding
        self._call("GetICCProfileSize", _OF_THE_OUTPUT, byref(size))
        profile = ctypes.create_string_buffer(size.value)
        self._call("GetColorAsICCProfile", _OF_THE_OUTPUT, profile, size)
        return profile.raw

    def frame_ticks(self) -> int:
        header = _FrameHeader()
        self._call("GetFrameHeader", byref(header))
        return header.ticks

    def skip(self, frames: int) -> None:
        _library.JxlDecoderSkipFrames(self._handle, c_size_t(frames))

    def decode_into(self, samples: Array) -> None:
        layout = _PixelFormat(samples.shape[2], _SAMPLE_TYPES[np.dtype(samples.dtype).name])
        self._call("SetImageOutBuffer", byref(layout), c_void_p(samples.ctypes.data), c_size_t(samples.nbytes))

    def _call(self, function: str, *arguments: object) -> None:
        if getattr(_library, f"JxlDecoder{function}")(self._handle, *arguments) != _SUCCESS:
            raise ValueError(f"libjxl failed in {function}")
