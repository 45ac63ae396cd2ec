"""Energy and phases of an LED driver whose one rail serves each field (Huang, Tsai and Chen, 2010).

Volts, amps and milliseconds give millijoules.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.display.profile import Display

DRIVERS = ("fixed", "switched", "recycling")


@dataclass(frozen=True, eq=False)
class DrivenFrame:
    """A value for each field. Energies are for the whole panel."""

    rails: Array
    drops: Array  # of the rail from the field before; negative for a rise
    tank_volts: Array  # the highest
    release_ms: Array
    millijoules: dict[str, Array]
    warnings: list[str]


class Phase(NamedTuple):
    name: str  # BCM boosts, ERM recycles, SLM sleeps, ETM spends the tank
    start_ms: float
    end_ms: float
    rail: tuple[float, float]  # at the start and the end
    tank: tuple[float, float]


def drive(display: Display, backlight: Array, rail_before: float | None = None) -> DrivenFrame:
    """(n, rows, columns, 4) levels. Without `rail_before`, the frame follows a copy of itself."""
    circuit, flash = display.driver, display.timing.flash_ms
    volts, levels = np.array(circuit.volts), backlight.mean(axis=(1, 2), dtype=float)
    # LEDs are dimmed by pulse width, so a level is a share of the flash at full current.
    amps = levels @ np.array(circuit.milliamps) / 1000
    rails = np.where(levels > 0, volts, 0).max(axis=1)
    before = rail_before or next((rail for rail in rails[::-1] if rail), volts.min())
    for index, rail in enumerate(rails):
        rails[index] = rail or (rails[index - 1] if index else before)  # A dark field leaves the rail as it is.
    earlier = np.concatenate([[before], rails[:-1]])
    given_up = np.maximum(circuit.output_uf * (earlier**2 - rails**2) / 2000, 0)
    switched = rails * amps * flash
    recovered = np.minimum(circuit.recovered_share * given_up, switched)
    drops = earlier - rails
    tank_volts = circuit.input_volts + np.maximum(drops, 0) * circuit.output_uf / circuit.tank_uf
    highest = volts[: 3 + display.has_white_led].max()
    energies = highest * amps * flash, switched, switched - recovered
    return DrivenFrame(
        rails,
        drops,
        tank_volts,
        flash * recovered / np.maximum(switched, 1e-12),
        {name: circuit.strings * energy for name, energy in zip(DRIVERS, energies, strict=True)},
        _tank_warnings(display, earlier, drops) + _time_warnings(display, drops),
    )


def _tank_warnings(display: Display, earlier: Array, drops: Array) -> list[str]:
    circuit, drop, high = display.driver, drops.max(), earlier[drops.argmax()]
    tank = circuit.input_volts + drop * circuit.output_uf / circuit.tank_uf
    if drop > 0 and tank >= circuit.tank_limit_volts:
        return [f"the tank rises to {tank:.1f} V, past its limit of {circuit.tank_limit_volts:g} V. Raise tank_uf"]
    # The paper's (4), rearranged: the tank must end below the lowered rail, or the charge flows back.
    if drop > 0 and tank >= high - drop:
        return [f"the tank rises to {tank:.1f} V, past the limit of the {high - drop:g} V rail. Raise tank_uf"]
    return []


def _time_warnings(display: Display, drops: Array) -> list[str]:
    timing, circuit, count = display.timing, display.driver, len(drops)
    period = timing.period_ms(count)
    warnings = []
    if (needed := timing.addressing_ms + timing.settling_ms + timing.flash_ms) > period + 0.01:
        warnings.append(
            f"the field's time is exceeded: addressing, settling and the flash take {needed:.2f} ms of {period:.2f}. "
            f"A flash of {timing.flash_that_fits_ms(count):.2f} ms needs more current for the same white"
        )
    dark = period - timing.flash_that_fits_ms(count) - timing.addressing_ms
    for what, ms, occurs in (
        ("fall", circuit.recycle_us / 1000, drops > 0),
        ("rise", circuit.rise_us / 1000, drops < 0),
    ):
        if occurs.any() and ms > dark + 1e-9:
            warnings.append(
                f"the field's time is exceeded: the rail takes {ms:.2f} ms to {what}, "
                f"and {dark:.2f} ms lie between addressing and the flash"
            )
    return warnings


def phases(display: Display, frame: DrivenFrame) -> list[Phase]:
    """Of the recycling driver. The rail moves after addressing, and the flash ends each field."""
    timing, circuit, count = display.timing, display.driver, len(frame.rails)
    period, flash = timing.period_ms(count), timing.flash_that_fits_ms(count)
    result = []
    for index, (rail, drop, tank) in enumerate(zip(frame.rails, frame.drops, frame.tank_volts, strict=True)):
        move = (circuit.recycle_us if drop > 0 else circuit.rise_us if drop < 0 else 0) / 1000
        lit, rest = period - flash, circuit.input_volts
        moved = min(timing.addressing_ms + move, lit)
        steps = (
            ("SLM", 0, timing.addressing_ms, (rail + drop,) * 2, (rest, rest)),
            ("ERM" if drop > 0 else "BCM", timing.addressing_ms, moved, (rail + drop, rail), (rest, tank)),
            ("SLM", moved, lit, (rail, rail), (tank, tank)),
            ("ETM", lit, min(lit + frame.release_ms[index], period), (rail, rail), (tank, rest)),
            (
                "BCM" if frame.millijoules["switched"][index] else "SLM",
                lit + frame.release_ms[index],
                period,
                (rail, rail),
                (rest, rest),
            ),
        )
        origin = index * period
        result += [
            Phase(name, origin + start, origin + end, *volts) for name, start, end, *volts in steps if end > start
        ]
    return result
