"""Display profiles: YAML files that describe a panel and its backlight."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fieldlight import colorimetry, limits, resources
from fieldlight.arrays import Size
from fieldlight.display.backlight import BACKLIGHT_OPTIONS
from fieldlight.display.curve import ToneCurve, parse_curve
from fieldlight.display.driver_circuit import DRIVER_OPTIONS, DriverCircuit
from fieldlight.display.lamp import LAMP_OPTIONS, Lamp
from fieldlight.display.optics import Optics
from fieldlight.display.timing import TIMING_OPTIONS, Timing
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.settings import options
from fieldlight.settings.document import Node, load_yaml, node_from, normal_key
from fieldlight.settings.options import Option

FORMAT_VERSION = 1
_METRES_PER_INCH = 0.0254
# These stand for no hardware, so their defaults are their definition.
_THEORETICAL = (resources.DISPLAYS / "ideal.yaml", resources.DISPLAYS / "linear.yaml")
_leakage = options.number(0, 0.5)


def _chromaticity(node: Node) -> list[float]:
    xy: list[float] = options.sequence(options.number(0.0001, 0.9), 2, 2)(node)
    if sum(xy) > 1.001:
        raise node.error(f"x + y is {sum(xy):g}, but no light has more than 1")
    return xy


def _led(xy: colorimetry.Chromaticity, efficacy: float) -> options.Parser:
    return options.section(
        Option("xy", _chromaticity, xy),
        Option("efficacy", options.number(0.1, 700), efficacy),
        Option("leakage", _leakage, None),
    )


def _crosstalk(node: Node) -> list[list[float]]:
    rows: list[list[float]] = options.sequence(options.sequence(options.number(0, 1), 3, 3), 3, 3)(node)
    if any(2 * row[led] <= sum(row) for led, row in enumerate(rows)):
        raise node.error("most of each LED's light must pass its own filter. Rows are LEDs, columns filters")
    return rows


_OPTIONS = (
    Option("format_version", options.integer(1, FORMAT_VERSION), FORMAT_VERSION),
    Option("name", options.text, ""),
    Option("summary", options.text, ""),
    Option("tone_curve", parse_curve, "srgb"),
    Option("lc_bits", options.integer(6, 12), 8),
    Option("led_bits", options.integer(3, 16), 12),
    Option(
        "leds",
        options.section(
            *(Option(led, _led(xy, 40), {}) for led, xy in zip("rgb", colorimetry.SRGB_PRIMARIES, strict=True)),
            Option("w", _led(colorimetry.D65, 100), None),
        ),
        {},
    ),
    Option("white", _chromaticity, colorimetry.D65),
    Option("luminance", options.number(0.01, 100_000), 100),
    Option("leakage", _leakage, 0),
    Option("filters", options.choice("none", "optional", "fitted"), "optional"),
    Option("filter_transmission", options.number(0.01, 1), 1 / 3),
    Option("crosstalk", _crosstalk, None),
    Option("timing", options.section(*TIMING_OPTIONS), {}),
    Option("backlight", options.section(*BACKLIGHT_OPTIONS), None),
    Option("resolution", options.size(limits.PICTURE_SIDE), "1920x1080"),
    Option("diagonal_inches", options.number(0.1, 1000), 32),
    Option("viewing_distance_m", options.number(0.01, 100), None),
    Option("driver", options.section(*DRIVER_OPTIONS), {}),
    Option("lamp", options.section(*LAMP_OPTIONS), None),
    Option("assumed", options.sequence(options.text, 0, 100), []),
)


@dataclass(frozen=True, eq=False)
class Display:
    name: str
    curve: ToneCurve
    optics: Optics
    timing: Timing
    driver: DriverCircuit
    lamp: Lamp | None
    profile: dict[str, Any]  # every key, resolved
    stated: frozenset[str] | None = None  # the dotted keys that were given, where leaving one out is an assumption

    @property
    def top_code(self) -> int:
        return (1 << self.profile["lc_bits"]) - 1

    @property
    def top_level(self) -> int:
        return (1 << self.profile["led_bits"]) - 1

    @property
    def code_type(self) -> type[np.uint8] | type[np.uint16]:
        return np.uint8 if self.top_code < 256 else np.uint16

    @property
    def zones(self) -> Size | None:
        """Of its own backlight, if it names any."""
        return (self.profile["backlight"] or {}).get("zones")

    @property
    def has_white_led(self) -> bool:
        return self.profile["leds"]["w"] is not None

    @property
    def luminance(self) -> float:
        """Of its white, in cd/m²."""
        return self.profile["luminance"]

    @property
    def diagonal_m(self) -> float:
        return self.profile["diagonal_inches"] * _METRES_PER_INCH

    @property
    def viewing_distance_m(self) -> float:
        return self.profile["viewing_distance_m"] or 3 * self.diagonal_m

    def degrees(self, distance_m: float | None = None) -> tuple[float, float]:
        """The angles that the screen's width and height span."""
        panel: Size = self.profile["resolution"]
        pixel_m, distance_m = self.diagonal_m / math.hypot(*panel), distance_m or self.viewing_distance_m
        width, height = (math.degrees(2 * math.atan(side * pixel_m / 2 / distance_m)) for side in panel)
        return width, height

    def pixels_per_degree(self, picture: Size, distance_m: float | None = None) -> float:
        """At the screen's centre, for a picture that is as large as the panel lets it be."""
        panel: Size = self.profile["resolution"]
        magnification = min(panel.width / picture.width, panel.height / picture.height)
        pixel_m = magnification * self.diagonal_m / math.hypot(*panel)
        return (distance_m or self.viewing_distance_m) * math.radians(1) / pixel_m


