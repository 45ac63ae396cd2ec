"""The panel's tone curve T: LC code in 0..1 to transmittance in 0..1."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array
from fieldlight.errors import unknown_name
from fieldlight.settings import options
from fieldlight.settings.document import Node
from fieldlight.settings.options import Option
from fieldlight.wording import counted

_LONGEST_TABLE = 4096
_NAMES = ("srgb", "linear")
_gamma = options.number(0.2, 5)


@dataclass(frozen=True, eq=False)
class ToneCurve:
    """sRGB's curve, a power, or a table with a row for each of R, G and B."""

    gamma: float | None = None
    codes: Array | None = None
    table: Array | None = None

    @classmethod
    def from_setting(cls, setting: Any) -> "ToneCurve":
        if isinstance(setting, str):
            return cls(gamma=1.0 if setting == "linear" else None)
        if "gamma" in setting:
            return cls(gamma=setting["gamma"])
        table = np.array([setting.get(channel) or setting["table"] for channel in "rgb"])
        return cls(codes=np.array(setting["codes"]) / setting["codes"][-1], table=table / table[:, -1:])

    def transmittance(self, code: Array, channel: int = 1) -> Array:
        """`channel` is the filter. A panel without filters has green's curve."""
        if self.codes is not None and self.table is not None:
            return np.interp(code, self.codes, self.table[channel])
        return colorimetry.srgb_decode(code) if self.gamma is None else code**self.gamma

    def inverse_table(self, transmittance: Array) -> Array:
        """(n, 3) codes for n transmittances. Shaders invert the other curves themselves."""
        assert self.codes is not None and self.table is not None
        return np.stack([np.interp(transmittance, row, self.codes) for row in self.table], axis=1)


def parse_curve(node: Node) -> Any:
    """`srgb`, `linear`, a gamma, a list of transmittances, or a mapping with `gamma` or tables."""
    if isinstance(node.value, str):
        if node.text.casefold() in _NAMES:
            return node.text.casefold()
        if node.text[:1].isalpha():
            raise node.error(f"{unknown_name('curve', node.text, _NAMES)}, a gamma or a table")
        return {"gamma": _gamma(node)}
    entries = {"table": node} if isinstance(node.value, list) else node.entries
    if "gamma" in entries:
        return options.resolve(entries, [Option("gamma", _gamma)], node)
    columns = ("table",) if "table" in entries or not entries.keys() & set("rgb") else ("r", "g", "b")
    declared = [Option("codes", _rising, None), *(Option(column, _rising) for column in columns)]
    curve = options.resolve(entries, declared, node)
    curve["codes"] = curve["codes"] or list(range(len(curve[columns[0]])))
    for column in columns:
        if len(curve[column]) != len(curve["codes"]):
            raise entries[column].error(f"has {counted(len(curve[column]), 'value')} for {len(curve['codes'])} codes")
    return curve


def _rising(node: Node) -> list[float]:
    values: list[float] = options.sequence(options.number(0, 1e6), 2, _LONGEST_TABLE)(node)
    for (before, value), item in zip(pairwise(values), node.items[1:], strict=True):
        if value <= before:
            raise item.error(f"the curve can't be inverted: {value:g} follows {before:g}. Values must rise")
    if values[0] != 0:
        raise node.error(f"starts at {values[0]:g}, not 0. Subtract the black level, and give it as 'leakage'")
    return values
