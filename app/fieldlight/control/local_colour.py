"""Controllers that give each zone colours of its own, from the frame being shown."""

import math

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.cover import Cover
from fieldlight.control.interface import Controller, Pending, Plan, Probe, Setup
from fieldlight.control.scene import THUMBNAIL, CutDetector, Smoother
from fieldlight.settings import options
from fieldlight.settings.options import Option

_SAMPLES_ACROSS = 192
# Added to each channel before taking ratios, so that the noise of dark pixels doesn't count as colour.
_DARK = 0.003
_WARM = np.array([1.0, 0.0, -1.0])


def sampling_stride(picture: Size) -> int:
    return max(1, round(math.sqrt(picture.area / 60_000)))


def _sample_grid(zones: Size) -> Size:
    return Size(*(count * max(2, _SAMPLES_ACROSS // count) for count in zones))


def zone_samples(probe: Probe, zones: Size) -> Array:
    """(rows, columns, samples, 3) colours, evenly spaced in each zone."""
    grid = _sample_grid(zones)
    samples = probe.samples(grid).result()
    by_zone = samples.reshape(zones.height, -1, zones.width, grid.width // zones.width, 3).swapaxes(1, 2)
    return by_zone.reshape(zones.height, zones.width, -1, 3)


def into_range(colours: Array) -> Array:
    """Darker where a channel is above 1, with the hue kept."""
    return colours / np.maximum(colours.max(axis=-1, keepdims=True), 1)


def green_base(samples: Array, spared: float) -> Array:
    """(rows, columns, 3) colours with green at 1, and the red and blue that all but `spared` of the samples have."""
    ratios = (samples + _DARK) / (samples[..., 1:2] + _DARK / 2)
    lowest = np.sort(ratios, axis=2)[:, :, int(spared * (samples.shape[2] - 1))]
    lowest[..., 1] = 1
    return lowest


class _LocalColours(Controller):
    CHOSEN_FIELDS = 1

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._cuts = CutDetector()
        self._smoother = Smoother(setup.options["smoothing"])

    def _colours(self, probe: Probe) -> Array:
        """(chosen fields, rows, columns, 3)."""
        raise NotImplementedError

    def _request(self, probe: Probe) -> Pending:
        """What `_colours` reads."""
        return probe.samples(_sample_grid(self.setup.zones))

    def anticipate(self, probe: Probe) -> None:
        probe.samples(THUMBNAIL)
        self._request(probe)

    def plan(self, probe: Probe) -> Plan:
        thumbnail = probe.samples(THUMBNAIL)
        colours = self._smoother.follow(self._colours(probe), self._cuts.is_cut(thumbnail.result()))
        return Plan(self.setup.levels_with(colours.clip(0, 1)), caption=f"{self.setup.zones} zones")


class LocalColour(_LocalColours):
    """Stencil-FSC's mixed field: each zone's peak, channel by channel. The other fields carry what it can't."""

    OPTIONS = (
        Option("headroom", options.number(0.1, 10), 1.3, "times the peak, to make up for darker neighbours"),
        Option("every_pixel", options.switch, False, "take the peaks from all pixels, not from a sample"),
    )

    def _request(self, probe: Probe) -> Pending:
        setup = self.setup
        return probe.colours(setup.zones, 1 if setup.options["every_pixel"] else sampling_stride(setup.picture))

    def _colours(self, probe: Probe) -> Array:
        return into_range(self.setup.options["headroom"] * self._request(probe).result()[None, ..., :3])


class GreenBase(_LocalColours):
    OPTIONS = (Option("spared", options.number(0, 1), 0.1, "share of a zone's pixels that may be too green to show"),)

    def _colours(self, probe: Probe) -> Array:
        return green_base(zone_samples(probe, self.setup.zones), self.setup.options["spared"])[None]


class LocalPrimaries(_LocalColours):
    """The triangle's sides stay parallel to those of the LEDs' own, so each is set by one channel's least share."""

    OPTIONS = (Option("palest", options.number(0, 0.99), 0.9, "the most that a primary may be desaturated"),)
    CHOSEN_FIELDS = 3

    def _colours(self, probe: Probe) -> Array:
        samples = zone_samples(probe, self.setup.zones)
        least = ((samples + _DARK) / (samples.sum(axis=-1, keepdims=True) + _DARK)).min(axis=2)
        least *= np.minimum(1, self.setup.options["palest"] / least.sum(axis=-1, keepdims=True))
        primaries = least + (1 - least.sum(axis=-1, keepdims=True)) * np.eye(3)[:, None, None]
        return primaries / primaries.max(axis=-1, keepdims=True)


class TwoColours(_LocalColours):
    """The ends of the line that best fits a zone's chromaticities: the warm one, then the cool one."""

    OPTIONS = (Option("reach", options.number(0.1, 10), 2.5, "of the ends from the mean, in standard deviations"),)
    CHOSEN_FIELDS = 2

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._cover = Cover(setup.spread, setup.zones)

    def _request(self, probe: Probe) -> Pending:
        super()._request(probe)
        return probe.colours(self._cover.cells, sampling_stride(self.setup.picture))

    def _colours(self, probe: Probe) -> Array:
        setup = self.setup
        peaks = self._request(probe)
        samples = zone_samples(probe, setup.zones) + _DARK
        totals = samples.sum(axis=-1, keepdims=True)
        shares, weights = samples / totals, np.sqrt(totals) / np.sqrt(totals).sum(axis=2, keepdims=True)
        mean = (weights * shares).sum(axis=2)
        offsets = shares - mean[:, :, None]
        scatter = (weights * offsets).swapaxes(2, 3) @ offsets
        if setup.spread.overlaps:
            scatter = _shared_with_neighbours(scatter)
        # Power iteration from one direction, so that neighbours and later frames agree on which end is which.
        axis = np.broadcast_to(_WARM, mean.shape)
        for _ in range(3):
            axis = (scatter @ axis[..., None])[..., 0] + 1e-7 * _WARM
            variance = np.linalg.norm(axis, axis=-1, keepdims=True)
            axis = axis / variance
        half = axis * (setup.options["reach"] * np.sqrt(variance) + 0.02)
        ends = np.maximum(np.stack([mean + half, mean - half]), 0)
        brightness = self._cover.levels(peaks.result()[..., 3:4])
        return ends / ends.max(axis=-1, keepdims=True) * brightness


def _shared_with_neighbours(values: Array) -> Array:
    for _axis in range(2):
        padded = np.concatenate([values[:1], values, values[-1:]])
        values = ((padded[:-2] + 2 * values + padded[2:]) / 4).swapaxes(0, 1)
    return values
