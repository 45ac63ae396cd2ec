"""How an LED backlight is connected."""

from dataclasses import dataclass

# What a 16 MHz ATmega328P makes exactly, and the reference firmware's default.
DEFAULT_BAUD = 1_000_000


@dataclass(frozen=True)
class LedSettings:
    port: str
    baud: int = DEFAULT_BAUD
    delay: float = 0.0  # seconds for which each cycle's packet is held back
