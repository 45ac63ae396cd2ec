"""From a photograph or a meter's readings of one lit zone to a display profile with that backlight."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from fieldlight import colorimetry
from fieldlight.arrays import Size
from fieldlight.display.description import unmeasured
from fieldlight.display.profile import FORMAT_VERSION, Display, display_from
from fieldlight.display.spread import SPREAD_KEYS
from fieldlight.display.spread_fit import SpreadFit, fit_spread
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import linear_light, upload_picture
from fieldlight.media.inputs import open_source, read_pictures
from fieldlight.media.source import InputOptions
from fieldlight.settings.document import node_from
from fieldlight.settings.options import plain


def fit_photograph(path: Path, reading: InputOptions, zones: Size) -> tuple[SpreadFit, str]:
    """The fit, and the transfer that turned the photograph's values into light."""
    (picture,) = read_pictures(open_source(path, reading), frames=1)
    with headless_gpu() as gpu:
        light = linear_light(gpu, upload_picture(gpu, picture))
    try:
        fit = fit_spread(light @ colorimetry.LUMINANCE, zones)
    except FieldlightError as error:
        raise FieldlightError(f"{path}: {error}") from error
    transfer = picture.coding.transfer
    if transfer == "srgb" and picture.coding.bits > 8 and not reading.transfer:
        warning = (
            "it is read as sRGB, but a photograph of more than 8 bits is often linear, and the spread is then far too "
            "narrow. Pass --input-transfer linear if it is, or --input-transfer srgb if it isn't"
        )
        fit = replace(fit, warnings=(*fit.warnings, warning))
    return fit, "sRGB" if transfer == "srgb" else transfer if isinstance(transfer, str) else f"gamma {transfer:.3g}"


def stated_pitch_mm(display: Display, zones: Size) -> float | None:
    """The side of a square with a zone's area. None unless the display's own file gives its size."""
    if display.stated is None or unmeasured(display, ["diagonal_inches"]):
        return None
    panel: Size = display.profile["resolution"]
    return 1000 * display.diagonal_m / math.hypot(*panel) * math.sqrt(panel.area / zones.area)


def profile_with(display: Display, zones: Size, fit: SpreadFit, origin: str) -> str:
    """The display's profile as YAML, with the measured backlight in place of its own."""
    defaults = display_from(node_from({"format_version": FORMAT_VERSION}, "the defaults")).profile
    profile = _given(plain(display.profile), plain(defaults), {"format_version", "assumed", *(display.stated or ())})
    profile.pop("name", None)
    kept = {key: value for key, value in profile.get("backlight", {}).items() if key not in SPREAD_KEYS}
    profile["backlight"] = kept | {"zones": str(zones), "spread": fit.table}
    profile["assumed"] = [key for key in profile["assumed"] if not key.startswith("backlight.spread")]
    heading = f"# The spread is from {origin}. Its error is {fit.rms_error:.2%} of the peak, RMS.\n"
    return heading + yaml.safe_dump(profile, sort_keys=False, default_flow_style=None, width=110)


def _given(values: dict[str, Any], defaults: dict[str, Any], stated: set[str], prefix: str = "") -> dict[str, Any]:
    """Without the defaults that nobody stated, which would pass for measurements if they were written out."""
    given = {}
    for key, value in values.items():
        if isinstance(value, dict) and isinstance(defaults.get(key), dict):
            if inner := _given(value, defaults[key], stated, f"{prefix}{key}."):
                given[key] = inner
        elif value is not None and (value != defaults.get(key) or prefix + key in stated):
            given[key] = value
    return given
