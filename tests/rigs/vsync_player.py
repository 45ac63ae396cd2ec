"""Runs `fieldlight play` on a simulated 240 Hz monitor, whose driver waits in the swap or in the next draw.

    python vsync_player.py swap|draw REPORT.json INPUT [FLAGS...]

The report counts where the waits were. It needs Linux and a C compiler.
"""

import ctypes
import json
import subprocess
import sys
import tempfile
from ctypes import c_double, c_int, c_void_p
from pathlib import Path

import glfw

from fieldlight.cli.main import main
from fieldlight.player.screen.window import Window

RATE = 240
WAITS = ("swap_waits", "unlocked_draw_waits", "locked_draw_waits")
CLOCKS_AGREE_WITHIN = 1e-6  # seconds, for rounding


def built_shim():
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("vsync_shim.c"), Path(folder) / "vsync_shim.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-O2", source, "-o", library, "-lm"], check=True)
        return ctypes.CDLL(library)


def address(function):
    return ctypes.cast(function, c_void_p).value


def install(shim, place):
    c_double.in_dll(shim, "refresh_rate").value = RATE
    c_int.in_dll(shim, "waits_in_swap").value = {"swap": 1, "draw": 0}[place]
    c_void_p.in_dll(shim, "holds_interpreter_lock").value = address(ctypes.pythonapi.PyGILState_Check)
    drivers_address, drivers_swap = glfw.get_proc_address, glfw.swap_buffers

    def get_proc_address(name):
        if not hasattr(shim, f"synced_{name}"):
            return drivers_address(name)
        c_void_p.in_dll(shim, f"driver_{name}").value = drivers_address(name)
        return address(shim[f"synced_{name}"])

    def swap_buffers(window):
        drivers_swap(window)
        shim.after_swap()

    glfw.get_proc_address, glfw.swap_buffers = get_proc_address, swap_buffers


def counted_swaps(shim):
    counts, swap = {"swaps": 0, "timed_before_their_refresh": 0}, Window.swap
    refresh = c_double.in_dll(shim, "last_refresh")

    def counting(window):
        refreshed_at = swap(window)
        counts["swaps"] += 1
        counts["timed_before_their_refresh"] += refreshed_at < refresh.value - CLOCKS_AGREE_WITHIN
        return refreshed_at

    Window.swap = counting
    return counts


if __name__ == "__main__":
    place, report, *arguments = sys.argv[1:]
    shim = built_shim()
    install(shim, place)
    counts = counted_swaps(shim)
    status = main(["play", *arguments])
    Path(report).write_text(json.dumps(counts | {name: c_int.in_dll(shim, name).value for name in WAITS}))
    sys.exit(status)
