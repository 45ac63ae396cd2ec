"""All of a frame's figures. docs/figures.md defines them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array, Size
from fieldlight.display.profile import Display, load_display
from fieldlight.display.zone_advice import VISIBLE_SLOPE_PER_DEGREE
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.gpu.cells import fold_pixels
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.gpu.panel import zone_inputs
from fieldlight.measure.accuracy import Accuracy
from fieldlight.measure.backlight import flicker_figures, power_figures
from fieldlight.measure.exposure import Luminances
from fieldlight.measure.eye import Eye, brightest_field
from fieldlight.measure.flicker import visibility_figures
from fieldlight.measure.following import FollowingEye, PictureMotion, following, unmoved_field
from fieldlight.methods.method import load_method

Figures = dict[str, float]
# Each has a partner for rgb, and a ratio to it.
BREAKUPS = ("cbu", "cbu_following")
_WORST_IS_HIGHEST = ("flicker", "flicker_visibility", "flicker_free_rate")


class Meter:
    def __init__(self, gpu: Gpu, display: Display, cycle_rate: float | None = None) -> None:
        """`flicker_visibility` is at the `cycle_rate`, or else at the display's own."""
        self._gpu, self._cycle_rate = gpu, cycle_rate
        rgb = load_method("rgb")
        try:
            self._baseline = Engine(gpu, rgb, display)
        except FieldlightError:
            self._baseline = Engine(gpu, rgb, load_display("ideal"))

    def measure(self, fields: GpuFields, eye: Eye, motion: PictureMotion | None = None) -> Figures:
        """With the picture's `motion`, also the figures of an eye that follows it."""
        assert fields.target is not None
        layout = fields.layout
        with self._gpu as gpu:
            baseline = self._baseline.render(Cycle(fields.target.picture))
            in_pixels = replace(eye, speed=eye.pixels_per_frame(layout.display, fields.size), in_degrees=False)
            luminances = Luminances(gpu, fields, eye.exposure)
            accuracy = Accuracy(gpu, fields)
            pending = (
                breakup_about(gpu, fields, in_pixels, brightest_field(luminances.exposed), with_luv=True),
                breakup(gpu, baseline, in_pixels),
            )
            followed = [breakup(gpu, each, following(eye, motion)) for each in (fields, baseline) if motion]
            boundary = _boundary(gpu, fields, eye)
            visibility = visibility_figures(luminances.over_period(), layout, eye.distance_m, self._cycle_rate)
            at_rest = accuracy.figures()
            (cbu, chroma, luv, _), (cbu_rgb, *_) = (p.result().tolist() for p in pending)
            of_following = _following_figures(*(float(p.result()[0]) for p in followed)) if followed else {}
        return {
            "color_error": at_rest["color_error"],
            "color_error_tail": at_rest["color_error_tail"],
            "cbu": cbu,
            "cbu_ratio": _ratio(cbu, cbu_rgb),
            "cbu_chroma": chroma,
            "cbu_luv": luv,
            "cbu_rgb": cbu_rgb,
            **of_following,
            **power_figures(fields.backlight, layout),
            "clipped": at_rest["clipped"],
            "boundary": boundary,
            "modulation": 0.0 if layout.is_filtered else _modulation(luminances.now),
            **flicker_figures(fields.backlight, layout),
            **visibility,
        }

    def glance(self, fields: GpuFields, eye: Eye, stride: int) -> Figures:
        """From every `stride`-th pixel each way, but colour error from all, as a sample would miss its tail.

        Fields without a target have only their flicker.
        """
        with self._gpu as gpu:
            luminances = Luminances(gpu, fields, eye.exposure, stride)
            visibility = visibility_figures(luminances.over_period(), fields.layout, eye.distance_m, self._cycle_rate)
            if fields.target is None:
                return visibility
            baseline = self._baseline.render(Cycle(fields.target.picture))
            eye = replace(eye, speed=eye.pixels_per_frame(fields.layout.display, fields.size), in_degrees=False)
            accuracy = Accuracy(gpu, fields)
            pending = breakup(gpu, fields, eye, stride, luminances), breakup(gpu, baseline, eye, stride)
            errors = {key: value for key, value in accuracy.figures().items() if key.startswith("color_error")}
            cbu, cbu_rgb = (float(each.result()[0]) for each in pending)
        return {"cbu": cbu, "cbu_ratio": _ratio(cbu, cbu_rgb), **errors, **visibility}


