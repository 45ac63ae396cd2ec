"""Fields from arrays that were made elsewhere: checked, and given the layout that a method's would have."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fieldlight import limits
from fieldlight.arrays import Array, Size, in_unit_range
from fieldlight.control.roles import FIELD_KINDS, Role
from fieldlight.display.profile import Display
from fieldlight.display.spread import SPREAD_OPTIONS, Spread, with_spread
from fieldlight.engine.fields import Fields, Layout
from fieldlight.errors import FieldlightError
from fieldlight.methods.rules import check_display_runs
from fieldlight.settings import options
from fieldlight.settings.document import node_from
from fieldlight.wording import counted

# A kind, a measured table, or a pipeline's spread keys.
GivenSpread = str | Mapping[str, Any]
_NAMES_BY_COLOUR = {
    kind.colour: name for name, kind in FIELD_KINDS.items() if name in ("R", "G", "B", "C", "M", "Y", "W", "K")
}
_LONGEST_NAME = 40
_log = logging.getLogger(__name__)


def fields_from_arrays(
    lc: ArrayLike, backlight: ArrayLike, display: Display, spread: GivenSpread | None, names: Sequence[str] | None
) -> Fields:
    codes = _checked_codes(_as_array(lc, "lc"), display)
    levels = _checked_levels(_as_array(backlight, "backlight"), len(codes), display)
    kinds = ["RGB"] if codes.ndim == 4 else [kind_lit_by(each) for each in levels]
    zones = Size.of(levels[0])
    check_display_runs({"name": "these fields", "fields": kinds, "zones": zones}, display)
    panel_s = display.zones
    if panel_s and zones.area > 1 and zones != panel_s:
        _log.warning("these fields have their own %s zones, not the %s of %s", zones, panel_s, display.name)
    pipeline = {"fields": kinds, "levels": None, "order": "fixed", "seed": 0, **_spread(spread, display).as_options()}
    given_names = tuple(kinds) if names is None else _checked_names(names, len(kinds))
    return Fields(given_names, codes, levels, 0.0, Layout.of(pipeline, display))


def _as_array(values: ArrayLike, name: str) -> Array:
    try:
        return np.asarray(values)
    except ValueError as error:
        raise FieldlightError(f"{name}: its parts differ in shape. Give one array") from error


def _checked_codes(lc: Array, display: Display) -> Array:
    if lc.ndim != 3 and not (lc.ndim == 4 and (len(lc), lc.shape[3]) == (1, 3)):
        raise FieldlightError(f"lc must have the shape (n, h, w), or (1, h, w, 3) behind filters, not {lc.shape}")
    if not 1 <= len(lc) <= limits.FIELDS:
        raise FieldlightError(
            f"lc has the shape {lc.shape}, which is {len(lc)} fields. Give 1 to {limits.FIELDS}, on the first axis"
        )
    limits.check_picture_size(lc.shape[2], lc.shape[1], "lc")
    top = display.top_code
    if lc.dtype.kind not in "iu":
        found = f"{lc.dtype}, with NaN" if lc.dtype.kind == "f" and np.isnan(lc).any() else lc.dtype
        raise FieldlightError(f"lc must hold integer codes in 0..{top}, but its type is {found}. Round it to integers")
    if lc.min() < 0 or lc.max() > top:
        raise FieldlightError(
            f"lc runs from {lc.min()} to {lc.max()}, but the codes of the display {display.name} are 0..{top}"
        )
    return lc.astype(display.code_type, order="C")


def _checked_levels(backlight: Array, count: int, display: Display) -> Array:
    levels = backlight[:, None, None] if backlight.ndim == 2 else backlight
    if levels.ndim != 4 or len(levels) != count or levels.shape[3] not in (3, 4):
        raise FieldlightError(
            f"backlight must have the shape ({count}, rows, columns, 3 or 4) to go with lc, not {backlight.shape}"
        )
    if not all(1 <= side <= limits.ZONES_PER_SIDE for side in levels.shape[1:3]):
        raise FieldlightError(f"backlight has {Size.of(levels[0])} zones. Give 1 to {limits.ZONES_PER_SIDE} a side")
    if levels.dtype.kind not in "biuf":
        raise FieldlightError(f"backlight must hold numbers in 0..1, but its type is {levels.dtype}")
    levels = in_unit_range(levels, "backlight's levels").astype(float)
    levels = np.pad(levels, [(0, 0)] * 3 + [(0, 4 - levels.shape[3])])
    levels = np.round(levels * display.top_level) / display.top_level
    if levels[..., 3].any() and not display.has_white_led:
        raise FieldlightError(f"backlight lights a white LED, but the display {display.name} has none")
    return levels.astype(np.float32)


def kind_lit_by(levels: Array) -> str:
    """From (rows, columns, 4) levels. An even mixture has its own letter, and any other is a D."""
    colours, has_white = levels[..., :3], levels[..., 3].any()
    lit = colours.max(axis=(0, 1)) > 0
    if has_white:
        return "Dw" if lit.any() else "Ww"
    name = _NAMES_BY_COLOUR[tuple(lit.astype(int))]
    return "D" if FIELD_KINDS[name].role is Role.MIXED and np.ptp(colours[..., lit], axis=-1).any() else name


def _spread(given: GivenSpread | None, display: Display) -> Spread:
    is_keys = isinstance(given, Mapping) and "radius" not in given
    node = node_from({} if given is None else given if is_keys else {"spread": given}, "from_arrays")
    values = options.resolve(node.entries, SPREAD_OPTIONS, node)
    panel_s = with_spread(options.resolve({}, SPREAD_OPTIONS, node), display.profile["backlight"] or {})
    return Spread.from_options(with_spread(panel_s, {key: values[key] for key in node.entries}))


def _checked_names(names: Sequence[str], count: int) -> tuple[str, ...]:
    if isinstance(names, str):
        names = list(names) if len(names.split()) != count == len(names) else names.split()
    if len(names) != count:
        raise FieldlightError(f"names has {counted(len(names), 'entry', 'entries')} for {counted(count, 'field')}")
    for name in names:
        if not (isinstance(name, str) and name.isprintable() and 0 < len(name) <= _LONGEST_NAME):
            raise FieldlightError(
                f"names must be texts of 1 to {_LONGEST_NAME} characters on one line, not {name!r:.60}"
            )
    return tuple(map(str, names))
