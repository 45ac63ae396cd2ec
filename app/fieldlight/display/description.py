"""A display in words, for the reader of a result that rests on it."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from fieldlight.display.profile import Display
from fieldlight.settings.document import normal_key

# The display's file lists the value under `assumed`, or else leaves it out.
ASSUMED, DEFAULT = "assumed", "default"
_FILTERS = {"none": "none", "optional": "only for filter methods", "fitted": "fitted"}


class Fact(NamedTuple):
    words: str
    value: str
    mark: str  # ASSUMED, DEFAULT or empty


def described(display: Display, set_keys: Collection[str] = ()) -> list[Fact]:
    """What the user has set, by `set_keys`, is no longer an assumption."""
    profile, timing = display.profile, display.timing
    leds = {name: led["xy"] for name, led in profile["leds"].items() if led}
    facts = [
        ("diagonal_inches", "Diagonal", f"{profile['diagonal_inches']:g} inches"),
        ("resolution", "Resolution", f"{profile['resolution']} pixels"),
        ("viewing_distance_m", "Viewing distance", f"{display.viewing_distance_m:.3g} m"),
        ("luminance", "Luminance of white", f"{display.luminance:g} cd/m²"),
        ("white", "White, CIE xy", _xy(profile["white"])),
        *((f"leds.{name}.xy", f"{name.upper()} LED, CIE xy", _xy(xy)) for name, xy in leds.items()),
        ("filters", "Colour filters", _FILTERS[profile["filters"]]),
        ("tone_curve", "Tone curve", _curve(profile["tone_curve"])),
        ("lc_bits", "LC depth", f"{profile['lc_bits']} bits"),
        ("led_bits", "LED depth", f"{profile['led_bits']} bits"),
        (_leakage_keys(display), "Leakage when closed", _leakage(display)),
        ("backlight.zones", "Zones", str(display.zones or "not given, so each method has its own")),
        ("timing.frame_rate", "Cycle rate", f"{timing.frame_rate:g} Hz"),
        ("timing.flash_ms", "Flash", f"{timing.flash_ms:g} ms at most"),
        ("timing.response_ms", "LC response", f"{timing.response_ms:g} ms"),
    ]
    return [
        Fact(words, value, next(iter(unmeasured(display, keys.split(), set_keys)), "")) for keys, words, value in facts
    ]


def unmeasured(display: Display, keys: Collection[str], set_keys: Collection[str] = ()) -> dict[str, list[str]]:
    """Which of those keys are ASSUMED and which DEFAULT. A section that is so throughout is named alone."""
    marks = {key: _mark(display, key, set_keys) for key in _value_keys(display.profile) if _overlaps(key, keys)}
    found = {mark: _shortest(marks, mark) for mark in (ASSUMED, DEFAULT)}
    return {mark: names for mark, names in found.items() if names}


def _mark(display: Display, key: str, set_keys: Collection[str]) -> str:
    if _overlaps(key, set_keys):
        return ""
    if _overlaps(key, display.profile["assumed"]):
        return ASSUMED
    return "" if display.stated is None or _overlaps(key, display.stated) else DEFAULT


def _shortest(marks: Mapping[str, str], mark: str) -> list[str]:
    def name(key: str) -> str:
        section = key.partition(".")[0]
        return section if all(marks[each] == mark for each in marks if _overlaps(each, [section])) else key

    return list(dict.fromkeys(name(key) for key in marks if marks[key] == mark))


def _value_keys(values: Mapping[str, Any]) -> Iterator[str]:
    """Dotted. A tone curve is one value, however it is given."""
    for key, value in values.items():
        if isinstance(value, dict) and key != "tone_curve":
            yield from (f"{key}.{inner}" for inner in _value_keys(value))
        else:
            yield key


def _overlaps(key: str, others: Collection[str]) -> bool:
    """Whether it is one of them, holds one or lies within one."""
    ours = f"{key}."
    return any(ours.startswith(theirs) or theirs.startswith(ours) for theirs in (f"{normal_key(k)}." for k in others))


def _leakage_keys(display: Display) -> str:
    """An LED's own leakage replaces the display's."""
    leds = {name: led for name, led in display.profile["leds"].items() if led}
    return " ".join("leakage" if led["leakage"] is None else f"leds.{name}.leakage" for name, led in leds.items())


def _leakage(display: Display) -> str:
    leak = display.optics.leaked[1, 1]
    return f"{100 * leak:.3g}%, a contrast of {1 / leak:.0f}:1" if leak else "none"


def _xy(xy: Any) -> str:
    return f"({xy[0]:.3f}, {xy[1]:.3f})"


def _curve(setting: Any) -> str:
    if isinstance(setting, str):
        return "sRGB" if setting == "srgb" else setting
    return f"gamma {setting['gamma']:.3g}" if setting.get("gamma") else "a table"
