"""From a photograph of one lit zone to a display profile with that backlight."""

from pathlib import Path

import yaml

from fieldlight import colorimetry
from fieldlight.arrays import Size
from fieldlight.display.profile import Display
from fieldlight.display.spread import SPREAD_KEYS
from fieldlight.display.spread_fit import SpreadFit, fit_spread
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import linear_light, upload_picture
from fieldlight.media.inputs import open_source, read_pictures
from fieldlight.media.source import InputOptions
from fieldlight.settings.options import plain


def fit_photograph(path: Path, reading: InputOptions, zones: Size) -> SpreadFit:
    (picture,) = read_pictures(open_source(path, reading), frames=1)
    with headless_gpu() as gpu:
        light = linear_light(gpu, upload_picture(gpu, picture))
    try:
        return fit_spread(light @ colorimetry.LUMINANCE, zones)
    except FieldlightError as error:
        raise FieldlightError(f"{path}: {error}") from error


def profile_with(display: Display, zones: Size, fit: SpreadFit) -> str:
    """The display's whole profile as YAML, with the measured backlight in place of its own."""
    profile = {key: value for key, value in plain(display.profile).items() if key != "name" and value is not None}
    kept = {key: value for key, value in profile.get("backlight", {}).items() if key not in SPREAD_KEYS}
    profile["backlight"] = kept | {"zones": str(zones), "spread": fit.table}
    profile["assumed"] = [key for key in profile["assumed"] if not key.startswith("backlight.spread")]
    heading = f"# The spread is from a photograph, which it matches within {fit.rms_error:.2%} of the peak, RMS.\n"
    return heading + yaml.safe_dump(profile, sort_keys=False, default_flow_style=None, width=110)
