"""The ways in which projectors take several fields in one video frame."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.display.profile import Display, load_display
from fieldlight.engine.fields import Layout
from fieldlight.measure.safe_rate import needed_rate

# The channels of the 24-bit word, from its lowest byte up.
WORD_ORDER = "GRB"
QUADRANT = Size(960, 540)
DARK = -1


@dataclass(frozen=True)
class Packing:
    name: str
    device: str
    bits: int
    slots: int  # pictures that the device shows in turn from one frame
    refresh: float  # its usual rate
    usual_method: str
    first_bits: tuple[int, ...] = ()  # of each field in the word; none where the slots are quadrants
    shortest_exposure_us: int = 0
    resolution: Size | None = None
    slots_per_field: int | None = None  # None for as many as fit one frame
    has_own_leds: bool = False  # the user's, which give any colour and level

    @property
    def is_quad(self) -> bool:
        return not self.first_bits

    def in_order(self, channels: str) -> "Packing":
        return replace(self, first_bits=tuple(8 * WORD_ORDER.index(channel) for channel in channels))

    def display(self, name: str | Display) -> Display:
        """At the packing's depth. Quadrants hold light and not codes, so they emulate a display as it is."""
        return load_display(name, {} if self.is_quad else {"lc_bits": self.bits})

    def frame_size(self, picture: Size) -> Size:
        return Size(2 * QUADRANT.width, 2 * QUADRANT.height) if self.is_quad else picture

    def field_slots(self, fields: int) -> int:
        return self.slots_per_field or max(1, self.slots // fields)

    def frames(self, fields: int) -> int:
        """Video frames in a cycle."""
        return math.ceil(fields * self.field_slots(fields) / self.slots)

    def needed_refresh(self, layout: Layout, backlight: Array, may_skip: bool = False) -> float:
        """The frames a second from which the projector can't strobe. See `needed_rate`."""
        slots = self.field_slots(layout.count)
        dark = math.ceil(self.schedule(layout.count).count(DARK) / slots)
        return needed_rate(layout, backlight, dark, may_skip) * slots / self.slots

    def slot_light(self, field_light: Array) -> Array:
        """Anything with a first axis of fields, as the projector shows it."""
        return np.concatenate([field_light, np.zeros_like(field_light[:1])])[self.schedule(len(field_light))]

    def schedule(self, fields: int) -> list[int]:
        """The field in each slot of a cycle. Dark slots fill its last frame."""
        lit = [field for field in range(fields) for _ in range(self.field_slots(fields))]
        return lit + [DARK] * (-len(lit) % self.slots)


_DIAMOND = Size(912, 1140)
# The bit planes and exposures are from TI's DLPU010G and DLPU018J.
PACKINGS = {
    packing.name: packing
    for packing in (
        Packing("channels", "LightCrafter 6500", 8, 3, 60, "rgb", (0, 8, 16), 4046),
        Packing("dlp-3x7", "LightCrafter 4500", 7, 3, 60, "rgb", (1, 9, 17), 4500, _DIAMOND),
        Packing("dlp-4x6", "LightCrafter 4500", 6, 4, 60, "rgbw", (0, 6, 12, 18), 2500, _DIAMOND),
        Packing("quad", "PROPixx", 8, 4, 120, "rgbd"),
    )
}
