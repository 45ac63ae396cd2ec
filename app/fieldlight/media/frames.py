"""Reshaping FFmpeg's frames, in any pixel format, into the planes that the shader reads. Colour is left as it is."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import av
import numpy as np
from av.filter import Graph
from av.video.reformatter import ColorRange, Colorspace, Interpolation, VideoReformatter

from fieldlight.arrays import Array, Size
from fieldlight.media.colour.coding import Coding
from fieldlight.media.colour.hidden_tags import SITES
from fieldlight.media.filters import filter_chain, filtered
from fieldlight.media.picture import Picture, paired

_PLANAR_YUV = re.compile(r"yuv[aj]?4(44|22|20|40|11|10)p(\d+le)?")
_FLOAT = re.compile(r".*f(16|32)([lb]e)")
_CHROMA_STEPS = {"44": (1, 1), "22": (2, 1), "20": (2, 2), "40": (1, 2), "11": (4, 1), "10": (4, 4)}
_PACKED_CHANNELS = {"rgb24": 3, "rgba": 4, "rgb48le": 3, "rgba64le": 4}
_FORMATS_BY_CHANNELS = {1: ("gray", "gray16le"), 3: ("rgb24", "rgb48le"), 4: ("rgba", "rgba64le")}
_ACCURATE = Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT | Interpolation.FULL_CHR_H_INP
# The scaler refuses matrices that it doesn't know, and would stretch a limited range that the shader stretches too.
_SAME_COLOUR: dict[str, Any] = {
    "src_colorspace": Colorspace.ITU601,
    "dst_colorspace": Colorspace.ITU601,
    "src_color_range": ColorRange.JPEG,
    "dst_color_range": ColorRange.JPEG,
}


class Crop(NamedTuple):
    """Pixels to take off each side of the stored picture."""

    left: int = 0
    right: int = 0
    top: int = 0
    bottom: int = 0

    def remainder(self, size: Size) -> Size:
        return Size(size.width - self.left - self.right, size.height - self.top - self.bottom)


NO_CROP = Crop()


class Reshaper:
    """Keeps the scalers of one stream."""

    def __init__(self) -> None:
        self._scaler, self._unpacker = VideoReformatter(), VideoReformatter()
        self._siters: dict[tuple[int, int, str], Graph] = {}

    def picture(
        self, frame: av.VideoFrame, coding: Coding, siting: str, size: Size, crop: Crop, full_chroma: bool
    ) -> Picture:
        name = _shader_format(frame.format)
        if planar := _PLANAR_YUV.fullmatch(name):
            across, down = _CHROMA_STEPS[planar[1]]
            # A crop may start between two chroma samples.
            if full_chroma or crop.left % across or crop.top % down:
                name = _full_chroma_format(frame.format) if (across, down) != (1, 1) else name
        is_resampled = (name, *size) != (frame.format.name, frame.width, frame.height)
        if is_resampled and siting != "center":
            frame = self._sited(frame, siting)
        if crop != NO_CROP:
            frame = _cropped(_reformatted(self._unpacker, frame, Size(frame.width, frame.height), name), crop)
        return _planes(_reformatted(self._scaler, frame, size, name), coding, siting)

    def _sited(self, frame: av.VideoFrame, siting: str) -> av.VideoFrame:
        """The scaler takes untagged chroma as centred. It keeps a tagged siting, and only a filter can set one."""
        kind = frame.width, frame.height, frame.format.name
        if kind not in self._siters:
            self._siters = {kind: filter_chain(frame, f"setparams=chroma_location={siting}")}
        return filtered(self._siters[kind], frame)


def _planes(frame: av.VideoFrame, coding: Coding, siting: str) -> Picture:
    name, bits = frame.format.name, frame.format.components[0].bits
    planes = [_view(plane, "u1" if bits <= 8 else "<u2", _PACKED_CHANNELS.get(name, 1)) for plane in frame.planes]
    main = np.ascontiguousarray(planes[0])
    planar = _PLANAR_YUV.fullmatch(name)
    if not planar:
        return Picture(main, replace(coding, bits=bits))
    (across, down), (x, y) = _CHROMA_STEPS[planar[1]], SITES[siting]
    coding = replace(coding, bits=bits, chroma_step=(across, down), chroma_site=(x * (across - 1), y * (down - 1)))
    chroma = paired(planes[1][..., 0], planes[2][..., 0])
    return Picture(main, coding, chroma, np.ascontiguousarray(planes[3]) if len(planes) > 3 else None)


def is_grey(layout: av.VideoFormat) -> bool:
    return len(layout.components) < 3 and not layout.has_palette


def is_ycbcr(layout: av.VideoFormat) -> bool:
    return len(layout.components) >= 3 and not (layout.is_rgb or layout.has_palette or is_xyz(layout))


def is_xyz(layout: av.VideoFormat) -> bool:
    """Digital cinema's pixels, which the scaler itself turns into sRGB."""
    return layout.name.startswith("xyz")


