"""A display's tone curve and backlight as shader inputs."""

import weakref
from typing import Any

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.display.profile import Display
from fieldlight.display.spread import Spread, pixel_spreader
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.inputs import Inputs

_INVERSE_ENTRIES = 4096
# Shaders interpolate the spread light linearly. At 12 samples a zone that is within 0.2% of full level.
_SAMPLES_PER_ZONE = 12
_FEWEST_PER_ZONE = 8
_USUAL_MOST_SAMPLES = 288
_COARSE_PER_ZONE = 6
# Under zones this wide, the light along a span of four pixels is a straight line to within 0.07%.
_SMOOTH_ZONE_PIXELS = 40

_curves: weakref.WeakKeyDictionary[Display, dict[Gpu, Inputs]] = weakref.WeakKeyDictionary()


def curve_inputs(gpu: Gpu, display: Display) -> Inputs:
    """For panel.glsl."""
    by_gpu = _curves.setdefault(display, {})
    if gpu not in by_gpu:
        curve = display.curve
        uniforms: dict[str, Any] = {"panel_gamma": curve.gamma}
        kind = "SRGB" if curve.gamma is None else "GAMMA"
        if curve.table is not None:
            kind = "TABLE"
            codes = np.linspace(0, 1, display.top_code + 1)
            forward = np.stack([curve.transmittance(codes, channel) for channel in range(3)], axis=1)
            inverse = curve.inverse_table(np.linspace(0, 1, _INVERSE_ENTRIES) ** 2)
            for name, table in (("curve_table", forward), ("inverse_table", inverse)):
                uniforms[name] = gpu.images.upload(table[None].astype(np.float32), smooth=True)
        by_gpu[gpu] = Inputs(uniforms, {"CURVE": f"CURVE_{kind}", "TOP_CODE": display.top_code})
    return by_gpu[gpu]


def zone_inputs(gpu: Gpu, name: str, values: Array, spread: Spread, picture: Size, is_coarse: bool = False) -> Inputs:
    """For zones.glsl: (layers, rows, columns, 4) zone values, spread over the picture."""
    layers, rows, columns, _ = values.shape
    zones, pixels = Size(columns, rows), np.array(picture)
    defines: dict[str, int] = {"ZONED": zones.area > 1, f"{name.upper()}_LAYERS": layers}
    is_smooth = spread.overlaps and spread.width * picture.width / columns >= _SMOOTH_ZONE_PIXELS
    defines["ZONES_ARE_SMOOTH"] = is_smooth and zones.area > 1
    defines["ZONES_HOLD_SPANS"] = not spread.overlaps and picture.width % (4 * columns) == 0
    defines["ZONES_OVERLAP"] = spread.overlaps and zones.area > 1
    if zones.area == 1:
        return Inputs({name: values[:, 0, 0]}, {**defines})
    uniforms: dict[str, Any] = {"zone_count": zones, "zoned_size": picture}
    if spread.overlaps:
        samples = Size(*(_samples(z, p, is_coarse) for z, p in zip(zones, picture, strict=True)))
        values = pixel_spreader(spread, zones, picture, samples, is_coarse and samples != picture)(values)
        count = np.array(samples)
        scale = (count - 1) / np.maximum(pixels - 1, 1) / count
        uniforms = {"zone_placement": np.array([*scale, *(0.5 / count - 0.5 * scale)])}
    image = gpu.images.upload(values.astype(np.float32, copy=False), smooth=spread.overlaps)
    return Inputs({name: image, **uniforms}, {**defines})


def _samples(zones: int, pixels: int, is_coarse: bool) -> int:
    wanted = min(zones * _SAMPLES_PER_ZONE, max(_USUAL_MOST_SAMPLES, zones * _FEWEST_PER_ZONE))
    if is_coarse:
        wanted = zones * _COARSE_PER_ZONE
    elif pixels <= _USUAL_MOST_SAMPLES:
        wanted = pixels
    return 1 if zones == 1 else min(wanted, pixels)