def breakup(
    gpu: Gpu, fields: GpuFields, eye: Eye, stride: int = 1, luminances: Luminances | None = None
) -> Download[Array]:
    """`cbu` and `cbu_chroma`, over every `stride`-th pixel each way."""
    anchor = unmoved_field(gpu, fields) if isinstance(eye, FollowingEye) else None
    if anchor is None:
        anchor = brightest_field((luminances or Luminances(gpu, fields, eye.exposure, stride)).exposed)
    return breakup_about(gpu, fields, eye, anchor, stride=stride)


def breakup_about(
    gpu: Gpu, fields: GpuFields, eye: Eye, anchor: float, with_luv: bool = False, stride: int = 1
) -> Download[Array]:
    """`cbu`, `cbu_chroma` and, if asked for, `cbu_luv`. The anchor may lie between two fields."""
    assert fields.target is not None
    inputs = fields.target.inputs | fields.light_inputs(gpu) | eye.retina_inputs(gpu, fields, anchor)
    cells = fold_pixels(
        gpu,
        "measure/breakup",
        inputs | Inputs({}, {"WITH_LUV": with_luv}),
        fields.size,
        Size(1, 1),
        sums=1,
        stride=stride,
        has_long_loops=eye.smear,
    )
    return Download(gpu, cells, lambda sums: sums[0, 0].astype(float) / sums[0, 0, 3])


def mean_figures(frames: Iterable[Mapping[str, float]]) -> Figures:
    """Means over the frames or inputs that have each figure. Ratios are of the sums; flicker takes the worst case."""
    rows = list(frames)
    means = {key: float(np.mean([row[key] for row in rows if key in row])) for key in max(rows, key=len)}
    worst = {key: min(row[key] for row in rows) for key in means if key.endswith("_hz")}
    worst |= {key: max(row[key] for row in rows) for key in _WORST_IS_HIGHEST if key in means}
    ratios = {f"{key}_ratio": _ratio(means[key], means[f"{key}_rgb"]) for key in BREAKUPS if key in means}
    return means | worst | ratios


def _following_figures(cbu: float, cbu_rgb: float) -> Figures:
    return {"cbu_following": cbu, "cbu_following_ratio": _ratio(cbu, cbu_rgb), "cbu_following_rgb": cbu_rgb}


def _ratio(cbu: float, cbu_rgb: float) -> float:
    """A flat picture doesn't break up under rgb either; then no method is better or worse."""
    return cbu / cbu_rgb if cbu_rgb > 1e-3 else 1.0


def _modulation(luminances: Array) -> float:
    phases = np.exp(-2j * np.pi * np.arange(len(luminances)) / len(luminances))
    return float(abs(luminances @ phases) / luminances.sum()) if luminances.any() else 0.0


def _boundary(gpu: Gpu, fields: GpuFields, eye: Eye) -> float:
    layout, size = fields.layout, fields.size
    optics = layout.display.optics
    luminances = (optics.modulated + optics.leaked) @ optics.native_to_srgb.T @ colorimetry.LUMINANCE
    glow = fields.backlight.sum(axis=0) @ luminances
    if np.ptp(glow) < 1e-6:
        return 1.0
    # Over a sixteenth of a zone, so that the rounding of a GPU's texture filter doesn't count as slope.
    reach = np.maximum(np.array(size) / glow.shape[::-1] / 32, 1) if layout.spread.overlaps else np.ones(2)
    slope = VISIBLE_SLOPE_PER_DEGREE / layout.display.pixels_per_degree(size, eye.distance_m)
    inputs = zone_inputs(gpu, "glow", np.repeat(glow[None, ..., None], 4, axis=3), layout.spread, size)
    inputs |= Inputs({"reach": reach, "visible_slope": slope})
    cells = fold_pixels(gpu, "measure/boundary", inputs, size, Size(1, 1), sums=1)
    return Download(gpu, cells, lambda sums: float(sums[0, 0, 0]) / size.area).result()
