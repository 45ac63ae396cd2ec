"""How an LED backlight is connected."""

from dataclasses import dataclass

# What a 16 MHz ATmega328P makes exactly, and the reference firmware's default.
DEFAULT_BAUD = 1_000_000
# The TLC5947's nominal 4,096 steps at 4 MHz.
DEFAULT_PWM_US = 1024
MOST_REPEATS = 4  # that the firmware can tell from the next field by vsync


@dataclass(frozen=True)
class LedSettings:
    port: str
    baud: int = DEFAULT_BAUD
    delay: float = 0.0  # seconds for which each cycle's packet is held back
    pwm_us: int = DEFAULT_PWM_US
    repeats: int = 1  # refreshes that carry each field
    sync_ms: float | None = None  # from the writing of the top row to the sync pulse; None to work it out
