"""FFmpeg's frames, in any pixel format, as pictures of one size."""

import re
from dataclasses import replace
from typing import Any

import av
import numpy as np
from av.video.reformatter import ColorRange, Interpolation, VideoReformatter

from fieldlight import limits
from fieldlight.arrays import Array, Size
from fieldlight.media.coding import USUAL_PEAK_NITS, Coding
from fieldlight.media.picture import UPRIGHT, Orientation, Picture, paired
from fieldlight.media.side_data import orientation_of, peak_nits_of, read_side_data
from fieldlight.media.source import InputOptions
from fieldlight.media.tags import ColourTags

# ITU-T H.273 code points. SDR transfer tags are all read as sRGB, and the SD primaries as BT.709.
_MATRICES = {1: "bt709", 4: "fcc", 5: "bt601", 6: "bt601", 7: "smpte240m", 8: "ycgco", 9: "bt2020", 10: "bt2020"}
_TRANSFERS = {16: "pq", 18: "hlg"}
_PRIMARIES = {9: "bt2020", 11: "dci-p3", 12: "display-p3"}
_UNTAGGED = 2

_PLANAR_YUV = re.compile(r"yuv[aj]?4(44|22|20|40|11|10)p(\d+le)?")
_CHROMA_STEPS = {"44": (1, 1), "22": (2, 1), "20": (2, 2), "40": (1, 2), "11": (4, 1), "10": (4, 4)}
_PACKED_CHANNELS = {"rgb24": 3, "rgba": 4, "rgb48le": 3, "rgba64le": 4}
_ACCURATE = Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT | Interpolation.FULL_CHR_H_INP


