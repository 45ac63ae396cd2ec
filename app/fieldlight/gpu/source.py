"""A picture on the GPU, with the inputs that source.glsl needs to read it as linear light."""

from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakValueDictionary

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.media.colour.coding import Coding
from fieldlight.media.picture import UPRIGHT, Orientation, Picture, paired_width

_GAMMAS = {"bt1886": 2.4, "gamma2.2": 2.2, "gamma2.8": 2.8, "linear": 1.0}


@dataclass(frozen=True, eq=False)
class GpuPicture:
    picture: Picture
    size: Size
    inputs: Inputs


_uploaded: WeakValueDictionary[tuple[Gpu, Picture], GpuPicture] = WeakValueDictionary()


def upload_picture(gpu: Gpu, picture: Picture) -> GpuPicture:
    """Once, for as long as anything holds the result."""
    if found := _uploaded.get((gpu, picture)):
        return found
    gpu.check_fits(picture.size)
    is_planar = picture.main.shape[2] == 1
    planes = {"source_main": gpu.images.upload(as_spans(picture.main[..., 0]) if is_planar else picture.main)}
    if picture.chroma is not None:
        planes["source_chroma"] = gpu.images.upload(picture.chroma, smooth=True)
    if picture.alpha is not None:
        planes["source_alpha"] = gpu.images.upload(picture.alpha)
    layout = {"SOURCE_CHANNELS": picture.main.shape[2], "SOURCE_ALPHA_PLANE": picture.alpha is not None}
    tags = _tag_inputs(picture.coding, picture.orientation, picture.stored_size)
    _uploaded[gpu, picture] = made = GpuPicture(picture, picture.size, tags | Inputs(dict(planes), dict(layout)))
    return made


def srgb_codes(gpu: Gpu, picture: GpuPicture) -> Array:
    """The target as (h, w, 3) uint8 sRGB."""
    image = gpu.draw(
        "gpu/target", picture.inputs | Inputs({}, {"AS_CODES": True}), gpu.images.target(picture.size, np.uint8)
    )
    return Download(gpu, image, lambda pixels: np.ascontiguousarray(pixels[..., :3])).result()


def linear_light(gpu: Gpu, picture: GpuPicture) -> Array:
    """The target as (h, w, 3) float32 linear sRGB."""
    image = gpu.draw("gpu/target", picture.inputs | Inputs({}, {"AS_CODES": False}), gpu.images.target(picture.size))
    return Download(gpu, image, lambda pixels: np.ascontiguousarray(pixels[..., :3])).result()


def as_spans(plane: Array) -> Array:
    """(h, w) as (h, spans, 4), with the last pixel repeated to fill the last span."""
    spare = -plane.shape[1] % 4
    return (np.pad(plane, ((0, 0), (0, spare)), "edge") if spare else plane).reshape(len(plane), -1, 4)


@lru_cache(maxsize=16)
def _tag_inputs(coding: Coding, orientation: Orientation, stored: Size) -> Inputs:
    (across, down), upright = coding.chroma_step, orientation.turn(stored)
    texels, rows = paired_width(-(-stored.width // across)), -(-stored.height // down)
    gamma = _GAMMAS.get(coding.transfer) if isinstance(coding.transfer, str) else coding.transfer
    uniforms = {
        "chroma_placement": (1 / texels, 1 / down / rows, (0.5 - coding.chroma_site[1] / down) / rows),
        "source_last": (upright.width - 1, upright.height - 1),
        "alpha_scale": 65535 / ((1 << coding.bits) - 1) if 8 < coding.bits <= 16 else 1.0,
        "upright_to_stored": _upright_to_stored(orientation, upright),
        "source_gamma": gamma or 1.0,
        "source_to_srgb": coding.to_srgb_primaries(),
        "peak_nits": coding.peak_nits,
    }
    matrix = ", ".join(f"{value:.9f}" for value in coding.samples_to_rgb().T.ravel())
    transfer = "GAMMA" if gamma else str(coding.transfer).upper()
    defines: dict[str, int | str] = {
        "CHROMA_STEP": across,
        "CHROMA_SITE": f"{min(max(coding.chroma_site[0], 0), across - 1):.2f}",
        "SOURCE_YCBCR": coding.matrix is not None,
        "SOURCE_TURNED": orientation != UPRIGHT,
        "SOURCE_WIDE": coding.primaries != "bt709",
        "SOURCE_CLIPS_GAMUT": coding.clips_gamut,
        "SOURCE_ICTCP": coding.matrix == "ictcp",
        "SOURCE_CONSTANT_LUMINANCE": coding.matrix == "bt2020-cl",
        "SOURCE_8_BIT": coding.is_plain_srgb,
    }
    return Inputs(uniforms, {**defines, "SAMPLES_TO_RGB": matrix, "SOURCE_TRANSFER": f"TRANSFER_{transfer}"})


def _upright_to_stored(orientation: Orientation, upright: Size) -> Array:
    rows = [
        [-1, 0, upright.width - 1] if orientation.flip_x else [1, 0, 0],
        [0, -1, upright.height - 1] if orientation.flip_y else [0, 1, 0],
    ]
    return np.array(rows[::-1] if orientation.transpose else rows, float)
