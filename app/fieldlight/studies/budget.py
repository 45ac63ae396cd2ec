"""The backlight's energy for an input, from the levels that the method really chooses."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from fieldlight.display.driver import DrivenFrame, drive
from fieldlight.display.profile import Display
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu


@dataclass
class Budget:
    display: Display
    frames: int = 0
    warnings: Counter[str] = field(default_factory=Counter)
    # The frame that takes most from the recycling driver, and its fields' names.
    costliest: tuple[DrivenFrame, tuple[str, ...]] | None = None
    _sums: dict[str, float] = field(default_factory=dict)

    @property
    def millijoules(self) -> dict[str, float]:
        """A frame, by driver; or for a lamp and its panel."""
        return {name: total / self.frames for name, total in self._sums.items()}

    @property
    def watts(self) -> dict[str, float]:
        return {name: energy * self.display.timing.frame_rate / 1000 for name, energy in self.millijoules.items()}

    def add(self, millijoules: dict[str, float]) -> None:
        self.frames += 1
        self._sums = {name: self._sums.get(name, 0) + energy for name, energy in millijoules.items()}


def led_budget(display: Display, frames: Iterable[GpuFields]) -> Budget:
    budget, rail, most = Budget(display), None, -1.0
    for fields in frames:
        driven = drive(display, fields.backlight, rail)
        energies = {name: float(each.sum()) for name, each in driven.millijoules.items()}
        budget.add(energies)
        budget.warnings.update(driven.warnings)
        rail = driven.rails[-1]
        if energies["recycling"] > most:
            most, budget.costliest = energies["recycling"], (driven, fields.names)
    return budget


def lamp_budget(gpu: Gpu, display: Display, frames: Iterable[GpuFields]) -> Budget:
    assert display.lamp is not None
    budget, frame_ms = Budget(display), 1000 / display.timing.frame_rate
    for fields in frames:
        with gpu:
            codes = fields.download(gpu).result().lc
        lamp = float(display.lamp.watts(float(fields.backlight.max())))
        panel = display.lamp.panel_power(np.bincount(codes.ravel(), minlength=display.top_code + 1))
        budget.add({"lamp": lamp * frame_ms, "panel": panel * frame_ms})
    return budget
