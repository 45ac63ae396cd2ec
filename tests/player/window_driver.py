"""A real player in a real window, worked with xdotool."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import ImageGrab

from support import encode, scene, wait_for

X_NAMES = {
    **{".": "period", ",": "comma", "[": "bracketleft", "]": "bracketright", ">": "greater", "<": "less"},
    **{"*": "asterisk", "/": "slash", "+": "plus", "=": "equal", "-": "minus", "?": "question"},
    **{"enter": "Return", "esc": "Escape", "backspace": "BackSpace"},
    **{name: name.title() for name in ("left", "right", "up", "down", "home", "tab")},
}
BUTTONS = {"right_click": [3], "wheel_up": [4], "wheel_down": [5], "double_click": ["--repeat", 2, "--delay", 20, 1]}


def xdotool(*arguments):
    return subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True, check=True).stdout


class ProbedPlayer:
    """On any desktop: it answers Python expressions."""

    def __init__(self, *arguments):
        command = [sys.executable, Path(__file__).with_name("player_probe.py"), *map(str, arguments)]
        self._log = Path("player.log")
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, text=True
            )

    def __enter__(self):
        try:
            self._await_window()
        except BaseException:
            self.__exit__()
            raise
        return self

    def _await_window(self):
        self.expect("presenter.swaps > 0")

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    @property
    def messages(self):
        return self._log.read_text()

    def ask(self, expression):
        assert self.process.poll() is None, self.messages
        print(expression, file=self.process.stdin, flush=True)
        reply = self.process.stdout.readline()
        assert reply, self.messages
        return json.loads(reply)

    def expect(self, expression):
        return wait_for(lambda: self.ask(expression), lambda: f"{expression}\n{self.messages}")


class RunningPlayer(ProbedPlayer):
    """Under X, with keys, a pointer and pixels."""

    def __init__(self, *arguments):
        xdotool("mousemove", 799, 599)
        super().__init__(*arguments)

    def _await_window(self):
        super()._await_window()
        self.id = xdotool("search", "--onlyvisible", "--name", "fieldlight").split()[-1]
        xdotool("windowfocus", self.id)

    def press(self, *keys):
        xdotool("key", "--delay", 2, *keys)

    def point(self, x, y, *then):
        xdotool("mousemove", "--window", self.id, x, y, *then)

    def pixels(self):
        place = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", self.id).split())
        x, y, width, height = (int(place[key]) for key in ("X", "Y", "WIDTH", "HEIGHT"))
        return np.asarray(ImageGrab.grab((x, y, x + width, y + height), xdisplay=os.environ["DISPLAY"]))[
            ..., :3
        ].astype(int)

    def expect_pixels(self, expected, tolerance=1, rows=slice(None)):
        def error():
            pixels = self.pixels()
            return abs(pixels - expected)[rows].max() if pixels.shape == expected.shape else 999

        wait_for(lambda: error() <= tolerance, lambda: f"the pixels, which differ by {error()}\n{self.messages}")

    def quit(self):
        self.press("q")
        assert self.process.wait(60) == 0, self.messages


def send(player, key):
    *held, name = key.split("+") if len(key) > 1 else [key]
    if name in BUTTONS:
        modifiers = [[command, modifier] for command in ("keydown", "keyup") for modifier in held] or [[], []]
        player.point(40, 40, *modifiers[0])
        xdotool("click", *BUTTONS[name], *(["sleep", 0.2, *modifiers[1]] if held else []))
    else:
        player.press("+".join([*held, X_NAMES.get(name, name)]))


def long_clips():
    encode(
        [scene(n, 48, 64) for n in range(10)] * 100, "a.mkv", "-c:v", "libx264", "-g", 20, "-pix_fmt", "yuv420p", rate=5
    )
    return ["a.mkv", *(shutil.copy("a.mkv", name) for name in ("b.mkv", "c.mkv"))]
