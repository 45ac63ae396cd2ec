"""Transmittance scaling's whole trade of power against contrast fidelity, for one picture."""

from typing import NamedTuple

import numpy as np

from fieldlight.control.lamp_scaling import CodeRange, Front
from fieldlight.display.lamp import Lamp
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.source import srgb_codes, upload_picture
from fieldlight.media.picture import Picture

_STEPS = 50


class FrontPoint(NamedTuple):
    factor: float
    window: CodeRange
    watts: float


def fidelity_front(gpu: Gpu, picture: Picture, lamp: Lamp, max_shift: float) -> list[FrontPoint]:
    with gpu:
        front = Front(srgb_codes(gpu, upload_picture(gpu, picture)), max_shift)
    factors = (np.arange(1, _STEPS + 1) / _STEPS).tolist()
    return [FrontPoint(factor, front.best_window(factor), float(lamp.watts(factor))) for factor in factors]
