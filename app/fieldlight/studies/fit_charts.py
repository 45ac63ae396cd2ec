"""Plots of measurements over what was fitted to them."""

from pathlib import Path
from typing import Any

import numpy as np

from fieldlight.display.fit import Fit
from fieldlight.display.spread_fit import SpreadFit, spread_of
from fieldlight.files import printable
from fieldlight.studies.charts import LED_COLOURS, chart, save_chart

_FAINTEST = 1e-4  # of the peak, on a logarithmic axis


def plot_spread_fit(fit: SpreadFit, title: str, path: Path) -> None:
    radius, light = fit.points.T
    reach = fit.table["radius"][-1]
    along = np.linspace(0, reach, 600)
    curve = spread_of(fit.table).weight(along)
    dots = {"markersize": 5} if len(radius) < 300 else {"markersize": 2, "alpha": 0.4}
    with chart(10, 4.3) as figure:
        figure.suptitle(printable(title))
        core, tail = figure.subplots(1, 2)
        for axes in (core, tail):
            axes.plot(along, curve, color="black", linewidth=1.2, label="fit")
            axes.plot(radius, light, "o", color=LED_COLOURS[0], markeredgewidth=0, label="measured", **dots)
            axes.set(xlabel="zone pitches from the centre", ylabel="share of the peak")
        core.set(title="Light spread", xlim=(0, 1.1 * along[curve > 0.01][-1]))
        tail.set(title="Its tail", yscale="log", ylim=(_FAINTEST, 1.5), xlim=(0, 1.03 * radius.max()))
        tail.yaxis.set_major_formatter("{x:g}")  # The usual labels are mathematical text, which our style turns off.
        core.legend()
        save_chart(figure, path)


def plot_patch_fit(fit: Fit, title: str, path: Path) -> None:
    with chart(13, 4.3) as figure:
        figure.suptitle(printable(title))
        curves, gamut, errors = figure.subplots(1, 3)
        _ramps(curves, fit)
        _chromaticities(gamut, fit)
        errors.scatter(fit.measured[:, 1], fit.left_out_errors, s=22, c=fit.codes, edgecolors="grey", linewidths=0.5)
        errors.set(
            title="Error of each patch when left out", xlabel="measured luminance", ylabel="ΔE00", ylim=(0, None)
        )
        save_chart(figure, path)


def _ramps(axes: Any, fit: Fit) -> None:
    """Each channel alone, and grey."""
    steps = np.linspace(0, 1, 65)
    for name, mixture, colour in zip(("R", "G", "B", "grey"), (*np.eye(3), np.ones(3)), LED_COLOURS, strict=True):
        level = fit.codes.max(axis=1)
        is_on_ramp = (fit.codes == level[:, None] * mixture).all(axis=1)
        axes.plot(steps, fit.light(steps[:, None] * mixture)[:, 1], color=colour, label=name)
        axes.plot(level[is_on_ramp], fit.measured[is_on_ramp, 1], "o", color=colour, markersize=4)
    axes.set(title="Fitted curves and measured points", xlabel="share of the top code", ylabel="luminance")
    axes.legend()


def _chromaticities(axes: Any, fit: Fit) -> None:
    is_lit = fit.measured.sum(axis=1) > 0.01
    for xyz, style in (
        (fit.light(fit.codes), {"marker": "+", "color": "black", "label": "fit"}),
        (fit.measured, {"marker": "o", "color": LED_COLOURS[0], "markersize": 3, "label": "measured"}),
    ):
        axes.plot(*(xyz[is_lit, :2] / xyz[is_lit].sum(axis=1, keepdims=True)).T, linestyle="", **style)
    axes.set(title="Chromaticities", xlabel="CIE x", ylabel="CIE y", xlim=(0, 0.8), ylim=(0, 0.85), aspect="equal")
    axes.legend()
