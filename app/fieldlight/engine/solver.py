"""Sets a method's solve up for given LED levels.

The colour model is linear, so all of it is worked out here, once a zone. The shader sees only the
light that each field's transmittance controls, and the leakage.
"""

from typing import NamedTuple

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array, Size
from fieldlight.control.roles import FieldKind, Role, slots_of
from fieldlight.engine.fields import Layout
from fieldlight.engine.gpu_fields import carry_inputs, layout_inputs
from fieldlight.engine.memo import Memo
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.panel import zone_inputs
from fieldlight.methods.method import Method

_MIXED, _BLACK = 3, 4
_MENDED_SOLVES = ("peel", "refit", "invert")
_NOMINAL_LEDS = np.vstack([np.eye(3), np.ones(3)])


class _Packing(NamedTuple):
    """Where the channels that can be lit go in the layers of `gains`."""

    channels: Array  # their numbers among each field's R, G and B, then the leakage's
    slots: Array  # four to a layer
    define: Inputs

    @classmethod
    def of(cls, stored: Array, layer_a_field: bool) -> "_Packing":
        channels = np.flatnonzero(stored)
        slots = channels + channels // 3 if layer_a_field else np.arange(len(channels))
        table = np.full(len(stored), -1)
        table[channels] = slots
        return cls(channels, slots, Inputs({}, {"SLOTS": ", ".join(map(str, table))}))


class Solver:
    def __init__(self, gpu: Gpu, method: Method, layout: Layout) -> None:
        self._gpu, self._layout, self.is_coarse = gpu, layout, method.controller.SPREADS_COARSELY
        self._latest = Memo(3)  # Statistics are often asked of the levels that are then drawn.
        values, optics = method.options, layout.display.optics
        self._is_modelled = values["compensation"] == "colour"
        self.to_srgb = optics.native_to_srgb if self._is_modelled else np.eye(3)
        is_coloured = (self._is_modelled and layout.is_slow) or method.controller.COLOURS_REMAINDER
        self._has_own_code, self._is_coloured = method.code is not None, is_coloured
        self._may_mend = not method.has_own_solve and values["solve"] in _MENDED_SOLVES
        stored = self._channels_that_can_be_lit(method)
        self._tight, self._by_field = (_Packing.of(stored, aligned) for aligned in (False, True))
        self._mixings = self._mixing(self._tight), self._mixing(self._by_field)
        to_xyz = colorimetry.SRGB_TO_XYZ @ self.to_srgb
        self.working = Inputs(
            {
                "srgb_to_working": np.linalg.inv(self.to_srgb),
                "working_to_srgb": self.to_srgb,
                "working_to_xyz": to_xyz / to_xyz.sum(axis=1, keepdims=True),
                "working_luminance": to_xyz[1],
            },
            {"COLOUR_MODEL": not np.array_equal(self.to_srgb, np.eye(3))},
        )
        self._inputs = (
            self.working
            | layout_inputs(gpu, layout)
            | Inputs(
                {
                    "threshold": values["threshold"],
                    "most_mixed_light": values["threshold"],
                    "tone": (1, 0),
                    "filter_crosstalk": optics.crosstalk,
                    "filter_separation": np.linalg.inv(optics.crosstalk),
                    **values["uniforms"],
                },
                {
                    "SOLVE": method.solve,
                    "ROLES": ", ".join(str(_role_number(kind)) for kind in layout.kinds),
                    "MOVING": False,
                    "MENDS": False,
                    "COLOURED_REMAINDER": is_coloured,
                    "CROSSTALK": self._is_modelled and not np.array_equal(optics.crosstalk, np.eye(3)),
                    "SOLVES_CARRY": self._is_modelled,
                    "CAPPED": values["threshold"] < 1,
                    "DITHER": values["dither"],
                },
            )
        )

    def _channels_that_can_be_lit(self, method: Method) -> Array:
        """For each field's R, G and B, then the leakage's. A channel that can't costs the shader nothing."""
        may_move = method.controller.COLOURS_REMAINDER or method.options["order"] != "fixed"
        lit = [(1, 1, 1) if may_move and kind.role is not Role.BLACK else kind.colour for kind in self._layout.kinds]
        lit = [(1, 1, 1)] * len(lit) if method.code else lit
        leaks = self._is_modelled and self._layout.display.optics.leaks
        return np.array([*lit, (leaks,) * 3], bool).ravel()

    def _mixing(self, packing: _Packing) -> Array:
        """(layers, 4·n, 4): from a zone's LED levels, field after field, to the layers of `gains`."""
        optics, count = self._layout.display.optics, self._layout.count
        own = np.kron(np.eye(count), optics.modulated if self._is_modelled else _NOMINAL_LEDS)
        gains = np.hstack([own, np.tile(optics.leaked * self._is_modelled, (count, 1))])
        mixing = np.zeros((packing.slots.max(initial=0) // 4 + 1, 4 * count, 4), np.float32)
        mixing[packing.slots // 4, :, packing.slots % 4] = gains.T[packing.channels]
        return mixing

    def inputs(self, levels: Array, picture: Size, layer_a_field: bool = False) -> Inputs:
        """For solve.glsl. With `layer_a_field`, each field's light can be read at a place of its own."""
        levels = levels.astype(np.float32, copy=False)
        key = levels.tobytes(), levels.shape, picture, layer_a_field
        return self._latest.get(key, lambda: self._inputs_for(levels, picture, layer_a_field))

    def _inputs_for(self, levels: Array, picture: Size, layer_a_field: bool) -> Inputs:
        packing = self._by_field if layer_a_field else self._tight
        by_zone = levels.transpose(1, 2, 0, 3).reshape(-1, 4 * len(levels))
        layers = (by_zone @ self._mixings[layer_a_field]).reshape(-1, *levels.shape[1:3], 4)
        gains = zone_inputs(self._gpu, "gains", layers, self._layout.spread, picture, self.is_coarse)
        return self._inputs | carry_inputs(self._layout, picture) | packing.define | gains | self._fitted_to(levels)

    def _fitted_to(self, levels: Array) -> Inputs:
        """A user's function may put any colour in any field. The usual colours get the usual shader."""
        if not (self._has_own_code and self._may_mend):
            return Inputs({})
        kinds = self._layout.kinds
        primaries = levels[slots_of(kinds, Role.PRIMARY)]
        is_lit = (primaries.max(axis=(1, 2)) if self._layout.spread.overlaps else primaries) > 0
        is_pure = is_lit.size > 0 and not is_lit[..., 3].any() and is_lit.sum(axis=-1).max() <= 1
        is_pure = is_pure and not levels[slots_of(kinds, Role.BLACK)].any()
        # Peeling several fields in turn can leave more than dim primaries can carry.
        mixed = sum(kind.role in (Role.MIXED, Role.CHOSEN) for kind in kinds)
        is_enough = mixed <= 1 or primaries[..., :3].sum(axis=0).min() >= 1
        is_coloured = self._is_coloured or not is_pure
        return Inputs({}, {"COLOURED_REMAINDER": bool(is_coloured), "MENDS": not (is_pure and is_enough)})


def _role_number(kind: FieldKind) -> int:
    """As solve.glsl's ROLE has it."""
    if kind.role is Role.PRIMARY:
        return kind.channel
    return _BLACK if kind.role is Role.BLACK else _MIXED