def is_float(layout: av.VideoFormat) -> bool:
    return bool(_FLOAT.fullmatch(layout.name))


def float_samples(frame: av.VideoFrame) -> Array:
    """(h, w, channels), read here because the scaler lacks some float formats and mangles values outside 0..1."""
    name = frame.format.name
    sample = ("<" if name.endswith("le") else ">") + ("f2" if "f16" in name else "f4")
    channels = len(frame.format.components)
    samples = np.concatenate([_view(plane, sample, channels // len(frame.planes)) for plane in frame.planes], axis=2)
    return (samples[..., [2, 0, 1, 3][:channels]] if name.startswith("gbr") else samples).astype(np.float32)


def frame_of(samples: Array) -> av.VideoFrame:
    """From (h, w, channels) of grey or RGB, with or without alpha. Floats are clipped to 0..1 and kept in 16 bits."""
    if samples.dtype.kind == "f":
        samples = (np.nan_to_num(samples).clip(0, 1) * np.float32(65535) + 0.5).astype(np.uint16)
    if samples.shape[2] == 2:
        samples = samples[..., [0, 0, 0, 1]]
    name = _FORMATS_BY_CHANNELS[samples.shape[2]][samples.itemsize - 1]
    samples = samples[..., 0] if samples.shape[2] == 1 else samples
    return av.VideoFrame.from_ndarray(np.ascontiguousarray(samples, samples.dtype.newbyteorder("=")), name)


def _depth_and_alpha(layout: av.VideoFormat) -> tuple[bool, bool]:
    is_deep = max(component.bits for component in layout.components) > 8
    return is_deep, layout.has_palette or any(component.is_alpha for component in layout.components)


def _shader_format(layout: av.VideoFormat) -> str:
    if _PLANAR_YUV.fullmatch(layout.name) or re.fullmatch(r"gray((9|1\d)le)?", layout.name):
        return layout.name
    if is_ycbcr(layout):
        return _full_chroma_format(layout)
    is_deep, has_alpha = _depth_and_alpha(layout)
    return _FORMATS_BY_CHANNELS[3 + has_alpha][is_deep]


def _full_chroma_format(layout: av.VideoFormat) -> str:
    """At the same depth where there is one: the scaler deepens a full range and a limited one differently."""
    is_deep, has_alpha = _depth_and_alpha(layout)
    bits = layout.components[0].bits
    return f"yuv{'a' * has_alpha}444p" + is_deep * f"{bits if bits in (9, 10, 12) else 16}le"


def _reformatted(scaler: VideoReformatter, frame: av.VideoFrame, size: Size, name: str) -> av.VideoFrame:
    if (name, frame.width, frame.height) == (frame.format.name, *size):
        return frame
    return scaler.reformat(frame, *size, name, interpolation=Interpolation.BICUBIC | _ACCURATE, **_SAME_COLOUR)


def _cropped(frame: av.VideoFrame, crop: Crop) -> av.VideoFrame:
    """FFmpeg's filter copies no pixels, and keeps the chroma siting."""
    width, height = crop.remainder(Size(frame.width, frame.height))
    return filtered(filter_chain(frame, f"crop={width}:{height}:{crop.left}:{crop.top}:exact=1"), frame)


def _view(plane: Any, sample: str, channels: int = 1) -> Array:
    """A plane without its row padding. Bottom-up frames have a negative line size."""
    rows = np.frombuffer(plane, np.uint8, plane.height * abs(plane.line_size)).reshape(plane.height, -1)
    samples = rows[:, : plane.width * channels * np.dtype(sample).itemsize].view(sample)
    return samples.reshape(plane.height, plane.width, channels)[:: 1 if plane.line_size > 0 else -1]
