"""Zone levels for a locally dimmed filter LCD (Y.-L. Chen, 2.1.2). All rules work in linear light."""

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array, Size
from fieldlight.control.dimming import rounded_up
from fieldlight.control.interface import Controller, Pending, Plan, Probe, Setup
from fieldlight.control.scene import THUMBNAIL, CutDetector, Smoother
from fieldlight.settings import options
from fieldlight.settings.options import Option

_HISTOGRAM_SAMPLES = Size(192, 128)
_CODES = np.linspace(0, 1, 256)


class ZoneRule(Controller):
    OPTIONS = (
        Option("rule", options.choice("average", "max", "root", "imf", "dca", "scc"), "max", "for each zone's level"),
        Option("delta", options.number(0, 1), 1, "dca: how much of the light that it doesn't need an LED gives up"),
        Option("segments", options.sequence(options.number(0, 1), 2, 2), [0.005, 0.2], "scc: means that part them"),
    )

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._cuts = CutDetector()
        self._smoother = Smoother(setup.options["smoothing"])

    def anticipate(self, probe: Probe) -> None:
        self._statistics(probe)

    def plan(self, probe: Probe) -> Plan:
        setup = self.setup
        thumbnail, samples, zone_colours = self._statistics(probe)
        colours = self._colours(samples, zone_colours)
        if thumbnail:
            colours = self._smoother.follow(colours, self._cuts.is_cut(thumbnail.result()), never_below=True)
        levels = setup.levels_with()
        levels[..., :3] *= colours.clip(0, 1)
        return Plan(rounded_up(levels, setup.display.top_level), caption=f"{setup.zones} zones")

    def _statistics(self, probe: Probe) -> tuple[Pending | None, Pending | None, Pending]:
        values = self.setup.options
        thumbnail = probe.samples(THUMBNAIL) if values["smoothing"] else None
        samples = probe.samples(_HISTOGRAM_SAMPLES) if values["rule"] == "imf" else None
        return thumbnail, samples, probe.colours(self.setup.zones)

    def _colours(self, samples: Pending | None, zone_colours: Pending) -> Array:
        """(rows, columns, 1) for a white backlight, or (rows, columns, 3)."""
        values = self.setup.options
        rule = values["rule"]
        peaks, means = np.split(zone_colours.result(), 2, axis=-1)
        if samples:
            ranked = np.sort(samples.result().max(axis=-1), axis=None)
            peak_codes = np.interp(peaks[..., 3:], colorimetry.srgb_decode(_CODES), _CODES)
            return ranked[(peak_codes * (len(ranked) - 1)).round().astype(int)]
        if rule == "dca":
            return peaks[..., 3:] - values["delta"] * (peaks[..., 3:] - peaks[..., :3])
        if rule == "scc":
            segment = np.digitize(means, sorted(values["segments"]))
            return np.choose(segment, [means, np.sqrt(means), peaks])[..., :3]
        return {"average": means, "root": np.sqrt(means), "max": peaks}[rule][..., 3:]
