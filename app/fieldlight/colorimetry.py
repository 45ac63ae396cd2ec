"""CIE colorimetry in float64, for matrices and single colours. Pictures go through shaders/gpu/colour.glsl."""

from collections.abc import Sequence

import numpy as np

from fieldlight.arrays import Array

Chromaticity = Sequence[float]

D65 = (0.3127, 0.3290)
SRGB_PRIMARIES = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


def xy_to_xyz(xy: Chromaticity) -> Array:
    """The tristimulus values of a chromaticity, at Y = 1."""
    x, y = xy
    return np.array([x / y, 1.0, (1 - x - y) / y])


def rgb_to_xyz_matrix(primaries: Sequence[Chromaticity], white: Chromaticity) -> Array:
    """The normalised primary matrix of SMPTE RP 177: (1, 1, 1) gives `white` at Y = 1."""
    columns = np.stack([xy_to_xyz(primary) for primary in primaries], axis=1)
    return columns * np.linalg.solve(columns, xy_to_xyz(white))


SRGB_TO_XYZ = rgb_to_xyz_matrix(SRGB_PRIMARIES, D65)
LUMINANCE = SRGB_TO_XYZ[1]


def xyz_to_srgb_matrix(white: Chromaticity) -> Array:
    """XYZ to linear sRGB for an eye adapted to `white` (Bradford), which so becomes (1, 1, 1)."""
    gains = (_BRADFORD @ xy_to_xyz(D65)) / (_BRADFORD @ xy_to_xyz(white))
    return np.linalg.solve(SRGB_TO_XYZ, np.linalg.solve(_BRADFORD, gains[:, None] * _BRADFORD))


def srgb_decode(code: Array) -> Array:
    """sRGB codes in 0..1 to linear light (IEC 61966-2-1)."""
    return np.where(code <= 0.04045, code / 12.92, ((np.maximum(code, 0) + 0.055) / 1.055) ** 2.4)


def srgb_encode(light: Array) -> Array:
    """The inverse of `srgb_decode`."""
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * np.maximum(light, 0) ** (1 / 2.4) - 0.055)


def xyz_to_lab(xyz: Array, white: Array) -> Array:
    """(..., 3) tristimulus values to CIELAB, with L* in 0..100."""
    ratio = xyz / white
    f = np.where(ratio > 216 / 24389, np.cbrt(ratio), (24389 / 27 * ratio + 16) / 116)
    fx, fy, fz = np.moveaxis(f, -1, 0)
    return np.stack([116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz)], axis=-1)


def ciede2000(first: Array, second: Array) -> Array:
    """The colour difference of two (..., 3) CIELAB arrays, after Sharma, Wu and Dalal (2005)."""

    def chroma_weight(chroma: Array) -> Array:
        return np.sqrt(chroma**7 / (chroma**7 + 25.0**7))

    lightness, a, b = np.moveaxis(np.stack(np.broadcast_arrays(first, second)), -1, 0)
    a = a * (1.5 - 0.5 * chroma_weight(np.hypot(a, b).mean(axis=0)))
    chroma, hue = np.hypot(a, b), np.degrees(np.arctan2(b, a)) % 360
    turn = hue[1] - hue[0]
    turn = np.where(abs(turn) > 180, turn - np.sign(turn) * 360, turn)
    mean_hue, mean_chroma = (hue[0] + turn / 2) % 360, chroma.mean(axis=0)
    harmonics = ((-0.17, 1, -30), (0.24, 2, 0), (0.32, 3, 6), (-0.20, 4, -63))
    t = 1 + sum(weight * np.cos(np.radians(k * mean_hue + phase)) for weight, k, phase in harmonics)
    from_grey = (lightness.mean(axis=0) - 50) ** 2
    d_lightness = (lightness[1] - lightness[0]) / (1 + 0.015 * from_grey / np.sqrt(20 + from_grey))
    d_chroma = (chroma[1] - chroma[0]) / (1 + 0.045 * mean_chroma)
    d_hue = 2 * np.sqrt(chroma.prod(axis=0)) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * mean_chroma * t)
    rotation = -2 * chroma_weight(mean_chroma) * np.sin(np.pi / 3 * np.exp(-(((mean_hue - 275) / 25) ** 2)))
    return np.sqrt(d_lightness**2 + d_chroma**2 + d_hue**2 + rotation * d_chroma * d_hue)
