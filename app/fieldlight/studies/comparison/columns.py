"""How each figure is named, printed and ranked."""

from collections.abc import Collection
from typing import NamedTuple

from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.studies.comparison.judges import JUDGES

USUAL_RANK_KEY = "cbu"


class Column(NamedTuple):
    words: str
    unit: str
    format: str
    meaning: str
    is_higher_better: bool = False
    is_usual: bool = True  # in the table, even if nothing is ranked by it

    @property
    def heading(self) -> str:
        return f"{self.words} ({self.unit})"

    def text(self, value: float | None) -> str:
        return "" if value is None else format(value, self.format)

    def cost(self, value: float | None) -> float:
        """Lower is better, and a method that lacks the figure comes last."""
        return float("inf") if value is None else -value if self.is_higher_better else value


def _longest_gap(colour: str) -> Column:
    meaning = f"The longest gap between {colour} flashes, as a frequency."
    return Column(f"Slowest {colour}", "Hz", ".0f", meaning, is_higher_better=True, is_usual=False)


def _extra(words: str, unit: str, format: str, meaning: str, is_higher_better: bool = False) -> Column:
    return Column(words, unit, format, meaning, is_higher_better, is_usual=False)


COLUMNS = {
    "cbu_ratio": Column("Break-up", "RGB = 1", ".3f", "The break-up as a share of what plain RGB gives."),
    "cbu": Column("Break-up", "ΔE00", ".2f", "The mean colour difference that a moving eye sees."),
    "cbu_chroma": Column("Fringes", "ΔE00", ".2f", "The coloured part of the break-up, without its blur."),
    "cbu_following_ratio": Column("Eye following", "RGB = 1", ".3f", "The next figure as a share of plain RGB's."),
    "cbu_following": Column("Eye following", "ΔE00", ".2f", "The break-up for an eye that follows the picture."),
    "color_error": Column("Error at rest", "ΔE00", ".2f", "The mean colour difference that an eye at rest sees."),
    "color_error_tail": Column("Worst 0.1%", "ΔE00", ".1f", "The error at rest that the worst thousandth exceeds."),
    "modulation": Column("Modulation", "0 to 1", ".2f", "0 if all fields are equally bright, 1 if one has all light."),
    "power": Column("LED power", "RGB = 1", ".3f", "The backlight's energy for the same white."),
    "power_duty": Column("LED duty", "0 to 1", ".3f", "The mean level of each zone's brightest LED."),
    "clipped": Column("Clipped", "of pixels", ".1%", "Pixels whose colour the backlight can't reach."),
    "flicker_visibility": Column("Flicker", "threshold = 1", ".2f", "By the elaTCSF model. Above 1 it is seen."),
    "flicker_free_rate": Column("No flicker from", "cycles/s", ".0f", "The cycle rate at which flicker goes unseen."),
    "flip": Column("FLIP", "0 to 1", ".3f", "NVIDIA's perceptual difference, for the moving eye."),
    "jod": Column("Quality", "JOD", ".2f", "ColorVideoVDP for the moving eye. Higher is better, up to 10.", True),
    "jod_at_rest": Column("Quality at rest", "JOD", ".2f", "ColorVideoVDP for an eye at rest.", True),
    "cbu_luv": _extra("Break-up", "ΔE*uv", ".2f", "The break-up by the CIELUV distance."),
    "cbu_rgb": _extra("RGB's break-up", "ΔE00", ".2f", "What plain RGB gives on the same input."),
    "cbu_following_rgb": _extra("RGB's eye following", "ΔE00", ".2f", "What plain RGB gives an eye that follows."),
    "lamp_watts": _extra("Lamp power", "W", ".2f", "What the display's lamp draws."),
    "boundary": _extra("Smooth backlight", "of pixels", ".1%", "Where no zone's edge shows. Higher is better.", True),
    "flicker": _extra("Gap too long", "0 or 1", ".0f", "1 if a primary's longest gap is past its limit."),
    "flicker_r_hz": _longest_gap("red"),
    "flicker_g_hz": _longest_gap("green"),
    "flicker_b_hz": _longest_gap("blue"),
}


def rank_key(given: str, judges: Collection[str]) -> str:
    key = str(given).strip().casefold().replace("-", "_")
    if key not in COLUMNS:
        raise FieldlightError(unknown_name("figure", str(given), COLUMNS))
    for name, judge in JUDGES.items():
        if key in judge.keys and name not in judges:
            raise FieldlightError(f"{key} is {judge.title}'s score. To rank by it, add --judge {name}")
    return key
