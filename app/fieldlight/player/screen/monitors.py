"""The monitors as the system reports them."""

import os
import sys
import warnings
from typing import Any, NamedTuple

import glfw

from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError


class Monitor(NamedTuple):
    name: str
    size: Size
    rate: float  # as the system reports it; 0 if it doesn't


def _start_glfw() -> None:
    # We check results ourselves; glfw would also warn, at length, of every feature that Wayland lacks.
    warnings.filterwarnings("ignore", category=glfw.GLFWError)
    has_screen = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not has_screen or not glfw.init():
        raise FieldlightError(
            "no screen: there is no display to open a window on. Run this on a desktop, or use "
            "'fieldlight record' or 'fieldlight export', which need none"
        )


def list_monitors() -> list[Monitor]:
    _start_glfw()
    modes = ((glfw.get_monitor_name(monitor), glfw.get_video_mode(monitor)) for monitor in glfw.get_monitors())
    return [
        Monitor((name or b"").decode(errors="replace"), Size(*mode.size), mode.refresh_rate) for name, mode in modes
    ]


def monitors_under(window: Any) -> list[int]:
    """Indices of those that show some of a glfw window, the largest part first. Not for Wayland."""
    (x, y), (width, height) = glfw.get_window_pos(window), glfw.get_window_size(window)
    areas = {}
    for index, monitor in enumerate(glfw.get_monitors()):
        (left, top), size = glfw.get_monitor_pos(monitor), glfw.get_video_mode(monitor).size
        across = min(x + width, left + size.width) - max(x, left)
        down = min(y + height, top + size.height) - max(y, top)
        if across > 0 and down > 0:
            areas[index] = across * down
    return sorted(areas, key=lambda index: -areas[index])
