"""What the user must load into the projector. It never gives LED currents: a wrong one can do damage."""

from collections.abc import Sequence

from fieldlight.arrays import Size
from fieldlight.control.roles import FIELD_KINDS
from fieldlight.outputs.packed.packings import DARK, WORD_ORDER, Packing

_QUADRANTS = ("top left", "top right", "bottom left", "bottom right")
_LEDS = ("red", "green", "blue")
# Exposures that overrun the frame abort the sequence, and a nominal 60 Hz may be 60.01.
_USABLE_US_A_SECOND = 990_000


def pattern_table(packing: Packing, method: str, names: Sequence[str], picture: Size, refresh: float) -> str:
    cycle_rate = refresh / packing.frames(len(names))
    title = (
        f"{method} as {packing.name}, for the {packing.device}: {packing.frame_size(picture)} at {refresh:.4g} Hz, "
        f"{refresh * packing.slots:.4g} slots and {cycle_rate:.4g} cycles a second"
    )
    lines = _quadrant_lines(packing, names) if packing.is_quad else _pattern_lines(packing, names, picture, refresh)
    return "\n".join([title, *lines, "This has not been tried on a device."])


def _quadrant_lines(packing: Packing, names: Sequence[str]) -> list[str]:
    rows = [
        (str(slot // 4 + 1), _QUADRANTS[slot % 4], "dark" if field == DARK else names[field])
        for slot, field in enumerate(packing.schedule(len(names)))
    ]
    mode = f"Set the projector to QUAD4X with VPixx's own software, and its input to {packing.refresh:g} Hz."
    return [*_aligned([("frame", "quadrant", "field"), *rows]), mode]


def _pattern_lines(packing: Packing, names: Sequence[str], picture: Size, refresh: float) -> list[str]:
    exposure, shortest = int(_USABLE_US_A_SECOND / (refresh * packing.slots)), packing.shortest_exposure_us
    rows = [("pattern", "field", "bit planes", "bit depth", "LED", "exposure (us)", "minimum (us)", "trigger")]
    for index, (name, first) in enumerate(zip(names, packing.first_bits, strict=True), 1):
        planes = f"{_plane(first)}-{_plane(first + packing.bits - 1)}"
        leds = "yours" if packing.has_own_leds else _leds(name)
        trigger = "vsync" if index == 1 else "none"
        rows.append((str(index), name, planes, str(packing.bits), leds, str(exposure), str(shortest), trigger))
    lines = _aligned(rows)
    if exposure < shortest:
        fastest = int(_USABLE_US_A_SECOND / (shortest * packing.slots))
        lines.append(f"These exposures are too short for the {packing.device}. Run it at {fastest} Hz or less.")
    if packing.resolution is None:
        return [*lines, "The 6500's channel order is unconfirmed. If colours are swapped, change --channel-order."]
    if picture != packing.resolution:
        lines.append(f"The projector takes {packing.resolution}. --size {packing.resolution} fills it.")
    return [*lines, "The 4500's mirrors lie on a diamond grid of unconfirmed geometry. Nothing corrects for it."]


def _plane(bit: int) -> str:
    return f"{WORD_ORDER[bit // 8]}{bit % 8}"


def _leds(name: str) -> str:
    return "+".join(led for led, is_on in zip(_LEDS, FIELD_KINDS[name].colour, strict=True) if is_on) or "none"


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
