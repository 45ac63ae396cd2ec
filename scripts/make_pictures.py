"""Redraws the pictures of the README and the docs. Needs xdotool: xvfb-run .venv/bin/python scripts/make_pictures.py"""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont, ImageGrab

from fieldlight.cli.main import main as fieldlight

ASSETS = Path(__file__).resolve().parents[1] / "assets"
SCENE = ("pattern:demo", "--start", "2")
FONT = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 15)
CAPTION_HEIGHT, GAP = 26, 4
COMPARED = {
    "rgb": "the baseline",
    "cfa4": "the papers' best field order",
    "stencil-180": "the papers' best backlight",
    "optimal": "ours",
}
METHODS = {
    "orders": ("rgb", "cfa4", "mixed"),
    "mixed-fields": ("rgbw", "dfsc-4x4", "rgbd"),
    "dimming": ("pseudo-0d", "redim-4x4", "hdr-dca"),
    "local": ("stencil", "stencil-180", "lpd", "two-field", "optimal"),
}
# A caption, and the keys that lead to it from the one before.
VIEWS = {
    "sequential, held on one field with n": "n n",
    "eye": "v",
    "perceived": "v",
    "fields": "v",
    "slow": "v",
    "backlight": "v",
    "error": "v",
    "lc, held on one field with n": "v n",
    "x: split view": "v v v v x",
    "i: statistics": "x i space",
    "g: the picker": "space i g",
    "d: the displays, and why some can't run the method": "Escape d Up",
    "t: the method's options": "Escape t Right",
    "?: help": "Escape question",
}


def save_sheet(name: str, tiles: Sequence[tuple[str, Image.Image]], columns: int) -> None:
    width, height = tiles[0][1].width + GAP, tiles[0][1].height + CAPTION_HEIGHT
    sheet = Image.new("RGB", (columns * width - GAP, math.ceil(len(tiles) / columns) * height), "#15171c")
    for index, (caption, tile) in enumerate(tiles):
        left, top = index % columns * width, index // columns * height
        sheet.paste(tile, (left + (width - GAP - tile.width) // 2, top + CAPTION_HEIGHT))
        ImageDraw.Draw(sheet).text((left + 6, top + 4), caption, "white", FONT)
    sheet.save(ASSETS / f"{name}.jpg", quality=86, subsampling=0, optimize=True)


def exported(pipeline: str, view: str) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/view.png"
        fieldlight(["export", *SCENE, "-p", pipeline, "--view", view, "-o", path])
        return Image.open(path).copy()


def draw_methods() -> None:
    tiles = [(f"{name}: {text}", exported(name, "eye").crop((540, 50, 880, 490))) for name, text in COMPARED.items()]
    save_sheet("compared", tiles, len(tiles))
    for group, names in METHODS.items():
        tiles = [(f"{name}: {view}", exported(name, view)) for name in names for view in ("eye", "fields", "backlight")]
        for _, tile in tiles:
            tile.thumbnail((400, 225), Image.Resampling.LANCZOS)
        save_sheet(f"methods-{group}", tiles, 3)


def draw_views() -> None:
    def xdotool(*words: str) -> str:
        return subprocess.run(["xdotool", *words], capture_output=True, text=True, check=True).stdout

    play = [sys.executable, "-m", "fieldlight", "play", *SCENE, "-p", "stencil", "--size", "608x342", "--pause"]
    with subprocess.Popen([*play, "--refresh", "240", "--allow-flicker"]):
        window = xdotool("search", "--sync", "--onlyvisible", "--name", "fieldlight").split()[-1]
        time.sleep(4)
        xdotool("windowmove", window, "0", "0", "windowfocus", window)
        tiles = []
        for caption, keys in VIEWS.items():
            xdotool("key", "--delay", "300", *keys.split())
            time.sleep(3)
            tiles.append((caption, ImageGrab.grab((0, 0, 608, 342))))
        xdotool("key", "q")
    save_sheet("views", tiles[:8], 2)
    save_sheet("overlays", tiles[8:], 2)


def draw_plots() -> None:
    budget = ["budget", *SCENE, "--frames", "1", "--display", "ocb-32"]
    for name, command in {"display": ["show", "hdr-37"], "driver": budget}.items():
        fieldlight(["display", *command, "--force", "-o", str(ASSETS / f"{name}.png")])


if __name__ == "__main__":
    draw_methods()
    draw_plots()
    draw_views()
