"""Why measured patches don't fit the model, in which a colour is the sum of its three channels."""

from itertools import product

import numpy as np
from scipy.optimize import least_squares

from fieldlight import colorimetry
from fieldlight.arrays import Array
from fieldlight.display.measurements import Patches
from fieldlight.wording import counted

# In CIEDE2000. A well-behaved monitor is fitted with a mean under 1.
_FAR_MEAN, _FAR_PATCH = 2.0, 6.0
_ADDITIVE_WITHIN, _NOISY_ADDITIVE_WITHIN, _REPEATS_WITHIN = 0.05, 0.15, 0.05
_MIXTURES = {(1, 1, 1): "white", (1, 1, 0): "yellow", (0, 1, 1): "cyan", (1, 0, 1): "magenta"}
_MOST_NAMED = 3


def not_additive(codes: Array, xyz: Array) -> str | None:
    """Says so if white, or else a mixture of two channels, isn't the sum of its parts. Patches are distinct."""
    if (codes.sum(axis=1) - codes.sum(axis=1).mean()) @ xyz[:, 1] <= 0:
        return None  # The light doesn't rise with the codes, which is another fault.
    luminance = dict(zip(map(tuple, codes / codes.max()), xyz[:, 1], strict=True))
    black, ratios = luminance.get((0, 0, 0), 0), {}
    for mixture in _MIXTURES:
        parts = [tuple(row) for row in np.diag(mixture) if row.any()]
        if all(patch in luminance for patch in (mixture, *parts)):
            total = sum(luminance[part] - black for part in parts)
            ratios[mixture] = (luminance[mixture] - black) / total if total > 0.01 * xyz[:, 1].max() else 1
    is_measured = (1, 1, 1) in ratios
    estimate, noise = _white_ratio_and_noise(codes, xyz[:, 1].clip(0))
    ratios = {(1, 1, 1): estimate} | ratios
    for mixture, ratio in ratios.items():
        if abs(ratio - 1) > np.clip(4 * noise, _ADDITIVE_WITHIN, _NOISY_ADDITIVE_WITHIN):
            channels = " + ".join(name for name, is_on in zip("RGB", mixture, strict=True) if is_on)
            cause = "a white segment or white subpixel" if ratio > 1 else "a power limit or automatic dimming"
            about = "" if is_measured or sum(mixture) < 3 else "about "
            return (
                f"the display isn't additive: its {_MIXTURES[mixture]} is {about}{ratio:.2f} times as bright as "
                f"{channels}, as with {cause}. A profile can't describe that. Measure it in a mode that has this off"
            )
    return None


def _white_ratio_and_noise(codes: Array, luminance: Array) -> tuple[float, float]:
    """From a model with extra white where all three channels are open.

    The ratio is 1 unless that explains most of the error. The noise is the readings' relative scatter about the model.
    """

    def residuals(values: Array, has_extra: bool) -> Array:
        # Each curve is a power whose exponent may drift along it, which is near enough to sRGB's and to an S.
        opened = codes ** (values[3:6] + values[6:9] * codes)
        extra = has_extra * values[10] * values[:3].sum() * opened.min(axis=1)
        return np.sqrt(np.maximum(opened @ values[:3] + values[9] + extra, 1e-9)) - np.sqrt(luminance)

    start = [0.2, 0.7, 0.1, 2.2, 2.2, 2.2, 0, 0, 0, 0.001, 0]
    bounds = [0, 0, 0, 1, 1, 1, -0.9, -0.9, -0.9, 0, -0.9], [3, 3, 3, 5, 5, 5, 2, 2, 2, 1, 9]
    plain, extra = (least_squares(residuals, start, bounds=bounds, args=(each,), max_nfev=20) for each in (False, True))
    is_lit = luminance > 0.05
    noise = 3 * np.median(abs(extra.fun[is_lit]) / np.sqrt(luminance[is_lit]))  # 2 for the root, 1.5 for the median
    return 1 + float(extra.x[10]) if extra.cost < plain.cost / 3 else 1.0, float(noise)


def swapped_columns(primaries: Array) -> str | None:
    """`primaries` are the xy of the channels R, G and B. Such a fit has no error to show that it is wrong."""
    nearest = np.linalg.norm(primaries[:, None] - colorimetry.SRGB_PRIMARIES, axis=2).argmin(axis=1)
    for channel, colour in product(range(3), repeat=2):
        if channel != colour and nearest[channel] == colour and nearest[colour] != colour:
            return (
                f"the channel {'RGB'[channel]} gives {('red', 'green', 'blue')[colour]} light. "
                "Check that each column is under its own heading"
            )
    return None


def far_off(patches: Patches, codes: Array, left_out: Array, seen: Array, known_cause: str | None) -> str | None:
    """`left_out` and `seen` are the errors at the distinct `codes`, of fits without each patch and with it."""
    is_stray = np.minimum(left_out, 2 * seen) > max(_FAR_PATCH, 5 * np.median(left_out))
    if left_out.mean() <= _FAR_MEAN and not is_stray.any():
        return known_cause
    if known_cause:
        cause = known_cause
    elif (drift := _largest_drift(patches)) > _REPEATS_WITHIN:
        cause = (
            f"readings of one patch differ by {drift:.0%}, so the display or the meter drifted. "
            "Let both warm up, turn automatic brightness off, and measure again"
        )
    elif 0 < is_stray.sum() <= max(_MOST_NAMED, len(codes) // 20) and np.median(left_out) < _FAR_MEAN * 0.75:
        worst = codes[np.argsort(-left_out * is_stray)[: min(is_stray.sum(), _MOST_NAMED)]] * patches.full_scale
        strays = counted(int(is_stray.sum()), "patch", "patches")
        named = ", ".join("({:.4g}, {:.4g}, {:.4g})".format(*patch) for patch in worst)
        cause = f"it misses {strays} by far, above all {named}. Measure again there"
    elif seen.mean() < _FAR_MEAN / 2:
        cause = "it matches the patches that it has seen, so there are too few. Measure more levels and mixtures"
    else:
        cause = (
            "the errors are spread over many patches, as with noisy readings, readings beside the wrong codes, or "
            "channels that affect each other. Check the rows, and turn off the display's colour processing"
        )
    return (
        f"the fit is far off, with a mean ΔE00 of {left_out.mean():.1f} and a largest of {left_out.max():.1f}: {cause}"
    )


def _largest_drift(patches: Patches) -> float:
    """Between repeats of a patch, as a share of the most light."""
    group = np.unique(patches.codes, axis=0, return_inverse=True)[1].ravel()
    highest, lowest = np.full(group.max() + 1, -np.inf), np.full(group.max() + 1, np.inf)
    np.maximum.at(highest, group, patches.xyz[:, 1])
    np.minimum.at(lowest, group, patches.xyz[:, 1])
    return float((highest - lowest).max() / highest.max())
