"""The maths in plain float64, with colour-science for the colorimetry. Nothing here imports fieldlight."""

import warnings

import numpy as np
from scipy import ndimage

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import colour

SRGB = colour.RGB_COLOURSPACES["sRGB"]
TO_XYZ = colour.normalised_primary_matrix(SRGB.primaries, SRGB.whitepoint)
SPREADS = {
    "gaussian": lambda r: np.exp(-(r**2)),
    "lorentz": lambda r: 1 / (1 + (r / 1.2) ** 2) ** 2,
    "power": lambda r: 1 / (1 + (r / 1.5) ** 2.2) ** 3,
}


def linear(codes, top=255):
    return colour.models.eotf_sRGB(np.asarray(codes) / top)


def codes(transmittance, top=255):
    return np.round(colour.models.eotf_inverse_sRGB(np.clip(transmittance, 0, 1)) * top)


def spread(backlight, height, width, kind="block"):
    """(n, rows, columns, 4) levels to (n, h, w, 4), by summing over every zone."""
    _, rows, columns, _ = backlight.shape
    y, x = (np.arange(height) + 0.5) * rows / height, (np.arange(width) + 0.5) * columns / width
    if kind == "block":
        return backlight.astype(float)[:, y.astype(int)][:, :, x.astype(int)]
    down, across = y[:, None] - np.arange(rows) - 0.5, x[:, None] - np.arange(columns) - 0.5
    weights = SPREADS.get(kind, kind)(np.hypot(down[:, None, :, None], across[None, :, None, :]))
    return np.einsum("yxrc,nrcl->nyxl", weights / weights.sum(axis=(2, 3), keepdims=True), backlight, optimize=True)


def ideal_light(levels):
    return levels[..., :3] + levels[..., 3:]


def peel(target, backlight, names, threshold=1.0):
    """Transmittances (n, h, w) for a linear target and each field's (n, h, w, 3) light."""
    result, remainder = np.zeros(backlight.shape[:3]), target.copy()
    primaries = [index for index, name in enumerate(names) if name in ("R", "G", "B")]
    with np.errstate(divide="ignore", invalid="ignore"):
        for index, light in enumerate(backlight):
            if index not in primaries:
                fits = np.where(light > 0, remainder / light, np.inf).min(axis=-1)
                taken = np.minimum(np.minimum(fits, 1), threshold / light.max(axis=-1))
                result[index] = np.where(light.any(axis=-1), taken, 0)
                remainder = np.maximum(remainder - result[index][..., None] * light, 0)
        shares = np.nan_to_num(remainder / backlight[primaries].sum(axis=0), posinf=0)
    for index in primaries:
        result[index] = (shares * (backlight[index] > 0)).sum(axis=-1)
    return result


def lab(rgb):
    return colour.XYZ_to_Lab(rgb @ TO_XYZ.T, SRGB.whitepoint)


def delta_e(first, second):
    return colour.delta_E(lab(first), lab(second), "CIE 2000")


def luv_distance(first, second):
    luv = [np.nan_to_num(colour.XYZ_to_Luv(rgb @ TO_XYZ.T, SRGB.whitepoint)) for rgb in (first, second)]
    return np.linalg.norm(luv[0] - luv[1], axis=-1)


def retina(light, speed=24, angle=0):
    luminances = (light @ TO_XYZ[1]).sum(axis=(1, 2))
    anchor = np.flatnonzero(luminances >= 0.999 * luminances.max())[0]
    way = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle)), 0])
    moves = (speed * (index - anchor) / len(light) * way for index in range(len(light)))
    return sum(
        ndimage.shift(field, move, float, order=1, mode="nearest") for field, move in zip(light, moves, strict=True)
    )


def smeared_retina(light, duty, speed=24, angle=0, instants=100):
    """The mean of the retinal images of many instants while the fields are lit."""
    luminances = (light @ TO_XYZ[1]).sum(axis=(1, 2))
    anchor = np.flatnonzero(luminances >= 0.999 * luminances.max())[0]
    step = speed / len(light) * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle)), 0])
    return sum(
        ndimage.shift(field, (index - anchor + duty * instant) * step, float, order=1, mode="nearest") / instants
        for index, field in enumerate(light)
        for instant in (np.arange(instants) + 0.5) / instants - 0.5
    )


def flicker_sensitivity(hertz, luminance, degrees):
    """elaTCSF, summed over a grid on the whole screen."""
    x, y = ((np.arange(100) - 49.5) / 100 * side for side in degrees)
    e, tau = np.hypot(x, y[:, None]), 0.00292069
    g = ((hertz + 2) / (1 + 0.0341811 * e) - 2) / (0.6678 + 0.222269 * np.log10(luminance))
    t = 154.133 * abs((1 + 2j * np.pi * g * tau) ** -15 - 0.721095 * (1 + 2j * np.pi * g * 2.12547 * tau) ** -16)
    s = 10 ** (-0.0330933 * e) * 1.76801 * (1 + 1.62402 / luminance) ** -0.533781 * t
    return ((s**3.80022).mean() * np.prod(degrees) / 6.52801) ** (1 / 3.80022)
