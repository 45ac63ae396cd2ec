"""Redraws the pictures of the README and the docs, or only those named, such as `overlays first-minute`.

Needs xdotool: xvfb-run .venv/bin/python scripts/make_pictures.py
"""

import base64
import math
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path

from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont, ImageGrab

from fieldlight.cli.main import main as fieldlight

ASSETS = Path(__file__).resolve().parents[1] / "assets"
SCENE = ("pattern:demo", "--start", "2")
FONT = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 15)
CAPTION_HEIGHT, GAP = 26, 4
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
}
OVERLAYS = {
    "x: split view": "x",
    "i: statistics, for both sides": "i space",
    "g: the picker": "space i x g",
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
    for group, names in METHODS.items():
        tiles = [(f"{name}: {view}", exported(name, view)) for name in names for view in ("eye", "fields", "backlight")]
        for _, tile in tiles:
            tile.thumbnail((400, 225), Image.Resampling.LANCZOS)
        save_sheet(f"methods-{group}", tiles, 3)


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True, check=True).stdout


@contextmanager
def playing(size: tuple[int, int], *arguments: str) -> Iterator[None]:
    """From its first picture on, in the screen's top left corner."""
    play = [sys.executable, "-m", "fieldlight", "play", "--size", "{}x{}".format(*size), *arguments]
    with subprocess.Popen(play) as player:
        try:
            window = xdotool("search", "--sync", "--onlyvisible", "--name", "fieldlight").split()[-1]
            xdotool("windowmove", window, "0", "0", "windowfocus", window)
            while player.poll() is None and not ImageGrab.grab((0, 0, 8, 8)).getbbox():
                time.sleep(0.1)
            yield
        finally:
            player.terminate()


def draw_screens(name: str, steps: dict[str, str], *arguments: str) -> None:
    size, tiles = (608, 342), []
    with playing(size, *SCENE, "-p", "stencil", "--pause", *arguments):
        time.sleep(10)  # The hint fades.
        for caption, keys in steps.items():
            xdotool("key", "--delay", "300", *keys.split())
            time.sleep(12 if "space" in keys.split()[-1:] else 3)  # The statistics' graphs fill while it plays.
            tiles.append((caption, ImageGrab.grab((0, 0, *size))))
    save_sheet(name, tiles, 2)


def draw_first_minute() -> None:
    size = 960, 540
    with playing(size, *SCENE[1:], "--pause"):
        time.sleep(2)
        xdotool("key", "space")
        time.sleep(0.3)
        ImageGrab.grab((0, 0, *size)).save(ASSETS / "first-minute.jpg", quality=86, subsampling=0, optimize=True)


def draw_plots() -> None:
    budget = ["budget", *SCENE, "--frames", "1", "--display", "ocb-32"]
    for name, command in {"display": ["show", "hdr-37"], "driver": budget}.items():
        fieldlight(["display", *command, "--force", "-o", str(ASSETS / f"{name}.png")])


def draw_animation() -> None:
    """The README's. `export` would warn if it flashed."""
    flags = "--start 1.5 --size 480x270 --cycle-rate 50 --frames 75 --eye-speed 12 -p optimal --split rgb --labels"
    fieldlight(["export", "pattern:demo", *flags.split(), "--force", "-o", str(ASSETS / "split.gif")])


def draw_tutorial() -> None:
    """By the tutorial's own commands."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (ASSETS.parent / "docs/tutorial.md").read_text(), re.M | re.S)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for language, code in blocks:
            if language == "yaml":
                Path(code.split()[1]).write_text(code)
            for line in code.splitlines() if language == "sh" else []:
                fieldlight(shlex.split(line)[1:])
        shutil.copy("breakup.png", ASSETS / "tutorial-breakup.png")
        (chart,) = re.findall(r'download="sweep.svg" href="[^,]+,([^"]+)"', Path("zones.html").read_text())
        (ASSETS / "tutorial-zones.svg").write_bytes(base64.b64decode(chart))


PICTURES = {
    "animation": draw_animation,
    "tutorial": draw_tutorial,
    "methods": draw_methods,
    "plots": draw_plots,
    "views": lambda: draw_screens("views", VIEWS, "--refresh", "240", "--allow-flicker"),
    "overlays": lambda: draw_screens("overlays", OVERLAYS, "--view", "eye"),
    "first-minute": draw_first_minute,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"no picture is called {min(unknown)}. Choose from {', '.join(PICTURES)}")
    for picture in sys.argv[1:] or PICTURES:
        PICTURES[picture]()
