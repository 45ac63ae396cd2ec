"""The demo: bright, sharp things that move against a dusk, where colour break-up shows best."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array, Size

Colour = tuple[float, float, float]
_LOOP_SECONDS = 10.0


@dataclass(frozen=True)
class _Sprite:
    pixels: Array  # (h, w) RGBA words
    mask: Array
    top: int
    start: float  # share of the way across at time 0
    laps: int  # crossings in one loop


class _Canvas:
    """Shapes in units of the picture's height, with edges one pixel soft."""

    def __init__(self, width: float, height: float, unit: int) -> None:
        shape = max(1, round(height * unit)), max(1, round(width * unit))
        self.y, self.x = ((axis + np.float32(0.5)) / unit for axis in np.indices(shape, np.float32, sparse=True))
        self.colour = np.zeros((*shape, 3), np.float32)
        self.covered = np.zeros(shape, bool)
        self._unit = unit

    def fill(self, distance: Array, colour: Colour | Array) -> None:
        """Paint where the signed distance is negative."""
        cover = np.broadcast_to(np.clip(0.5 - distance * self._unit, 0, 1), self.covered.shape)
        self.colour += cover[..., None] * (np.asarray(colour, np.float32) - self.colour)
        self.covered |= cover > 0.5

    def disc(self, x: float, y: float, radius: float) -> Array:
        return np.hypot(self.x - x, self.y - y) - radius

    def box(self, x: Array, y: float, half_width: float, half_height: float, corner: float) -> Array:
        across = np.maximum(abs(x) - half_width + corner, 0)
        return np.hypot(across, np.maximum(abs(self.y - y) - half_height + corner, 0)) - corner

    def words(self) -> Array:
        codes = np.full((*self.covered.shape, 4), 255, np.uint8)
        codes[..., :3] = self.colour.clip(0, 255).round()
        return codes.view(np.uint32)[..., 0]


def _backdrop(size: Size) -> Array:
    width = size.width / size.height
    canvas = _Canvas(width, 1, size.height)
    x, y = canvas.x, canvas.y
    heights = [0, 0.28, 0.52]
    sky = ([44, 132, 246], [60, 140, 214], [88, 152, 172])
    canvas.colour[:] = np.stack([np.interp(y, heights, channel) for channel in sky], axis=-1)
    random = np.random.default_rng(7)
    sun = canvas.disc(0.68 * width, 0.43, 0.075)
    canvas.colour += np.exp(-np.maximum(sun, 0) * 8)[..., None] * np.array([52, 42, 24], np.float32)
    canvas.fill(sun, (255, 252, 236))

    def ridge(frequency: float) -> Array:
        phases = random.uniform(0, 6.28, 5)
        return np.add.reduce([abs(np.sin(x * frequency * 2.1**k + phase)) / 1.9**k for k, phase in enumerate(phases)])

    peaks = 0.36 + 0.13 * ridge(2.6)
    canvas.fill(peaks - y, (250, 240, 230))
    canvas.fill(0.45 * peaks + 0.28 + 0.02 * ridge(17) - y, (112, 110, 116))
    canvas.fill(0.56 + 0.06 * ridge(1.9) - y, (74, 78, 82))
    firs = 0.68 + 0.025 * ridge(2.2) + 2.6 * abs(x % 0.027 - 0.0135) + 0.012 * np.sin(x // 0.027 * 12.9)
    canvas.fill(firs - y, (30, 40, 38))
    canvas.fill(0.88 - y, (142, 146, 146))
    ripples = abs(x - 0.68 * width) - 0.12 * np.sin(y * 330) - 0.05 * np.sin(y * 131)
    canvas.fill(np.maximum(ripples, 0.885 - y), (252, 232, 196))
    arches = np.hypot(x % 0.16 - 0.08, np.minimum(y - 0.925, 0)) - 0.062
    canvas.fill(np.maximum(0.845 - y, -arches), (20, 19, 20))
    return canvas.words()


def _train(unit: int) -> _Canvas:
    canvas = _Canvas(1.2, 0.085, unit)
    in_car = canvas.x % 0.3 - 0.15
    canvas.fill(canvas.box(in_car, 0.044, 0.144, 0.039, 0.02), (246, 246, 250))
    canvas.fill(canvas.box(in_car, 0.063, 0.14, 0.005, 0.002), (226, 44, 60))
    windows = canvas.box(in_car % 0.048 - 0.024, 0.034, 0.016, 0.013, 0.005)
    canvas.fill(np.maximum(windows, abs(in_car) - 0.096), (22, 26, 32))
    return canvas


def _balloon(unit: int, radius: float, first: Colour, second: Colour) -> _Canvas:
    canvas = _Canvas(2.1 * radius, 3 * radius, unit)
    across, down = canvas.x - 1.05 * radius, (canvas.y - 1.05 * radius) / radius
    half_width = radius * np.where(down < 0, np.sqrt(np.maximum(1 - down**2, 0)), np.cos(down * 0.98))
    gores = np.sin(np.arcsin(np.clip(across / np.maximum(half_width, 1e-4), -1, 1)) * 7 + np.pi / 2)
    blend = np.clip(0.5 + gores * radius * unit / 7, 0, 1)[..., None]
    envelope = np.maximum(np.maximum(abs(across) - half_width, (down - 1.4) * radius), (-1 - down) * radius)
    canvas.fill(envelope, blend * first + (1 - blend) * second)
    canvas.fill(canvas.box(across, 2.72 * radius, 0.17 * radius, 0.14 * radius, 0.04 * radius), (70, 40, 28))
    return canvas


def demo_scene(size: Size) -> Callable[[float], Array]:
    unit = size.height
    backdrop = _backdrop(size)
    white = (255, 255, 255)
    cast = [
        (_balloon(unit, 0.055, (30, 176, 196), white), 0.12, 0.62, 1),
        (_balloon(unit, 0.075, (222, 58, 62), white), 0.06, 0.86, 1),
        (_balloon(unit, 0.115, (255, 214, 60), (250, 246, 236)), 0.16, 0.30, 2),
        (_train(unit), 0.762, 0.48, 5),
    ]
    sprites = [_Sprite(c.words(), c.covered, int(top * unit), start, laps) for c, top, start, laps in cast]

    def draw(time: float) -> Array:
        frame = backdrop.copy()
        for sprite in sprites:
            height, width = sprite.mask.shape
            progress = (sprite.start + sprite.laps * time / _LOOP_SECONDS) % 1
            left = round(progress * (size.width + width)) - width
            region = frame[sprite.top : sprite.top + height, max(left, 0) : left + width]
            visible = np.s_[: region.shape[0], max(-left, 0) : max(-left, 0) + region.shape[1]]
            np.copyto(region, sprite.pixels[visible], where=sprite.mask[visible])
        return frame[..., None].view(np.uint8)

    return draw
