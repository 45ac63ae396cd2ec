"""The keys, on as many pages as the window needs."""

import math
from collections.abc import Sequence

from fieldlight.player.controls.keys import Binding
from fieldlight.player.overlay.layer import AMBER, GREY, PAGE, Sheet


def help_page(sheet: Sheet, bindings: Sequence[Binding], turns: int) -> None:
    """`turns` counts pages from the first, and wraps round."""
    sheet.box(0, 0, *sheet.size, PAGE)
    entries = [(_keys_text(binding), binding.help) for binding in bindings if binding.keys]
    margin, line, room = sheet.margin, sheet.line_height, max(1, sheet.size.width - sheet.margin)
    keys_width = min(max((sheet.glyphs.width(keys) for keys, _ in entries), default=0) + 2 * margin, room / 2)
    width = min(keys_width + max((sheet.glyphs.width(words) for _, words in entries), default=0) + 2 * margin, room)
    columns, rows = int(room // width), max(1, (sheet.size.height - 2 * margin) // line)
    if len(entries) > columns * rows:
        rows = max(1, rows - 1)
        pages = math.ceil(len(entries) / (columns * rows))
        entries = entries[turns % pages * columns * rows :][: columns * rows]
        footer = f"page {turns % pages + 1} of {pages}  ·  ↑ ↓ to turn, Esc to close"
        sheet.text(margin, sheet.size.height - line - margin / 2, sheet.shortened(footer, room), GREY)
    else:
        rows = math.ceil(len(entries) / max(1, math.ceil(len(entries) / rows)))
    for index, (keys, words) in enumerate(entries):
        left, top = margin + index // rows * width, margin + index % rows * line
        sheet.text(left, top, sheet.shortened(keys, keys_width - margin), AMBER)
        sheet.text(left + keys_width, top, sheet.shortened(words, width - keys_width - margin))


def _keys_text(binding: Binding) -> str:
    typed = [key for key in binding.keys if "wheel" not in key and "click" not in key] or binding.keys
    if binding.action != "method":
        return "  ".join(typed[:2])
    digits, others = [key for key in typed if key.isdigit()], [key for key in typed if not key.isdigit()]
    return "  ".join(f"{keys[0]}–{keys[-1]}" if len(keys) > 1 else keys[0] for keys in (digits, others) if keys)
