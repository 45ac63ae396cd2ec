"""Plots of a display, of its driver, and of its lamp's power against fidelity."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Size
from fieldlight.display.driver import DrivenFrame, phases
from fieldlight.display.profile import Display
from fieldlight.display.spread import Spread, Spreader
from fieldlight.files import printable
from fieldlight.studies.charts import LED_COLOURS, chart, save_chart
from fieldlight.studies.front import FrontPoint

_PHASES = {
    "BCM": ("#f2b134", "boost"),
    "ERM": ("#2ca02c", "recycle"),
    "SLM": ("#d5d9e0", "sleep"),
    "ETM": ("#7b52c7", "spend the tank"),
}


def plot_display(display: Display, spread: Spread | None, path: Path) -> None:
    with chart(13 if spread else 8.7, 4.3) as figure:
        figure.suptitle(printable(display.name))
        curve, gamut, *light = figure.subplots(1, 3 if spread else 2)
        _tone_curve(curve, display)
        _gamut(gamut, display)
        if spread:
            _light_spread(light[0], spread)
        save_chart(figure, path)


def _tone_curve(axes: Any, display: Display) -> None:
    codes = np.linspace(0, 1, 256)
    axes.plot(codes * display.top_code, colorimetry.srgb_decode(codes), "--", color="grey", label="sRGB")
    if display.curve.table is None:
        axes.plot(codes * display.top_code, display.curve.transmittance(codes), color="black", label="panel")
    else:
        for channel, name in enumerate("RGB"):
            axes.plot(
                codes * display.top_code,
                display.curve.transmittance(codes, channel),
                color=LED_COLOURS[channel],
                label=name,
            )
    axes.set(title="Tone curve", xlabel="LC code", ylabel="transmittance")
    axes.legend()


def _gamut(axes: Any, display: Display) -> None:
    leds = display.profile["leds"]
    for corners, label, style in (
        (colorimetry.SRGB_PRIMARIES, "sRGB", {"linestyle": "--", "color": "grey"}),
        ([leds[led]["xy"] for led in "rgb"], "LEDs", {"color": "black"}),
    ):
        axes.plot(*np.array([*corners, corners[0]]).T, label=label, **style)
    for led, colour in zip(leds.values(), LED_COLOURS, strict=True):
        if led:
            axes.plot(*led["xy"], "o", color=colour)
    axes.plot(*display.profile["white"], "+", color="black", label="white")
    axes.set(title="Gamut", xlabel="CIE x", ylabel="CIE y", xlim=(0, 0.8), ylim=(0, 0.85), aspect="equal")
    axes.legend()


def _light_spread(axes: Any, spread: Spread) -> None:
    side, offsets = 25, np.linspace(-4, 4, 321)
    spreader = Spreader(spread, Size(side, side), 0.5 + offsets / side, np.array([0.5]))
    lit = np.zeros((side, side, 2))
    lit[side // 2, side // 2, 0] = lit[:, : side // 2 + 1, 1] = 1
    axes.plot(offsets, spread.weight(abs(offsets)), "--", color="grey", label="weight w(r)")
    axes.plot(offsets, spreader(lit)[0], label=["one zone lit", "the left half lit"])
    axes.set(title=f"Light spread: {spread.kind}", xlabel="zone pitches", ylabel="light")
    axes.legend(loc="upper right")


def plot_driver(display: Display, frame: DrivenFrame, names: Sequence[str], path: Path) -> None:
    steps, period = phases(display, frame), display.timing.period_ms(len(names))
    times = [time for step in steps for time in (step.start_ms, step.end_ms)]
    with chart(10, 5.5) as figure:
        rail, tank, bar = figure.subplots(3, sharex=True, height_ratios=[3, 3, 1])
        rail.plot(times, [volts for step in steps for volts in step.rail], color="black")
        tank.plot(times, [volts for step in steps for volts in step.tank], color="black")
        limit = tank.axhline(display.driver.tank_limit_volts, color=LED_COLOURS[0], linestyle="--")
        for name, (colour, meaning) in _PHASES.items():
            spans = [(step.start_ms, step.end_ms - step.start_ms) for step in steps if step.name == name]
            bar.broken_barh(spans, (0, 1), color=colour, label=f"{name}: {meaning}")
        flash = display.timing.flash_that_fits_ms(len(names))
        for index, name in enumerate(names, 1):
            rail.axvspan(index * period - flash, index * period, color="#f2b134", alpha=0.15, linewidth=0)
            rail.text(index * period - flash / 2, 0.05, name, transform=rail.get_xaxis_transform(), ha="center")
        title = f"{printable(display.name)}: the recycling driver in the costliest frame; flashes are shaded"
        rail.set(title=title, ylabel="rail, V", ylim=(0, 1.15 * max(frame.rails + frame.drops.clip(0))))
        tank.set(ylabel="tank, V")
        tank.legend([limit], ["limit"], loc="center right")
        bar.set(xlabel="ms", yticks=[], xlim=(0, period * len(names)))
        figure.legend(loc="outside lower center", ncols=len(_PHASES))
        save_chart(figure, path)


def plot_front(points: Sequence[FrontPoint], path: Path) -> None:
    with chart(7, 4.3) as figure:
        axes = figure.subplots()
        axes.plot([point.watts for point in points], [point.window.fidelity for point in points], marker=".")
        axes.set(title="Transmittance scaling", xlabel="lamp power, W", ylabel="contrast fidelity", ylim=(0, 1.03))
        save_chart(figure, path)
