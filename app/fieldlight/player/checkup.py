"""What this machine offers, and the fix for what it lacks."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import av
import numpy as np

from fieldlight.api.processor import Processor
from fieldlight.arrays import Size
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.safe_rate import SAFE_CYCLE_HZ, reaches
from fieldlight.player.screen.refresh import measure_refresh
from fieldlight.player.sound.speaker import output_problem

_DECODERS = ("h264", "hevc", "vp8", "vp9", "libdav1d", "mpeg2video", "mjpeg", "prores")
_ENCODERS = {"ffvhuff": "record", "png": "record --format png", "libx264": "export to mp4"}
_CODEC_FIX = "Install PyAV's own build: pip install --force-reinstall --only-binary av av"


class Finding(NamedTuple):
    status: str  # ok, note or missing
    subject: str
    detail: str


def checkup() -> Iterator[Finding]:
    yield from _opengl()
    yield from _codecs()
    yield from _screen()
    problem = output_problem()
    yield (
        Finding("note", "sound", f"{problem}; videos play silently") if problem else Finding("ok", "sound", "PortAudio")
    )


def _opengl() -> Iterator[Finding]:
    try:
        gpu = headless_gpu()
        ramp = np.arange(255, dtype=np.uint8).reshape(5, 17, 3)
        with Processor("rgb") as processor:
            is_exact = np.array_equal(np.moveaxis(processor.process(ramp).lc, 0, 2), ramp)
    except FieldlightError as error:
        yield Finding("missing", "OpenGL", str(error))
        return
    yield Finding("ok", "OpenGL", f"{gpu.renderer}, {gpu.version}")
    if gpu.is_software:
        yield Finding(
            "note", "GPU", "none: shaders run on the CPU, exactly but slowly. Install the GPU's driver if there is one"
        )
    if not is_exact:
        yield Finding("missing", "shaders", "a test picture came back changed. Update the graphics driver")


def _codecs() -> Iterator[Finding]:
    found = [name for name in (*_DECODERS, *_ENCODERS) if name in av.codecs_available]
    yield Finding("ok", "codecs", f"PyAV {av.__version__}: {', '.join(found)}")
    for name in (*_DECODERS, *_ENCODERS):
        if name not in found:
            yield Finding("note", "codecs", f"no {name}, which {_ENCODERS.get(name, 'some video')} needs. {_CODEC_FIX}")


def _screen() -> Iterator[Finding]:
    from fieldlight.player.screen.window import Window

    try:
        window = Window()
    except FieldlightError as error:
        yield Finding("note", "monitor", str(error))
        return
    try:
        window.make_current()
        window.show(Size(320, 180), "measuring the refresh rate")
        rate = measure_refresh(window.swap_blank, time.sleep, window.is_synced)
    finally:
        window.close()
    for number, monitor in enumerate(window.monitors, 1):
        reported = f"{monitor.rate:g} Hz" if monitor.rate else "no rate reported"
        yield Finding("ok", f"monitor {number}", f"{monitor.name}, {monitor.size}, {reported}")
    if rate is None:
        could_be_fast = any(not each.rate or reaches(each.rate, 3 * SAFE_CYCLE_HZ) for each in window.monitors)
        fix = ". On a monitor of 150 Hz or more, turn vsync on or give its rate to --refresh" if could_be_fast else ""
        yield Finding("note", "refresh", f"no vsync, so play shows the eye view{fix}")
    elif reaches(rate, 4 * SAFE_CYCLE_HZ):
        yield Finding("ok", "refresh", f"{rate:.2f} Hz measured: enough for four fields in turn")
    else:
        yield Finding(
            "note",
            "refresh",
            f"{rate:.2f} Hz measured. Three fields in turn need 150 Hz and four need 200 Hz; "
            "below that, play shows the eye view. Choose a faster mode if the monitor has one",
        )
