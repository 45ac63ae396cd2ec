"""Dimming one lamp behind a filter LCD, from the histogram of the input's codes (Cheng and Pedram)."""

from typing import NamedTuple

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array, Size
from fieldlight.control.dimming import rounded_up
from fieldlight.control.interface import Controller, Plan, Probe, Setup
from fieldlight.control.roles import Role, kinds_of, slots_of
from fieldlight.control.scene import THUMBNAIL, CutDetector
from fieldlight.settings import options
from fieldlight.settings.options import Option, Values

_TOP = 255
_LIGHT = colorimetry.srgb_decode(np.arange(_TOP + 1) / _TOP)
_ROUNDING = 1e-12
_MAX_STEP = Option("max_step", options.number(1e-4, 1), 0.02, "the most that b moves in a frame, except up at a cut")


class CodeRange(NamedTuple):
    """Codes as shares of full scale, and what showing them with the backlight factor b keeps."""

    low: float
    high: float
    contrast: float
    fidelity: float


class Front:
    """All windows [gl, gu] of one histogram, with gl at most `max_shift`. Widths are in light, as the lamp's b is."""

    def __init__(self, codes: Array, max_shift: float) -> None:
        below = np.concatenate([[0], np.bincount(codes.ravel(), minlength=_TOP + 1).cumsum()]) / codes.size
        lows, highs = np.arange(int(max_shift * _TOP + 1e-9) + 1)[:, None], np.arange(_TOP + 1)
        self._shares = np.where(highs >= lows, below[highs + 1] - below[lows], 0)
        self._widths = np.maximum(_LIGHT[highs] - _LIGHT[lows], 0)

    def least_factor(self, fidelity: float) -> float:
        enough = self._shares >= max(fidelity - _ROUNDING, _ROUNDING)
        return min(1.0, float((fidelity * self._widths[enough] / self._shares[enough]).min()))

    def best_window(self, factor: float) -> CodeRange:
        contrasts = np.minimum(1, (factor + _ROUNDING) / np.maximum(self._widths, _ROUNDING))
        fidelities = contrasts * self._shares
        low, high = np.unravel_index(fidelities.argmax(), fidelities.shape)
        return CodeRange(int(low) / _TOP, int(high) / _TOP, float(contrasts[low, high]), float(fidelities[low, high]))


class _OneLamp(Controller):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._cuts = CutDetector()
        self._factor: float | None = None

    @classmethod
    def objection(cls, options: Values) -> tuple[str, str] | None:
        if options["zones"] != Size(1, 1):
            return "zones", "this controller dims one lamp. For zones use an hdr pipeline"
        if not slots_of(kinds_of(options["fields"]), Role.FILTERED):
            return "fields", "this controller is for a filter LCD, whose one field is RGB"
        return None

    def anticipate(self, probe: Probe) -> None:
        probe.codes()
        probe.samples(THUMBNAIL)

    def _codes_and_cut(self, probe: Probe) -> tuple[Array, bool]:
        codes, thumbnail = probe.codes(), probe.samples(THUMBNAIL)
        return codes.result(), self._cuts.is_cut(thumbnail.result())

    def _move_towards(self, wanted: float, is_cut: bool) -> float:
        """A lamp that jumps is seen to flicker. A cut hides the jump, and a bright new scene must not clip."""
        step = self.setup.options["max_step"]
        earlier = wanted if self._factor is None else self._factor
        self._factor = max(earlier - step, wanted if is_cut else min(wanted, earlier + step))
        return float(rounded_up(np.array(self._factor), self.setup.display.top_level))


class LuminanceDimming(_OneLamp):
    OPTIONS = (
        Option("keeps", options.choice("contrast", "brightness"), "contrast", "x' = x/b, or x' = x + (1 - b)"),
        Option("saturated", options.number(0, 1), 0.01, "the share of pixels that may saturate"),
        _MAX_STEP,
    )

    def plan(self, probe: Probe) -> Plan:
        values = self.setup.options
        codes, is_cut = self._codes_and_cut(probe)
        largest = np.maximum(np.maximum(codes[:, 0], codes[:, 1]), codes[:, 2])
        above = len(codes) - np.bincount(largest, minlength=_TOP + 1).cumsum()
        factor = self._move_towards(_LIGHT[(above <= values["saturated"] * len(codes)).argmax()], is_cut)
        tone = (1, 0) if values["keeps"] == "contrast" else (factor, factor * (1 - factor))
        return Plan(self.setup.levels_with() * factor, uniforms={"tone": tone}, caption=f"b = {factor:.2f}")


class TransmittanceScaling(_OneLamp):
    OPTIONS = (
        Option("fidelity", options.number(0, 1), 0.9, "the contrast fidelity to keep"),
        Option("max_shift", options.number(0, 1), 0.06, "the highest code that may become black, as a share"),
        _MAX_STEP,
    )

    def plan(self, probe: Probe) -> Plan:
        values = self.setup.options
        codes, is_cut = self._codes_and_cut(probe)
        front = Front(codes, values["max_shift"])
        factor = self._move_towards(front.least_factor(values["fidelity"]), is_cut)
        window = front.best_window(factor)
        tone = window.contrast, -window.contrast * _LIGHT[round(window.low * _TOP)]
        caption = f"b = {factor:.2f}, fidelity {window.fidelity:.2f}"
        return Plan(self.setup.levels_with() * factor, uniforms={"tone": tone}, caption=caption)
