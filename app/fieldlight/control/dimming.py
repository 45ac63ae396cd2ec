"""Lowering each field's backlight to what the frame being shown needs."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.control.cover import Cover
from fieldlight.control.interface import Pending, Probe, Setup
from fieldlight.control.scene import SMOOTHING, THUMBNAIL, CutDetector, Smoother
from fieldlight.settings import options
from fieldlight.settings.options import Option

DIMMING_OPTIONS = (
    Option("dimming", options.choice("none", "peak"), "none", "lower each field's backlight to its peak"),
    Option("dimming_steps", options.integer(0, 65535), 0, "round dimming up to this many steps; 0 for the LEDs' own"),
    Option("peak_stride", options.integer(1, 16), 1, "above 1, peaks come from a sample and small glints may clip"),
    SMOOTHING,
)
# Single precision leaves a remainder of about this size where the true one is zero.
_ROUNDING_NOISE = 2e-6


def rounded_up(levels: Array, steps: int) -> Array:
    return np.ceil(np.maximum(levels - _ROUNDING_NOISE, 0) * steps) / steps


class PeakDimming:
    def __init__(self, setup: Setup, any_field_may_vary: bool = False) -> None:
        self._setup = setup
        self._cover = Cover(setup.spread, setup.zones)
        self._cuts = CutDetector()
        self._smoother = Smoother(setup.options["smoothing"])
        # Where zones overlap, dimming a field of local colours would change the mix, and so every remainder.
        is_mixed = setup.spread.overlaps and setup.zones.area > 1
        self._seeks_varying_fields = is_mixed and any_field_may_vary
        is_peeled = setup.options["solve"] in ("peel", "refit")
        keeps_level = setup.chosen if is_mixed and is_peeled else []
        self._dimmed = [index for index in range(len(setup.kinds)) if index not in keeps_level]
        # The colour model counts on leaked light, some of which dimming takes away.
        optics = setup.display.optics
        is_modelled = setup.options["compensation"] == "colour"
        self._headroom = len(setup.kinds) * optics.leaked.max() if is_modelled else 0.0

    def anticipate(self, levels: Array, probe: Probe) -> None:
        """Ask for what `dim` will read."""
        if self._dimmed:
            self._statistics(levels, probe)

    def dim(self, levels: Array, probe: Probe) -> Array:
        setup = self._setup
        if not self._dimmed:
            return levels
        thumbnail, peaks = self._statistics(levels, probe)
        need = peaks.result()
        scale = np.ones((*levels.shape[1:3], len(levels)))
        scale[..., self._dimmed] = self._cover.levels(need[..., self._dimmed] + self._headroom)
        if self._seeks_varying_fields:
            # These keep their mix only if all their zones are dimmed alike.
            varies = np.ptp(levels, axis=(1, 2)).any(axis=-1)
            scale[..., varies] = scale[..., varies].max(axis=(0, 1))
        if thumbnail:
            scale = self._smoother.follow(scale, self._cuts.is_cut(thumbnail.result()), never_below=True)
        if setup.options["dimming_steps"]:
            scale = rounded_up(scale, setup.options["dimming_steps"])
        return rounded_up(levels * np.moveaxis(scale, 2, 0)[..., None], setup.display.top_level)

    def _statistics(self, levels: Array, probe: Probe) -> tuple[Pending | None, Pending]:
        values = self._setup.options
        thumbnail = probe.samples(THUMBNAIL) if values["smoothing"] else None
        return thumbnail, probe.transmittance_peaks(levels, self._cover.cells, values["peak_stride"])
