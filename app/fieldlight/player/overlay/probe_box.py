"""The probe's numbers, in a table beside the pointer."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.colorimetry import srgb_encode
from fieldlight.player.overlay.layer import AMBER, GREY, PAGE, WHITE, Sheet
from fieldlight.views.pixel import Pixel


def probe_box(sheet: Sheet, pointer: tuple[float, float], pixel: Pixel, method: str) -> None:
    rows = [("", "code", None), *_light_rows(pixel)]
    table = [
        (name, code, *("RGB" if light is None else (f"{round(float(v), 4) + 0:.4f}" for v in light)))
        for name, code, light in rows
    ]
    errors = "ΔE00 {:.2f} at rest, {:.2f} moving".format(*pixel.errors) if pixel.errors else "no original, so no ΔE00"
    line, margin, width_of = sheet.line_height, sheet.margin, sheet.glyphs.width
    columns = [max(map(width_of, column)) + 2 * margin for column in zip(*table, strict=True)]
    width = max(line + sum(columns), width_of(errors) + 2 * margin)
    height = (len(table) + 2) * line + margin
    left = _beside(pointer[0], width, sheet.size.width, line)
    top = _beside(pointer[1], height, sheet.size.height, line)
    sheet.box(left, top, width, height, PAGE)
    top += margin / 2
    sheet.text(left + margin, top, sheet.shortened(f"x {pixel.x}, y {pixel.y}  ·  {method}", width - 2 * margin))
    for cells, (_, _, light) in zip(table, rows, strict=True):
        top += line
        if light is not None:
            red, green, blue = srgb_encode(light.clip(0, 1))
            sheet.box(left + margin, top + 0.2 * line, 0.6 * line, 0.6 * line, (red, green, blue, 1))
        sheet.text(left + margin + line, top, cells[0], GREY)
        for cell, end in zip(cells[1:], np.cumsum(columns)[1:], strict=True):
            sheet.text(left + line + end - margin - width_of(cell), top, cell, GREY if light is None else WHITE)
    sheet.text(left + margin, top + line, errors, AMBER)


def _light_rows(pixel: Pixel) -> list[tuple[str, str, Array | None]]:
    """A name, codes and linear light. The target's codes are 8-bit sRGB."""
    rows: list[tuple[str, str, Array | None]] = [
        (name, _words(codes), light) for name, codes, light in zip(pixel.names, pixel.codes, pixel.light, strict=True)
    ]
    rows.append(("sum", "", pixel.light.sum(axis=0)))
    if pixel.target is not None:
        rows.append(("target", _words(255 * srgb_encode(pixel.target.clip(0, 1))), pixel.target))
    return rows


def _words(codes: Array) -> str:
    return " ".join(f"{code:.0f}" for code in codes)


def _beside(pointer: float, length: float, room: float, gap: float) -> float:
    """After the pointer if it fits there, or else before it."""
    return pointer + gap if pointer + gap + length <= room else max(0.0, pointer - gap - length)
