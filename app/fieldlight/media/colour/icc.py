"""ICC profiles, through littleCMS. Most are one curve and a matrix, and those are left to the shader."""

import io
import struct
from dataclasses import replace
from itertools import product

import numpy as np
from PIL import Image, ImageCms

from fieldlight import colorimetry
from fieldlight.arrays import Array
from fieldlight.media.colour.coding import Coding, Matrix3, as_matrix3
from fieldlight.media.colour.tags import UNSPECIFIED
from fieldlight.media.picture import Picture

_MODES = {"RGB": "RGB", "GRAY": "L", "CMYK": "CMYK"}
_LEVELS = np.arange(256, dtype=np.uint8)
_GREYS = np.repeat(_LEVELS[:, None], 3, axis=1)
_COLOURS = np.concatenate([_GREYS, np.array(list(product(range(0, 256, 17), repeat=3)), np.uint8)])
# A shortcut must match littleCMS to so many codes or, where a dark channel makes codes touchy, to so much light.
_SAME_CODE, _SAME_LIGHT = 1.1, 0.002


class BrokenProfile(ValueError):
    pass


class Profile:
    """`transfer` and `primaries` say the same as the profile. Each is None where only `apply` can."""

    def __init__(self, data: bytes) -> None:
        srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
        try:
            source = ImageCms.ImageCmsProfile(io.BytesIO(data))
            self.space = source.profile.xcolor_space.strip()
            if self.space not in _MODES:
                raise BrokenProfile(f"it is for {self.space} pictures")
            self._transform = ImageCms.buildTransform(source, srgb, _MODES[self.space], "RGB")
        except (ImageCms.PyCMSError, OSError, UnicodeDecodeError) as error:
            raise BrokenProfile(str(error)) from error
        self._data, self._srgb = data, srgb.tobytes()
        self.code_points = _code_points(data)
        self.transfer: str | float | None = None
        self.primaries: str | Matrix3 | None = "bt709" if self.space == "GRAY" else None
        if self.space == "RGB":
            self.primaries = _colorants_in_srgb(source, srgb)
        if self.primaries is not None:
            self._find_shortcut(self.primaries)

    def apply(self, picture: Picture) -> Picture:
        """The picture as sRGB. YCbCr must have chroma for every pixel."""
        samples, alpha = _full_range_rgb(picture)
        converted = self.to_srgb(samples)
        main = converted if alpha is None else np.concatenate([converted, alpha], axis=2)
        return replace(picture, main=main, coding=Coding(bits=8 * main.itemsize), chroma=None, alpha=None)

    def to_srgb(self, samples: Array) -> Array:
        """Grey, RGB or inks as sRGB at the same depth, 8 or 16 bits."""
        if self.space != "GRAY":
            return self._convert(samples)
        every_grey = np.arange(np.iinfo(samples.dtype).max + 1).astype(samples.dtype)
        return self._convert(every_grey[None, :, None])[0][samples[..., 0]]

    def _convert(self, codes: Array) -> Array:
        if codes.itemsize == 1:
            image = Image.frombytes(_MODES[self.space], codes.shape[1::-1], codes.tobytes())
            return np.array(self._transform.apply(image))
        # Pillow's littleCMS stops at 8 bits. Optimising would put a coarse table in place of the curves.
        import imagecodecs

        return imagecodecs.cms_transform(
            np.ascontiguousarray(codes[..., 0] if self.space == "GRAY" else codes),
            self._data,
            self._srgb,
            colorspace=self.space.lower(),
            outcolorspace="rgb",
            flags=imagecodecs.CMS.FLAGS.NOOPTIMIZE,
        )

    def _find_shortcut(self, primaries: str | Matrix3) -> None:
        """Try the plain readings on a grid of colours: what a profile's tags claim may differ from what it does."""
        colours = _GREYS if self.space == "GRAY" else _COLOURS
        wanted = self.to_srgb(colours[None])[0].astype(float)
        wanted_light = colorimetry.srgb_decode(wanted / 255)
        code_of_light = colorimetry.srgb_decode(_LEVELS / 255), _LEVELS
        gamma = _fitted_gamma(wanted_light[:256, 1])
        transfers: tuple[str | float, ...] = ("srgb", gamma)
        for candidate, transfer in product(("bt709", primaries), transfers):
            light = colorimetry.srgb_decode(colours / 255) if transfer == "srgb" else (colours / 255) ** gamma
            light = (light @ Coding(primaries=candidate).to_srgb_primaries().T).clip(0, 1)
            is_near = abs(np.interp(light, *code_of_light) - wanted) <= _SAME_CODE
            is_touchy = abs(light - wanted_light) <= _SAME_LIGHT * wanted_light.max(axis=1, keepdims=True)
            if (is_near | is_touchy).all():
                self.primaries, self.transfer = candidate, transfer
                return


def _fitted_gamma(grey_light: Array) -> float:
    middle = (grey_light > 0.02) & (grey_light < 0.9) & (_LEVELS > 0) & (_LEVELS < 255)
    if not middle.any():
        return 1.0
    log_code, weight = np.log(_LEVELS[middle] / 255), grey_light[middle]
    return round(float((weight * log_code) @ np.log(grey_light[middle]) / ((weight * log_code) @ log_code)), 2)


def _colorants_in_srgb(source: ImageCms.ImageCmsProfile, srgb: ImageCms.ImageCmsProfile) -> Matrix3 | None:
    def to_xyz(profile: ImageCms.ImageCmsProfile) -> Array:
        colorants = profile.profile.red_colorant, profile.profile.green_colorant, profile.profile.blue_colorant
        return np.array([colorant[0] for colorant in colorants if colorant]).T

    colorants = to_xyz(source)
    return as_matrix3(np.linalg.solve(to_xyz(srgb), colorants)) if colorants.shape == (3, 3) else None


def _code_points(data: bytes) -> tuple[int, int]:
    """The primaries and transfer of the `cicp` tag, which is how a profile says PQ or HLG."""
    table = data[132 : 132 + 12 * int.from_bytes(data[128:132])]
    for name, start, _ in struct.iter_unpack(">4sII", table[: len(table) // 12 * 12]):
        if name == b"cicp" and start + 12 <= len(data):
            return data[start + 8], data[start + 9]
    return UNSPECIFIED, UNSPECIFIED


def _full_range_rgb(picture: Picture) -> tuple[Array, Array | None]:
    """R'G'B' and alpha, filling 8 or 16 bits."""
    main, coding = picture.main, picture.coding
    alpha = main[..., 3:] if main.shape[2] == 4 else picture.alpha
    if picture.chroma is None:
        samples = np.broadcast_to(main[..., :3], (*main.shape[:2], 3))
    else:
        samples = np.concatenate([main, picture.chroma.reshape(len(main), -1, 2)[:, 2 : main.shape[1] + 2]], axis=2)
    if coding.matrix is None and coding.full_range and coding.bits in (8, 16):
        return samples, alpha
    top, to_rgb = np.iinfo(main.dtype).max, coding.samples_to_rgb().astype(np.float32)
    rgb = (samples @ to_rgb[:, :3].T + (to_rgb[:, 3] * top + 0.5)).clip(0, top).astype(main.dtype)
    if alpha is not None:
        alpha = (alpha * (top / ((1 << coding.bits) - 1))).round().clip(0, top).astype(main.dtype)
    return rgb, alpha
