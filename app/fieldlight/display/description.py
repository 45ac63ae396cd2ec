"""A display in words, for the reader of a result that rests on it."""

from collections.abc import Collection
from typing import Any, NamedTuple

from fieldlight.display.profile import Display

_FILTERS = {"none": "none", "optional": "only for filter methods", "fitted": "fitted"}


class Fact(NamedTuple):
    words: str
    value: str
    is_assumed: bool


def described(display: Display, set_keys: Collection[str] = ()) -> list[Fact]:
    """What the user has set, by `set_keys`, is no longer an assumption."""
    profile, timing = display.profile, display.timing
    leds = [f"{name.upper()} {_xy(led['xy'])}" for name, led in profile["leds"].items() if led]
    facts = [
        ("diagonal_inches", "Diagonal", f"{profile['diagonal_inches']:g} inches"),
        ("resolution", "Resolution", f"{profile['resolution']} pixels"),
        ("viewing_distance_m", "Viewing distance", f"{display.viewing_distance_m:.3g} m"),
        ("luminance", "Luminance of white", f"{display.luminance:g} cd/m²"),
        ("white", "White, CIE xy", _xy(profile["white"])),
        ("leds", "LEDs, CIE xy", ", ".join(leds)),
        ("filters", "Colour filters", _FILTERS[profile["filters"]]),
        ("tone_curve", "Tone curve", _curve(profile["tone_curve"])),
        ("lc_bits", "LC depth", f"{profile['lc_bits']} bits"),
        ("led_bits", "LED depth", f"{profile['led_bits']} bits"),
        ("leakage", "Leakage when closed", f"{100 * profile['leakage']:.3g}%"),
        ("backlight.zones", "Zones", str(display.zones or "as many as each method asks for")),
        ("timing.frame_rate", "Cycle rate", f"{timing.frame_rate:g} Hz"),
        ("timing.flash_ms", "Flash", f"{timing.flash_ms:g} ms at most"),
        ("timing.response_ms", "LC response", f"{timing.response_ms:g} ms"),
    ]
    return [
        Fact(words, value, key not in set_keys and bool(assumed_within(display, [key]))) for key, words, value in facts
    ]


def assumed_within(display: Display, keys: Collection[str]) -> list[str]:
    """The assumed values that those keys hold, or are part of."""
    assumed = display.profile["assumed"]
    return [each for each in assumed if any(_is_within(key, each) or _is_within(each, key) for key in keys)]


def _is_within(key: str, section: str) -> bool:
    return f"{key}.".casefold().startswith(f"{section}.".casefold())


def _xy(xy: Any) -> str:
    return f"({xy[0]:.3f}, {xy[1]:.3f})"


def _curve(setting: Any) -> str:
    if isinstance(setting, str):
        return "sRGB" if setting == "srgb" else setting
    return f"gamma {setting['gamma']:.3g}" if setting.get("gamma") else "a table"
