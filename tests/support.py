"""Generated pictures, and small helpers that several test files use."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

import fieldlight
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import cycle_after
from fieldlight.engine.gpu_fields import read_back

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
FIELDLIGHT = (sys.executable, "-m", "fieldlight")


def noise(seed, height=24, width=32):
    """Any colour beside any other, with the extremes in the first row."""
    picture = np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)
    corners = [(r, g, b) for r in (0, 255) for g in (0, 255) for b in (0, 255)]
    picture[0, :8] = corners[:width]
    return picture


def scene(seed, height=96, width=128, tint=None):
    """Like a photograph: detail in the lightness, and colour that changes slowly."""
    random = np.random.default_rng(seed)

    def blur(sigma, channels):
        field = ndimage.gaussian_filter(random.normal(size=(height, width, channels)), (sigma, sigma, 0))
        return field / field.std()

    tint = random.uniform(0.6, 1, 3) if tint is None else np.array(tint)
    lightness = 0.55 + 0.13 * blur(2, 1) + 0.12 * np.sign(blur(9, 1))
    return (255 * lightness * tint * (1 + 0.1 * blur(14, 3))).clip(0, 255).astype(np.uint8)


def flat(colour, height=16, width=16):
    return np.full((height, width, 3), colour, np.uint8)


def bar(colour):
    picture = flat(0, 16, 160)
    picture[:, 60:100] = colour
    return picture


def shown(pipeline, picture, display="ideal", frames=1, **options):
    with fieldlight.Processor(pipeline, display, options) as processor:
        return [processor.process(picture) for _ in range(frames)][-1]


def cycles_of(pictures, rate=None):
    cycle, display = None, load_display("ideal")
    for picture in pictures:
        cycle = cycle_after(cycle, picture, display, rate)
        yield cycle


def streamed(engine, pictures):
    return read_back(engine.gpu, engine.run(cycles_of(pictures)))


def rgb_by_hand(picture, **keywords):
    return fieldlight.Fields.from_arrays(np.moveaxis(picture, 2, 0), np.eye(3)[:, None, None], **keywords)


def figures(pipeline, pictures, display="ideal", frames=1, eye=None, **options):
    """Each key's values over the pictures, each decided afresh."""
    rows = []
    with fieldlight.Processor(pipeline, display, options) as processor:
        for picture in [pictures] if isinstance(pictures, np.ndarray) else pictures:
            processor.reset()
            for _ in range(frames):
                processor.process(picture)
            rows.append(processor.measure(**eye or {}))
    return rows[0] if isinstance(pictures, np.ndarray) else {key: np.array([r[key] for r in rows]) for key in rows[0]}


def ratio(measured):
    return measured["cbu"].sum() / measured["cbu_rgb"].sum()


def save(picture, path):
    Image.fromarray(picture).save(path)
    return path


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def ffmpeg(*arguments, stdin=None):
    command = ["ffmpeg", "-v", "error", "-y", *map(str, arguments)]
    result = subprocess.run(command, input=stdin or b"", capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return result.stdout


def encode(pictures, path, *arguments, rate=25):
    height, width = pictures[0].shape[:2]
    raw = ["-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{width}x{height}", "-r", rate, "-i", "-"]
    ffmpeg(
        *raw, *(arguments or ["-c:v", "ffv1", "-pix_fmt", "bgr0"]), f"file:{path}", stdin=np.array(pictures).tobytes()
    )
    return path


def decode(path, pixel_format, shape, *arguments, dtype=np.uint8):
    raw = ffmpeg(
        "-i", f"file:{path}", *arguments, "-vsync", "passthrough", "-f", "rawvideo", "-pix_fmt", pixel_format, "-"
    )
    return np.frombuffer(raw, dtype).reshape(-1, *shape)


def wait_for(condition, what="the condition"):
    """The limit only stops a hung test; nothing is timed."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(0.01)
    return result
