"""The LED driver's components. The defaults are those of Huang, Tsai and Chen (2010)."""

from dataclasses import dataclass

from fieldlight.settings import options
from fieldlight.settings.options import Option

_volts = options.number(0.1, 1000)
_microfarads = options.number(0.001, 1e6)
_microseconds = options.number(0, 1e5)
# The paper's measurement: 10 µF falls from 36 V to 24 V, and the tank then lights 24 V at 380 mA.
_PAPER_GIVEN_UP_MICROJOULES = 10 * (36**2 - 24**2) / 2
_PAPER_RED_WATTS = 24 * 0.38

DRIVER_OPTIONS = (
    Option("strings", options.integer(1, 100_000), 1),
    Option("volts", options.sequence(_volts, 4, 4), [24, 36, 36, 36]),
    Option("milliamps", options.sequence(options.number(0.01, 1e5), 4, 4), [380, 290, 290, 320]),
    Option("input_volts", _volts, 15),
    Option("output_uf", _microfarads, 10),
    Option("tank_uf", _microfarads, 47),
    Option("tank_limit_volts", _volts, 20),
    Option("recycle_us", _microseconds, 400),
    Option("rise_us", _microseconds, 500),
    Option("release_us", _microseconds, 300),
)


@dataclass(frozen=True)
class DriverCircuit:
    """One converter and its strings of R, G, B and W LEDs; the panel has `strings` of these."""

    strings: int
    volts: list[float]
    milliamps: list[float]
    input_volts: float
    output_uf: float
    tank_uf: float
    tank_limit_volts: float
    recycle_us: float
    rise_us: float
    release_us: float  # how long this converter's tank would light the red string with the paper's other parts

    @property
    def recovered_share(self) -> float:
        """Of the energy that the output capacitor gives up when the rail falls."""
        return min(1.0, _PAPER_RED_WATTS * self.release_us / _PAPER_GIVEN_UP_MICROJOULES)
