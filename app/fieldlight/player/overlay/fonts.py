"""The overlay's font, and installed ones for the characters that it lacks."""

import os
import sys
from functools import cached_property
from pathlib import Path
from typing import Any

from PIL import ImageFont

from fieldlight import resources

# Words in the names of plain faces with many scripts, which are tried first: Linux's, macOS's, then Windows'.
_PREFERRED = (
    *("notosanscjk", "sourcehansans", "wqy", "droidsansfallback"),
    *("pingfang", "hiragino sans", "applesdgothic", "arial unicode"),
    *("msyh", "yugoth", "malgun", "nirmala", "leelaw", "segui"),
    "sans",
)
_HEAVY_OR_SLANTED = ("bold", "black", "italic", "oblique", "light", "thin")
_ALL_BOXES = "lastresort"  # macOS's, with a placeholder for every character
_NO_CHARACTER = "\U0010ffff"
_BLOCK = 128


def font_folders() -> list[Path]:
    home = Path.home()
    local = Path(os.environ.get("LOCALAPPDATA") or home / "AppData/Local")
    own = Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share")
    shared = (os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    by_system = {
        "win32": [Path(os.environ.get("WINDIR") or "C:/Windows") / "Fonts", local / "Microsoft/Windows/Fonts"],
        "darwin": [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"],
    }
    return by_system.get(sys.platform, [own / "fonts", home / ".fonts", *(Path(each, "fonts") for each in shared)])


class Fonts:
    """Nothing installed is looked at until a character needs it."""

    def __init__(self, pixels: int) -> None:
        self._pixels = pixels
        self.usual: Any = self._open(resources.usual_font()) or ImageFont.load_default(pixels)
        self._in_use = [self.usual]
        self._missing_blocks: set[int] = set()

    def having(self, character: str) -> Any:
        """The usual font, with its box, if none has it."""
        if character.isascii():
            return self.usual
        return next((font for font in self._in_use if _has(font, character)), None) or self._search(character)

    def _search(self, character: str) -> Any:
        # Opening every font is slow, so a script that none has is not searched for again at each letter.
        block = ord(character) // _BLOCK
        for path in [] if block in self._missing_blocks else self._installed:
            if (font := self._open(path)) and _has(font, character):
                self._in_use.append(font)
                return font
        self._missing_blocks.add(block)
        return self.usual

    @cached_property
    def _installed(self) -> list[Path]:
        paths = [Path(at, name) for folder in font_folders() for at, _, names in os.walk(folder) for name in names]
        fonts = (path for path in paths if path.suffix.casefold() in (".ttf", ".ttc", ".otf", ".otc"))
        return sorted((path for path in fonts if _ALL_BOXES not in path.name.casefold()), key=_preference)

    def _open(self, path: Path) -> Any:
        try:
            # Unlike `truetype`, this doesn't search the system for a file that fails.
            return ImageFont.FreeTypeFont(path, self._pixels, layout_engine=ImageFont.Layout.BASIC)
        except (OSError, ValueError):
            return None  # It is broken, or has bitmaps of other sizes only.


def _preference(path: Path) -> tuple[int, bool, str]:
    name = path.name.casefold()
    rank = next((index for index, word in enumerate(_PREFERRED) if word in name), len(_PREFERRED))
    return rank, any(word in name for word in _HEAVY_OR_SLANTED), name


def _has(font: Any, character: str) -> bool:
    """A font draws the same for every character that it lacks."""
    try:
        drawn, lacking = (bytes(font.getmask(each, "L")) for each in (character, _NO_CHARACTER))
    except OSError:
        return False
    return any(drawn) and drawn != lacking
