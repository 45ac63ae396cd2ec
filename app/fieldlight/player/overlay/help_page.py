"""The keys in their groups, on as many pages as the window needs."""

import math
from collections.abc import Sequence
from pathlib import Path

from fieldlight.player.controls.keys import Binding
from fieldlight.player.overlay.layer import AMBER, BLUE, GREY, PAGE, Sheet

# Keys and what they do. A heading has no keys, and a blank line has neither.
Line = tuple[str, str]


def help_page(sheet: Sheet, bindings: Sequence[Binding], hotkey_pipelines: Sequence[str], turns: int) -> None:
    """`turns` counts pages from the first, and wraps round."""
    sheet.box(0, 0, *sheet.size, PAGE)
    groups = _groups(bindings, hotkey_pipelines)
    lines = [each for group in groups for each in group]
    margin, line, room = sheet.margin, sheet.line_height, max(1, sheet.size.width - 2 * sheet.margin)
    keys_width = min(max((sheet.glyphs.width(keys) for keys, _ in lines), default=0) + 2 * margin, room / 2)
    width = min(keys_width + max((sheet.glyphs.width(words) for _, words in lines), default=0) + 2 * margin, room)
    across, rows = int(room // width), max(2, (sheet.size.height - 2 * margin) // line - 1)
    columns = _columns(groups, rows)
    pages = max(1, math.ceil(len(columns) / across))
    pitch = min(room / max(1, min(across, len(columns))), width + 6 * margin)
    for place, column in enumerate(columns[turns % pages * across :][:across]):
        left = 2 * margin + place * pitch
        for row, (keys, words) in enumerate(column):
            top = margin + row * line
            if keys:
                sheet.text(left, top, sheet.shortened(keys, keys_width - margin), AMBER)
                sheet.text(left + keys_width, top, sheet.shortened(words, width - keys_width - margin))
            elif words:
                sheet.text(left, top, sheet.shortened(words, width - margin), BLUE)
    footer = f"page {turns % pages + 1} of {pages}  ·  ↑ ↓ to turn, Esc to close" if pages > 1 else "Esc to close"
    sheet.text(2 * margin, sheet.size.height - line - margin / 2, sheet.shortened(footer, room), GREY)


def _groups(bindings: Sequence[Binding], hotkey_pipelines: Sequence[str]) -> list[list[Line]]:
    groups: dict[str, list[Line]] = {}
    for binding in bindings:
        for line in _lines(binding, hotkey_pipelines):
            groups.setdefault(binding.group, [("", binding.group)]).append(line)
    return list(groups.values())


def _lines(binding: Binding, hotkey_pipelines: Sequence[str]) -> list[Line]:
    if binding.action == "method":
        named = zip(binding.listed_keys, hotkey_pipelines, strict=False)
        return [(key, Path(name).name.removesuffix(".yaml")) for key, name in named if key in binding.keys]
    return [("  ".join(binding.typed_keys[:2]), binding.help)] if binding.keys else []


def _columns(groups: Sequence[list[Line]], rows: int) -> list[list[Line]]:
    """A group is parted only if no column could hold it, and then each part has its heading."""
    columns: list[list[Line]] = []
    for heading, *lines in groups:
        for first in range(0, len(lines), rows - 1):
            part = [heading, *lines[first : first + rows - 1]]
            if columns and len(columns[-1]) + 1 + len(part) <= rows:
                columns[-1] += [("", ""), *part]
            else:
                columns.append(part)
    return columns
