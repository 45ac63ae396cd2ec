"""A cycle and its display as whole numbers, and the picture that those rebuild."""

from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.colorimetry import srgb_decode
from fieldlight.display.spread import pixel_spreader
from fieldlight.engine.fields import Fields, Layout

LIGHT_BITS, INVERSE_BITS = 16, 12
WHITE = (1 << LIGHT_BITS) - 1
_PACKET_CHANNELS, _PACKET_LEVEL_BITS = 16, 12
# The light of one step of a 12-bit level.
_TABLES_ROUNDING = 16


class Table(NamedTuple):
    values: Array  # (..., parts): a word's parts, the most significant first
    part_bits: int
    order: str  # of the words, the slowest index first
    meaning: str

    @property
    def bits(self) -> int:
        return self.part_bits * self.values.shape[-1]


def tone_tables(layout: Layout) -> dict[str, Table]:
    display = layout.display
    codes, steps = np.linspace(0, 1, display.top_code + 1), np.linspace(0, 1, 1 << INVERSE_BITS)
    curves = [display.curve.transmittance(codes, c) for c in ((0, 1, 2) if layout.is_filtered else (1,))]
    inverses = [np.interp(steps, curve, codes) * display.top_code for curve in curves]
    filters = "filter (R, G, B), " * layout.is_filtered
    return {
        "decode": Table(_fixed(srgb_decode(np.linspace(0, 1, 256)))[:, None], LIGHT_BITS, "input code", "its light"),
        "tone": Table(_fixed(np.array(curves))[..., None], LIGHT_BITS, f"{filters}LC code", "its transmittance"),
        "inverse_tone": Table(
            np.round(inverses)[..., None],
            display.profile["lc_bits"],
            f"{filters}transmittance at {INVERSE_BITS} bits",
            "its nearest LC code",
        ),
    }


def cycle_tables(pixels: Array, fields: Fields, spread: Array) -> dict[str, Table]:
    """`pixels` are the (h, w, 3) 8-bit codes that the fields were made from. `spread` is `levels_at_pixels`."""
    layout, levels, raster = fields._layout, fields.backlight, "frame, row, column"
    display = layout.display
    tables = {"input": Table(pixels, 8, raster, "sRGB codes: R, G, B")}
    planes = np.moveaxis(fields.lc[0], 2, 0) if layout.is_filtered else fields.lc
    for number, plane in enumerate(planes):
        meaning = f"LC code of {'filter' if layout.is_filtered else 'field'} {number}"
        tables[f"lc_{number}"] = Table(plane[..., None], display.profile["lc_bits"], raster, meaning)
    order = "frame, field, zone row, zone column, LED (R, G, B, W)"
    tables["leds"] = Table(np.round(levels * display.top_level)[..., None], display.profile["led_bits"], order, "level")
    leds = 4 if display.has_white_led else 3
    meaning = f"16 levels, channel 15 first. Chip c's channel k is LED 16c + k, counting {leds} to a zone"
    tables["packets"] = Table(
        _packets(levels[..., :leds]), _PACKET_LEVEL_BITS, "frame, field, chip (last first)", meaning
    )
    if layout.spread.overlaps and Size.of(levels[0]).area > 1:
        for number, reaching in enumerate(spread):
            meaning = f"the levels of field {number} as they reach the pixel: R, G, B, W"
            tables[f"spread_{number}"] = Table(reaching, LIGHT_BITS, raster, meaning)
    return tables


def tolerance(fields: Fields, tone: Table, is_dithered: bool) -> int:
    """How far rounding the codes can move a pixel's light: half the widest LC step, times the most light behind it."""
    widest_step = np.diff(tone.values[..., 0]).max()
    most_light = (fields.backlight[..., :3] + fields.backlight[..., 3:]).max(axis=(1, 2)).sum(axis=0).max()
    return int(widest_step * most_light * (1 if is_dithered else 0.5)) + _TABLES_ROUNDING


def misses(pixels: Array, fields: Fields, tone: Table, spread: Array) -> Array:
    """(h, w): the largest channel of each pixel's difference from Σ T(code) × (level + white LED's level)."""
    layout = fields._layout
    tones = tone.values[..., 0]
    opened = tones[(0, 1, 2), fields.lc] if layout.is_filtered else tones[0][fields.lc][..., None]
    light = (opened * (spread[..., :3] + spread[..., 3:])).sum(axis=0) // WHITE
    return abs(light - _fixed(srgb_decode(pixels / 255))).max(axis=-1)


def _fixed(values: Array) -> Array:
    return np.round(values.clip(0, 1) * WHITE).astype(np.int64)


def levels_at_pixels(fields: Fields) -> Array:
    spread = pixel_spreader(fields._layout.spread, Size.of(fields.backlight[0]), Size.of(fields.lc[0]))
    return _fixed(np.stack([spread(levels) for levels in fields.backlight]))


def _packets(levels: Array) -> Array:
    """In the order in which they are shifted into a chain of drivers: the last chip's last channel first."""
    channels = np.round(levels.reshape(len(levels), -1) * ((1 << _PACKET_LEVEL_BITS) - 1))
    padded = np.pad(channels, ((0, 0), (0, -channels.shape[1] % _PACKET_CHANNELS)))
    return padded[:, ::-1].reshape(len(levels), -1, _PACKET_CHANNELS)
