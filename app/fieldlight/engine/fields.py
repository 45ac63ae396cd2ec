"""A frame as a display shows it."""

from dataclasses import dataclass, field, replace

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.roles import Kinds, Role, kinds_of
from fieldlight.display.profile import Display, load_variant
from fieldlight.display.spread import Spread, pixel_spreader, with_spread
from fieldlight.display.timing import Carry
from fieldlight.methods.rules import check_can_show
from fieldlight.settings.options import Values


@dataclass(frozen=True, eq=False)
class Layout:
    """How to read a run of frames' codes and levels."""

    display: Display
    spread: Spread
    kinds: Kinds  # as the pipeline lists them
    order: str
    # Where the order turns: each slot's share, over the cycle, of the primary fields' light.
    cycle_shares: Array
    seed: int = 0  # of a shuffled order

    @classmethod
    def of(cls, pipeline: Values, display: Display) -> "Layout":
        kinds = kinds_of(pipeline["fields"])
        shares = np.array(pipeline["levels"] or [1.0] * len(kinds)) * [kind.role is Role.PRIMARY for kind in kinds]
        shares = shares / max(shares.sum(), 1e-9) * (pipeline["order"] == "turning")
        spread = Spread.from_options(pipeline)
        return cls(display, spread, kinds, pipeline["order"], shares, pipeline["seed"])

    @property
    def count(self) -> int:
        return len(self.kinds)

    @property
    def is_filtered(self) -> bool:
        return self.kinds[0].role is Role.FILTERED

    @property
    def planes(self) -> int:
        """LC images in a frame."""
        return 3 if self.is_filtered else self.count

    @property
    def groups(self) -> int:
        """Four fields fit one RGBA image."""
        return (self.count + 3) // 4

    @property
    def carry(self) -> Carry:
        return self.display.timing.carry(self.count)

    @property
    def is_slow(self) -> bool:
        """Whether a field's LC state shows in the next."""
        return self.carry.is_slow

    def shown_on(self, display: Display) -> "Layout":
        """The same codes and levels on another panel. It is taken to have the depth that they were made for."""
        check_can_show(self.kinds, display)
        spread = Spread.from_options(with_spread(self.spread.as_options(), display.profile["backlight"] or {}))
        depths = {key: self.display.profile[key] for key in ("lc_bits", "led_bits")}
        return replace(self, display=load_variant(display, depths), spread=spread)


@dataclass(frozen=True, eq=False)
class Fields:
    """One frame's fields. Row 0 is the top.

    names: the fields in the order shown.
    lc: (n, h, w) LC codes, or (1, h, w, 3) behind filters; uint8 up to 8 bits, else uint16.
    backlight: (n, rows, columns, 4) float32 levels in 0..1 of the R, G, B and W LEDs.
    time: the source frame's time in seconds.
    """

    names: tuple[str, ...]
    lc: Array = field(repr=False)
    backlight: Array = field(repr=False)
    time: float
    _layout: Layout = field(repr=False)
    _phase: int = field(default=0, repr=False)  # of the order: see `sequence.phase_of`
    _motion: Array | None = field(default=None, repr=False)  # as `GpuFields.motion`

    def light(self) -> Array:
        """(n, h, w, 3) float32 linear sRGB, white = 1. Its sum over n is what an eye at rest sees.

        This is the display model in NumPy, so that recordings can be studied without OpenGL.
        """
        layout = self._layout
        display = layout.display
        count, height, width = self.lc.shape[:3]
        codes = np.linspace(0, 1, display.top_code + 1)
        if layout.is_filtered:
            driven = np.stack([display.curve.transmittance(codes, c)[self.lc[..., c]] for c in range(3)], axis=-1)
        else:
            driven = display.curve.transmittance(codes).astype(np.float32)[self.lc][..., None]
        zones, carry = Size.of(self.backlight[0]), layout.carry
        light = np.empty((count, height, width, 3), np.float32)
        for index, levels in enumerate(self.backlight):
            if zones.area > 1:
                levels = pixel_spreader(layout.spread, zones, Size(width, height))(levels)
            shown = driven[index]
            if carry.is_slow:
                earlier = sum(weight * driven[index - back] for back, weight in enumerate(carry.history))
                shown = shown + carry.shares(height)[:, None, None] * (earlier - shown)
            light[index] = display.optics.light(levels, shown)
        return light