# A name, a file, or the keys in which it differs from `ideal`.
GivenDisplay = str | os.PathLike[str] | Mapping[str, Any]


def load_display(name: GivenDisplay | Display, overrides: Mapping[str, Any] | None = None) -> Display:
    """`overrides` are by dotted keys, such as timing.response_ms."""
    if isinstance(name, Display):
        return load_variant(name, overrides) if overrides else name
    if isinstance(name, Mapping):
        keys = {"name": "custom", "summary": "", **{str(key): value for key, value in name.items()}}
        ideal = load_yaml(resources.DISPLAYS / "ideal.yaml")
        display = display_from(_overridden(ideal, keys, "display"))
        return load_display(replace(display, stated=_keys_of(keys)), overrides)
    if not isinstance(name, str | os.PathLike):
        raise FieldlightError(f"a display is a name, a YAML file or a dict of its keys, not {type(name).__name__}")
    path = resources.find_yaml("display", name, resources.DISPLAYS)
    node = _overridden(load_yaml(path), overrides or {}, f"display {path.stem}")
    return replace(display_from(node, path), stated=None if path in _THEORETICAL else frozenset(_given_keys(node)))


def load_variant(display: Display, overrides: Mapping[str, Any]) -> Display:
    where = f"display {display.name}"
    variant = display_from(_overridden(node_from(options.plain(display.profile), where), overrides, where))
    return replace(variant, stated=None if display.stated is None else display.stated | _keys_of(overrides))


def is_display_key(key: str) -> bool:
    """Of a setting that changes the panel. Pipelines have the notes too."""
    first = normal_key(key).partition(".")[0]
    return first not in ("format_version", "name", "summary") and any(option.name == first for option in _OPTIONS)


def _keys_of(overrides: Mapping[str, Any]) -> frozenset[str]:
    return frozenset(_given_keys(_overridden(Node("", "display"), overrides, "display")))


def _given_keys(node: Node) -> Iterator[str]:
    for key, child in node.entries.items():
        if isinstance(child.value, dict):
            yield from (f"{key}.{inner}" for inner in _given_keys(child))
        elif child.value != "":
            yield key


def _overridden(node: Node, overrides: Mapping[str, Any], where: str) -> Node:
    def with_value(parent: Node, keys: list[str], value: Any) -> Node:
        entries = parent.entries if isinstance(parent.value, dict) else {}
        key, *inner = keys
        child = entries.get(key, Node("", where, key))
        new = with_value(child, inner, value) if inner else node_from(value, where, key)
        return Node(entries | {key: new}, parent.where, parent.key)

    for dotted, value in overrides.items():
        node = with_value(node, normal_key(dotted).split("."), value)
    return node


def display_from(node: Node, path: Path | None = None) -> Display:
    entries = node.entries
    options.check_format_version(entries, FORMAT_VERSION)
    if not entries:
        raise node.error("the profile is empty. Start from a shipped one: 'fieldlight list' names them")
    if path:
        entries.setdefault("name", node_from(path.stem, node.where))
    profile = options.resolve(entries, _OPTIONS, node)
    _check_white(profile, entries.get("leds", entries.get("white", node)))
    keys = _dotted_keys(profile)
    for assumed in entries["assumed"].items if "assumed" in entries else []:
        if assumed.text.casefold() not in keys:
            raise assumed.error(unknown_name("key", assumed.text, keys))
    return Display(
        profile["name"],
        ToneCurve.from_setting(profile["tone_curve"]),
        Optics.from_profile(profile),
        Timing(**profile["timing"], strips=(profile["backlight"] or {}).get("scan_strips")),
        DriverCircuit(**profile["driver"]),
        Lamp(**profile["lamp"]) if profile["lamp"] else None,
        profile,
    )


def _check_white(profile: dict[str, Any], blame: Node) -> None:
    leds = profile["leds"]
    corners = np.stack([colorimetry.xy_to_xyz(leds[led]["xy"]) for led in "rgb"], axis=1)
    whites = [profile["white"], *([leds["w"]["xy"]] if leds["w"] else [])]
    if np.linalg.cond(corners) > 1e5 or any(
        np.linalg.solve(corners, colorimetry.xy_to_xyz(white)).min() <= 0 for white in whites
    ):
        raise blame.error("the red, green and blue LEDs can't mix the white. Check each xy")


def _dotted_keys(values: dict[str, Any]) -> list[str]:
    nested = {key: _dotted_keys(value) for key, value in values.items() if isinstance(value, dict)}
    return [*values, *(f"{key}.{inner}" for key, inners in nested.items() for inner in inners)]
