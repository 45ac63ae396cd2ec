"""A numeric sweep as a curve for each method."""

import math
import re
from dataclasses import dataclass

from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Figures
from fieldlight.settings.document import normal_key
from fieldlight.studies.comparison.ranking import Comparison, Ranking, Standing

_EYE = "eye speed"  # No option has a space in its name.
_HEADINGS = {
    "zones": "Zones (columns × rows)",
    "backlight.zones": "Zones (columns × rows)",
    "timing.frame_rate": "Cycle rate (Hz)",
    "timing.response_ms": "LC response (ms)",
    "timing.flash_ms": "Flash (ms)",
    "luminance": "Luminance of white (cd/m²)",
    "viewing_distance_m": "Viewing distance (m)",
}


@dataclass(frozen=True)
class Sweep:
    heading: str
    values: dict[str, float]  # by their texts, rising
    # By label, and then by the value's text. A method that doesn't take the option has the one text "".
    curves: dict[str, dict[str, Figures]]


def numeric_sweeps(comparison: Comparison) -> list[Sweep]:
    rows = [(_settings(r, s), r, s) for r in comparison.rankings for s in r.standings]
    tried = {key: {own[key] for own, _, _ in rows if key in own} for settings, _, _ in rows for key in settings}
    varied = [key for key, texts in tried.items() if len(texts) > 1]
    sweeps = []
    for key in varied:
        values = {text: _number(text) for text in tried[key]}
        if any(map(math.isnan, values.values())) or (key == _EYE and len(_eye_units(comparison)) > 1):
            continue
        curves: dict[str, dict[str, Figures]] = {}
        for settings, ranking, standing in rows:
            others = [f"{other}={settings[other]}" for other in varied if other != key and other in settings]
            label = " ".join([standing.variant.name, *others, *map("=".join, ranking.panel.names.items())])
            curves.setdefault(label, {})[settings.get(key, "")] = standing.figures
        heading = f"Eye speed ({_eye_units(comparison).pop()})" if key == _EYE else _HEADINGS.get(normal_key(key), key)
        sweeps.append(Sweep(heading, dict(sorted(values.items(), key=lambda item: item[::-1])), curves))
    return sweeps


def _settings(ranking: Ranking, standing: Standing) -> dict[str, str]:
    return ranking.settings_of(standing) | {_EYE: f"{ranking.eye.speed:g}"}


def _eye_units(comparison: Comparison) -> set[str]:
    def unit(eye: Eye) -> str:
        return "°/s" if eye.in_degrees else "pixels a cycle"

    return {unit(ranking.eye) for ranking in comparison.rankings}


def _number(text: str) -> float:
    """Of a size, its area. NaN if it is no number."""
    try:
        return math.prod(map(float, re.split("[xX×]", text)))
    except ValueError:
        return math.nan
