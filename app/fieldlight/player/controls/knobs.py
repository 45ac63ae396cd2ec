"""A method's numeric options, and the steps by which keys change them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fieldlight import limits
from fieldlight.arrays import Size
from fieldlight.display.spread import Spread
from fieldlight.methods.method import COMMON_OPTIONS, Method
from fieldlight.settings.options import ListOf, Number, Values

# Wide ranges are crossed in steps of about a quarter of the value.
_DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_RUNGS = [float(f"{digits}e{power}") for power in range(-3, 10) for digits in _DECADE]
_LADDER = sorted([0.0, *_RUNGS, *(-rung for rung in _RUNGS)])
_WIDEST_EVEN_RANGE, _WIDEST_EVEN_RATIO = 16, 1000
_FINE_STEPS = 10
_UNBOUNDED = Number(-1e9, 1e9)


@dataclass(frozen=True)
class Knob:
    """One number: a whole option, or one part of a list or a size."""

    key: str
    label: str
    help: str
    range: Number
    parts: tuple[float, ...]
    part: int = 0
    joiner: str = " "
    keeps_point: bool = False  # A Python function tells 1.0 from 1.

    @property
    def value(self) -> float:
        return self.parts[self.part]

    @property
    def text(self) -> str:
        text = self.joiner.join(map(_number_text, self.parts))
        return str(float(text)) if self.keeps_point else text

    def stepped(self, up: bool, is_fine: bool = False) -> str:
        """The whole option as `--set` takes it, with this number one step on, or left at its limit."""
        parts = list(self.parts)
        parts[self.part] = _next_value(self.value, self.range, up, is_fine)
        return replace(self, parts=tuple(parts)).text


def _number_text(value: float) -> str:
    return f"{value:.12g}"


def knobs_of(method: Method, pending: Mapping[str, str]) -> list[Knob]:
    """`pending` holds steps that the method may not have been loaded with yet."""
    uniforms, knobs = method.options["uniforms"], list[Knob]()
    for key, value in uniforms.items():
        knobs += _knobs(key, "a uniform of your solve", _UNBOUNDED, value, pending.get(key))
    for key, value in method.options.get("parameters", {}).items():
        if type(value) in (int, float) and math.isfinite(value):
            span = replace(_UNBOUNDED, is_whole=isinstance(value, int))
            (knob,) = _knobs(key, "a parameter of your controller", span, value, pending.get(key))
            knobs.append(replace(knob, keeps_point=not span.is_whole))
    for key, option in {each.name: each for each in (*method.controller.OPTIONS, *COMMON_OPTIONS)}.items():
        if key not in method.own_names and _has_effect(key, method):
            knobs += _knobs(key, option.help, option.parse, _in_force(key, method.options), pending.get(key))
    return knobs


def _knobs(key: str, about: str, parse: object, value: Any, pending: str | None) -> Iterator[Knob]:
    if isinstance(value, Size):
        span, labels, joiner = Number(1, limits.ZONES_PER_SIDE, True), [f"{key} across", f"{key} down"], "x"
    elif isinstance(parse, ListOf) and isinstance(parse.item, Number) and value:
        span, labels, joiner = parse.item, [f"{key} {index + 1}" for index in range(len(value))], " "
    elif isinstance(parse, Number) and value is not None:
        span, labels, joiner, value = parse, [key], " ", [value]
    else:
        return
    parts = tuple(map(float, pending.split(joiner) if pending else value))
    for index, label in enumerate(labels[: len(parts)]):
        yield Knob(key, label, about, span, parts, index, joiner)


def _in_force(key: str, values: Values) -> Any:
    """Some options are left empty for a default that depends on the others."""
    if key == "levels":
        return values[key] or [1] * len(values["fields"])
    return Spread.from_options(values).width if key == "spread_width" else values[key]


def _has_effect(key: str, method: Method) -> bool:
    values = method.options
    dims, is_shuffled = values["dimming"] != "none", values["order"] == "shuffled"
    if key in ("zones", "levels") and "parameters" in values:
        return False  # The user's function decides both.
    if key == "zones":
        uses_zones = dims or is_shuffled or values["controller"] != "fixed"
        return uses_zones and not method.controller.objection(values | {"zones": Size(2, 2)})
    has_mixed_field = bool(set(method.fields) - {"R", "G", "B", "K"})
    return {
        "format_version": False,
        "levels": not dims and values["controller"] not in ("optimiser", "global-optimiser"),
        "seed": is_shuffled,
        "spread_width": values["spread"] != "block",
        "spread_a": values["spread"] == "power",
        "spread_b": values["spread"] == "power",
        "threshold": method.has_own_solve or (values["solve"] in ("peel", "refit") and has_mixed_field),
        "dimming_steps": dims,
        "peak_stride": dims,
        "smoothing": dims or values["smoothing"] > 0 or values["zones"].area > 1,
    }.get(key, True)


def _next_value(value: float, span: Number, up: bool, is_fine: bool) -> float:
    width, sign = span.high - span.low, 1 if up else -1
    if span.is_whole and is_fine:
        moved = value + sign
    elif width <= _WIDEST_EVEN_RANGE and not 0 < _WIDEST_EVEN_RATIO * span.low <= span.high:
        step = 1 if span.is_whole else 0.05 if width <= 1 else 0.1
        moved = _next_multiple(value, step / _FINE_STEPS if is_fine else step, sign)
    elif is_fine:
        moved = _next_multiple(value, 10 ** math.floor(math.log10(max(abs(value), _RUNGS[0]))) / _FINE_STEPS, sign)
    else:
        rungs = (rung for rung in _LADDER[::sign] if rung.is_integer() or not span.is_whole)
        moved = next((rung for rung in rungs if sign * rung > sign * value), value)
    return min(max(moved, span.low), span.high)


def _next_multiple(value: float, step: float, sign: int) -> float:
    return sign * (math.floor(sign * value / step + 1e-6) + 1) * step
