"""What a picture's numbers mean, in the shader's terms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array

TRANSFERS = ("srgb", "bt1886", "gamma2.2", "gamma2.8", "linear", "pq", "hlg", "cineon")
# Luma weights of red and blue (ITU-T H.273).
_LUMA_WEIGHTS = {
    "bt601": (0.299, 0.114),
    "bt709": (0.2126, 0.0722),
    "bt2020": (0.2627, 0.0593),
    "smpte240m": (0.212, 0.087),
    "fcc": (0.30, 0.11),
}
MATRICES = (*_LUMA_WEIGHTS, "ycgco")
_P3 = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060))
PRIMARIES = {
    "bt709": (colorimetry.SRGB_PRIMARIES, colorimetry.D65),
    "bt2020": (((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)), colorimetry.D65),
    "display-p3": (_P3, colorimetry.D65),
    "dci-p3": (_P3, (0.314, 0.351)),
    "adobe-rgb": (((0.64, 0.33), (0.21, 0.71), (0.15, 0.06)), colorimetry.D65),
}
USUAL_PEAK_NITS = 1000.0
# L'M'S' to ICtCp, in 4096ths (ITU-R BT.2100).
_ICTCP = {
    "pq": ((2048, 2048, 0), (6610, -13613, 7003), (17933, -17390, -543)),
    "hlg": ((2048, 2048, 0), (3625, -7465, 3840), (9500, -9212, -288)),
}

Matrix3 = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Coding:
    bits: int = 8  # 32 means float
    matrix: str | None = None  # None for RGB and grey
    full_range: bool = True
    transfer: str | float = "srgb"  # A name, or a gamma.
    primaries: str | Matrix3 = "bt709"  # A name, or the matrix to linear sRGB.
    # Colours outside sRGB are clipped, as ICC engines do, where otherwise they lose saturation.
    clips_gamut: bool = False
    peak_nits: float = USUAL_PEAK_NITS
    chroma_step: tuple[int, int] = (1, 1)
    # Where the first chroma sample lies, in luma pixels from the first luma sample.
    chroma_site: tuple[float, float] = (0.0, 0.0)

    @property
    def is_plain_srgb(self) -> bool:
        return (self.bits, self.transfer, self.primaries) == (8, "srgb", "bt709")

    def samples_to_rgb(self) -> Array:
        """The 3×4 affine map from samples, as a texture returns them in 0..1, to coded R'G'B' in 0..1.

        The shader finishes the two matrices that aren't affine: ICtCp gives L'M'S', and constant luminance Y'CbCr.
        """
        bits = 16 if self.bits == 32 else self.bits
        stored_max, unit = (255 if bits == 8 else 65535), 1 << (bits - 8)
        black, luma_span, chroma_span = (
            (0, (1 << bits) - 1, (1 << bits) - 1) if self.full_range else (16 * unit, 219 * unit, 224 * unit)
        )
        if self.matrix in (None, "gbr"):
            zero, span, mix = np.full(3, black), np.full(3, luma_span), np.eye(3)[[2, 0, 1] if self.matrix else ...]
        else:
            zero = np.array([black, 128 * unit, 128 * unit])
            span, mix = np.array([luma_span, chroma_span, chroma_span]), self._ycbcr_to_rgb()
        return np.column_stack([mix * stored_max / span, mix @ (-zero / span)])

    def to_srgb_primaries(self) -> Array:
        if isinstance(self.primaries, str):
            return to_srgb_matrix(*PRIMARIES[self.primaries])
        return np.array(self.primaries)

    def _ycbcr_to_rgb(self) -> Array:
        if self.matrix == "ycgco":
            return np.array([[1.0, -1, 1], [1, 1, 0], [1, -1, -1]])
        if self.matrix == "ictcp":
            return np.linalg.inv(np.array(_ICTCP[str(self.transfer)]) / 4096)
        if self.matrix == "bt2020-cl":
            return np.eye(3)
        if self.matrix in _LUMA_WEIGHTS:
            red, blue = _LUMA_WEIGHTS[self.matrix]
        else:
            red, _, blue = colorimetry.rgb_to_xyz_matrix(*PRIMARIES[str(self.matrix)])[1]
        luma = np.array([red, 1 - red - blue, blue])
        return np.linalg.inv([luma, ([0, 0, 1] - luma) / (2 - 2 * blue), ([1, 0, 0] - luma) / (2 - 2 * red)])


def to_srgb_matrix(primaries: Sequence[colorimetry.Chromaticity], white: colorimetry.Chromaticity) -> Array:
    return colorimetry.xyz_to_srgb_matrix(white) @ colorimetry.rgb_to_xyz_matrix(primaries, white)


def as_matrix3(matrix: Array) -> Matrix3:
    return tuple(map(tuple, matrix.tolist()))
