"""A user's function from picture to levels, as a controller."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fieldlight import limits
from fieldlight.arrays import ROUNDING_ERROR, Array, Size
from fieldlight.control.interface import Controller, Plan, Probe, Setup
from fieldlight.errors import FieldlightError, OwnCodeError
from fieldlight.settings import options
from fieldlight.settings.document import Node
from fieldlight.settings.options import Option
from fieldlight.wording import counted

_any_number = options.number(-1e300, 1e300)


def _parameter(node: Node) -> bool | int | float | str:
    text = node.text
    if re.fullmatch(r"[-+]?\d{1,30}", text):
        return int(text)
    try:
        return _any_number(node)
    except FieldlightError:
        return {"true": True, "false": False}.get(text.casefold(), text)


def _parameters(node: Node) -> dict[str, Any]:
    return {key: _parameter(value) for key, value in node.entries.items()}


class Function(NamedTuple):
    label: str  # for messages
    call: Callable[[Array], object]


class OwnFunction(Controller):
    """It is called once a cycle, and the grid that it returns decides the zones."""

    OPTIONS = (Option("parameters", _parameters, {}, "keyword arguments for your function or class"),)
    CHOSEN_FIELDS = None
    MAY_REST = False

    def __init__(self, setup: Setup, function: Function) -> None:
        super().__init__(setup)
        self._function = function
        self._grid: Size | None = None

    def anticipate(self, probe: Probe) -> None:
        probe.light()

    def plan(self, probe: Probe) -> Plan:
        returned = self._function.call(probe.light().result().copy())
        levels = self._numbers(returned)
        if fault := self._fault_of_shape(levels) or _fault_of_values(levels) or self._fault_on_display(levels):
            raise self._error(fault)
        self._grid = Size.of(levels[0])
        padded = np.zeros((*levels.shape[:3], 4))
        padded[..., : levels.shape[3]] = levels.clip(0, 1)
        return Plan(padded, sets_white_led=levels.shape[3] == 4)

    def _error(self, fault: str) -> OwnCodeError:
        return OwnCodeError(f"{self._function.label} returned {fault}")

    def _numbers(self, returned: object) -> Array:
        wanted = f"Return an array of numbers with the shape {self._wanted_shape}"
        if returned is None:
            raise self._error(f"None. {wanted}")
        try:
            levels = np.asarray(returned)
        except Exception as error:  # The object may be of any library.
            raise self._error(f"a {type(returned).__name__} that has no one shape ({error}). {wanted}") from error
        if levels.dtype.kind not in "biuf":
            raise self._error(f"a {type(returned).__name__} of dtype {levels.dtype}. {wanted}")
        return np.ma.filled(returned.astype(float), np.nan) if np.ma.isMaskedArray(returned) else levels.astype(float)

    @property
    def _wanted_shape(self) -> str:
        return f"({len(self.setup.kinds)}, rows, columns, 3 or 4)"

    def _fault_of_shape(self, levels: Array) -> str | None:
        kinds = self.setup.kinds
        if levels.ndim != 4 or len(levels) != len(kinds) or levels.shape[3] not in (3, 4):
            names = " ".join(kind.name for kind in kinds)
            return f"levels of shape {levels.shape}. The fields {names} need the shape {self._wanted_shape}"
        grid = Size.of(levels[0])
        if min(grid) < 1 or max(grid) > limits.ZONES_PER_SIDE:
            return f"levels of shape {levels.shape}. Rows and columns are zones: 1 to {limits.ZONES_PER_SIDE} of each"
        if self._grid not in (None, grid):
            return f"levels of shape {levels.shape}, for {grid} zones, after {self._grid}. Keep to one grid"
        return None

    def _fault_on_display(self, levels: Array) -> str | None:
        display, grid = self.setup.display, Size.of(levels[0])
        zones = display.zones
        if zones and (zones.width % grid.width or zones.height % grid.height):
            return (
                f"levels of shape {levels.shape}, for {grid} zones, but {display.name} has {zones}. "
                f"Return {counted(zones.height, 'row')} and {counted(zones.width, 'column')}, "
                "or numbers that divide those"
            )
        if levels[..., 3:].max(initial=0) > ROUNDING_ERROR and not display.has_white_led:
            return f"levels for a white LED, but {display.name} has none. Return R, G and B, or use rgbw-15.4"
        if display.lamp and (grid.area > 1 or np.ptp(levels[..., :3]) > ROUNDING_ERROR):
            return f"zones or colours, but {display.name} has one white lamp. Return one zone with equal R, G and B"
        return None


def _fault_of_values(levels: Array) -> str | None:
    wrong = ~((levels >= -ROUNDING_ERROR) & (levels <= 1 + ROUNDING_ERROR))
    if not wrong.any():
        return None
    place = np.argwhere(wrong)[0].tolist()
    value = levels[tuple(place)]
    if np.isnan(value):
        return f"NaN in its levels at {place}. Does it divide by zero where the picture is black?"
    return f"a level of {value:g} at {place}, outside the range 0..1. Scale or clip the levels"
