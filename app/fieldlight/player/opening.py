"""What the player shows when it is given nothing to play: plain RGB beside our best method, at a smooth size."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import islice, pairwise

from fieldlight.arrays import Size
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle
from fieldlight.gpu.context import Gpu
from fieldlight.media.inputs import open_source
from fieldlight.methods.method import load_method
from fieldlight.player.controls.picker_lists import why_not_run
from fieldlight.player.launch import DEMO, Launch
from fieldlight.player.playback.chosen_engines import ChosenEngines
from fieldlight.views.shot import Shot

# The first pair that the display can run is shown, and each side is captioned with its role.
_PAIRS = (("rgb", "optimal"), ("rgb", "optimal-global"))
ROLES = {"rgb": "the plain way", "optimal": "our best method", "optimal-global": "our best for one backlight"}

# A smaller picture is hardly faster, since the optimiser then samples it more densely. The last is the demo's own.
SIZES = (Size(640, 360), Size(800, 450), Size(960, 540))
# For 30 frames a second: copying to the window and checking for flashes take about as long again as what is timed.
_SMOOTH_SECONDS = 1 / 60
# The first frames compile shaders, and start the optimiser afresh.
_UNTIMED_FRAMES, _TIMED_FRAMES = 2, 3


def opening_pair(display: str, shown_on: str | None) -> tuple[str, str] | None:
    displays = load_display(display), load_display(shown_on) if shown_on else None
    return next((pair for pair in _PAIRS if not any(why_not_run(load_method(name), *displays) for name in pair)), None)


def fitted_to_machine(gpu: Gpu, launch: Launch) -> Launch:
    """The eye's speed is in pixels, so it shrinks with the demo, and every machine shows the same fringes."""
    size, eye = _smooth_size(gpu, launch), launch.eye
    if launch.scales_eye:
        eye = replace(eye, speed=eye.speed * size.width / SIZES[-1].width)
    return replace(launch, demo_size=size, eye=eye)


def _smooth_size(gpu: Gpu, launch: Launch) -> Size:
    """Only a software renderer is timed: on a GPU the controllers set the pace, and they ignore the size."""
    if not gpu.is_software:
        return SIZES[-1]
    return largest_smooth_size(lambda size: _seconds_a_frame(gpu, launch, size))


def largest_smooth_size(seconds_a_frame: Callable[[Size], float]) -> Size:
    """It tries them from the small end, so that a slow machine is kept waiting least."""
    return next((size for size, larger in pairwise(SIZES) if seconds_a_frame(larger) > _SMOOTH_SECONDS), SIZES[-1])


def _seconds_a_frame(gpu: Gpu, launch: Launch, size: Size) -> float:
    engines = ChosenEngines.load(gpu, launch.choice, launch.overrides).engines
    pictures = open_source(DEMO, replace(launch.input, size=size)).pictures()
    ends = []
    for number, picture in enumerate(islice(pictures, _UNTIMED_FRAMES + _TIMED_FRAMES)):
        made = [engine.render(Cycle(picture, number)) for engine in engines]
        # Each side of a split draws half of the window, so one whole view stands for both.
        Shot("eye").render(gpu, made[-1])
        ends.append(time.perf_counter())
    return statistics.median(later - earlier for earlier, later in pairwise(ends[_UNTIMED_FRAMES - 1 :]))