class Converter:
    """Converts one stream. The first frame fixes the size, as it does in FFmpeg."""

    def __init__(self, name: str, options: InputOptions, pixel_aspect: float = 1.0) -> None:
        self._name = name
        self._options = options
        self._pixel_aspect = pixel_aspect
        self._size = options.size
        self._orientation = UPRIGHT
        self._peak_nits = USUAL_PEAK_NITS
        self._sites: dict[str, tuple[float, float]] = {}
        self._scaler = VideoReformatter()
        self._untagged_matrix = ""

    def convert(self, frame: av.VideoFrame, time: float, orientation: Orientation | None = None) -> Picture:
        limits.check_picture_size(frame.width, frame.height, self._name)
        side_data = read_side_data(frame)
        # Side data may come with the first frame only.
        self._orientation = orientation or orientation_of(side_data) or self._orientation
        self._peak_nits = peak_nits_of(side_data) or self._peak_nits
        if self._size is None:
            width = max(1, round(frame.width * self._pixel_aspect))
            self._size = self._orientation.turn(Size(width, frame.height))
            limits.check_picture_size(*self._size, self._name)
        coding = self._tags(frame)
        frame = self._in_shader_format(frame, self._orientation.turn(self._size))
        return replace(self._planes(frame, coding), orientation=self._orientation, time=time)

    def convert_samples(
        self, samples: Array, tags: ColourTags, time: float, orientation: Orientation = UPRIGHT
    ) -> Picture:
        """(h, w, channels) of grey, grey and alpha, RGB or RGBA: uint8, uint16 at full scale, or float32."""
        if samples.shape[2] < 3:
            samples = samples[..., [0, 0, 0, 1][: samples.shape[2] + 2]]
        is_float = samples.dtype.kind == "f"
        if is_float:
            samples = (np.nan_to_num(samples).clip(0, 1) * 65535).round().astype(np.uint16)
        name = (("rgb24", "rgba"), ("rgb48le", "rgba64le"))[samples.itemsize - 1][samples.shape[2] - 3]
        frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(samples), name)
        frame.color_primaries, frame.color_trc = tags.primaries, tags.transfer
        picture = self.convert(frame, time, orientation)
        if is_float and not self._options.transfer:
            return replace(picture, coding=replace(picture.coding, transfer="linear"))
        return picture

    def _tags(self, frame: av.VideoFrame) -> Coding:
        options, layout = self._options, frame.format
        is_ycbcr = not (layout.is_rgb or layout.has_palette) and len(layout.components) >= 3
        transfer = options.transfer or _TRANSFERS.get(frame.color_trc, "srgb")
        if re.search(r"f(16|32)", layout.name) and not options.transfer:
            transfer = "linear"
        is_hdr = transfer in _TRANSFERS.values()
        if not self._untagged_matrix:
            is_hd = frame.width >= 1280 or frame.height > 576
            self._untagged_matrix = "bt2020" if is_hdr else "bt709" if is_hd else "bt601"
        matrix = options.matrix or _MATRICES.get(frame.colorspace, self._untagged_matrix)
        is_wide = frame.color_primaries == _UNTAGGED and (is_hdr or matrix == "bt2020")
        primaries = _PRIMARIES.get(frame.color_primaries, "bt2020" if is_wide else "bt709")
        if is_ycbcr:
            full_range = frame.color_range == ColorRange.JPEG or layout.name.startswith("yuvj")
        else:
            full_range = layout.is_rgb or layout.has_palette or frame.color_range != ColorRange.MPEG
        return Coding(
            matrix=matrix if is_ycbcr else None,
            full_range=options.range == "full" if options.range else full_range,
            transfer=transfer,
            primaries=options.primaries or primaries,
            peak_nits=self._peak_nits if transfer == "pq" else USUAL_PEAK_NITS,
        )

    def _in_shader_format(self, frame: av.VideoFrame, size: Size) -> av.VideoFrame:
        layout = frame.format
        name = layout.name
        is_deep = max(component.bits for component in layout.components) > 8
        has_alpha = layout.has_palette or any(component.is_alpha for component in layout.components)
        if not (_PLANAR_YUV.fullmatch(name) or re.fullmatch(r"gray(\d+le)?", name)):
            if layout.is_rgb or layout.has_palette or len(layout.components) < 3:
                name = (("rgb24", "rgba"), ("rgb48le", "rgba64le"))[is_deep][has_alpha]
            else:
                name = f"yuv{'a' * has_alpha}444p{'16le' * is_deep}"
        if (name, frame.width, frame.height) == (layout.name, *size):
            return frame
        return self._scaler.reformat(frame, *size, name, interpolation=Interpolation.BICUBIC | _ACCURATE)

    def _planes(self, frame: av.VideoFrame, coding: Coding) -> Picture:
        name, bits = frame.format.name, frame.format.components[0].bits
        coding = replace(coding, bits=bits)
        planes = [_view(plane, bits, _PACKED_CHANNELS.get(name, 1)) for plane in frame.planes]
        main = np.ascontiguousarray(planes[0])
        planar = _PLANAR_YUV.fullmatch(name)
        if not planar:
            return Picture(main, coding)
        step = _CHROMA_STEPS[planar[1]]
        if planar[1] not in self._sites:
            self._sites[planar[1]] = _chroma_site(frame, f"yuv4{planar[1]}p", step)
        coding = replace(coding, chroma_step=step, chroma_site=self._sites[planar[1]])
        chroma = paired(planes[1][..., 0], planes[2][..., 0])
        return Picture(main, coding, chroma, np.ascontiguousarray(planes[3]) if len(planes) > 3 else None)


def _view(plane: Any, bits: int, channels: int = 1) -> Array:
    """A plane without its row padding. Bottom-up frames have a negative line size."""
    sample = np.dtype(np.uint8 if bits <= 8 else "<u2")
    rows = np.frombuffer(plane, np.uint8, plane.height * abs(plane.line_size)).reshape(plane.height, -1)
    samples = rows[:, : plane.width * channels * sample.itemsize].view(sample)
    return samples.reshape(plane.height, plane.width, channels)[:: 1 if plane.line_size > 0 else -1]


def _chroma_site(frame: av.VideoFrame, layout: str, step: tuple[int, int]) -> tuple[float, float]:
    """PyAV hides the siting tag but its scaler obeys it: see where the scaler puts a chroma ramp."""
    side, slope = 16, 16
    probe_size = side + 4 if frame.width == side else side  # Another size, so that we get a copy.
    probe = VideoReformatter().reformat(frame, probe_size, side, layout, interpolation=Interpolation.POINT)
    across, down = (_view(plane, 8) for plane in probe.planes[1:3])
    across[..., 0] = slope * np.arange(across.shape[1]).clip(max=side - 1)
    down[..., 0] = slope * np.arange(down.shape[0])[:, None]
    full = VideoReformatter().reformat(probe, format="yuv444p", interpolation=Interpolation.BILINEAR | _ACCURATE)
    middle = side // 2
    x, y = (
        middle - n * int(_view(p, 8)[middle, middle, 0]) / slope for p, n in zip(full.planes[1:], step, strict=True)
    )
    return round(2 * x) / 2, round(2 * y) / 2
