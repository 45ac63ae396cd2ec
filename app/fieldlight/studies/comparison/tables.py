"""A comparison as a table to read, as JSON and as CSV."""

import csv
import io
import json
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from fieldlight.files import spreadsheet_text
from fieldlight.recording.columns import figure_columns
from fieldlight.studies.comparison.ranking import Comparison, Ranking, Standing

_FORMAT_VERSION = 1
_DIGITS = {
    "cbu_ratio": 3,
    "cbu": 2,
    "cbu_chroma": 2,
    "cbu_following_ratio": 3,
    "cbu_following": 2,
    "color_error": 2,
    "color_error_tail": 1,
    "modulation": 2,
    "power": 3,
    "power_duty": 3,
}


def summary_rows(comparison: Comparison) -> list[list[str]]:
    """With a header row. A ranking that has a label starts with a row of that alone."""
    columns = [key for key in _DIGITS if key in comparison.rankings[0].standings[0].figures]
    rows = [["", "pipeline", "fields", *columns, "clipped", "flicker"]]
    for ranking in comparison.rankings:
        rows += [[ranking.label]] if len(comparison.rankings) > 1 else []
        for place, standing in enumerate(ranking.standings, 1):
            figures, variant = standing.figures, standing.variant
            numbers = [f"{figures[key]:.{_DIGITS[key]}f}" for key in columns]
            flags = f"{figures['clipped']:.1%}", "yes" if figures["flicker"] else "no"
            rows.append([str(place), variant.label, str(len(variant.method.fields)), *numbers, *flags])
    return rows


def conditions_text(comparison: Comparison) -> str:
    count, rate = len(comparison.entries), comparison.excerpt.cycle_rate
    inputs = comparison.entries[0].name if count == 1 else f"{count} inputs"
    pace = f" at {rate:g} cycles a second" if rate else ""
    panels = list(dict.fromkeys(ranking.panel for ranking in comparison.rankings))
    where = f"the display {panels[0]}" if len(panels) == 1 else f"{len(panels)} panels"
    eyes = " and at ".join(dict.fromkeys(str(ranking.eye) for ranking in comparison.rankings))
    apart = ", each ranked on its own" if len(comparison.rankings) > 1 else ""
    return f"{inputs} on {where}{pace}, with the eye at {eyes}{apart}"


def table_notes(comparison: Comparison) -> list[str]:
    """Where the table's figures are not of like with like."""
    texts = list(dict.fromkeys(ranking.note for ranking in comparison.rankings if ranking.note))
    moving = sum("cbu_following" in comparison.sample(entry).figures for entry in comparison.entries)
    if 0 < moving < len(comparison.entries):
        texts.append(
            f"cbu_following leaves out the stills: it is over {moving} of the {len(comparison.entries)} inputs."
        )
    return texts


def notes(comparison: Comparison) -> list[str]:
    """All that a reader must know of how the methods ran."""
    methods = [standing.variant.method for ranking in comparison.rankings for standing in ranking.standings]
    return [*table_notes(comparison), *dict.fromkeys(f"{method.note}." for method in methods if method.note)]


def results(comparison: Comparison) -> list[dict[str, Any]]:
    """Ranking by ranking, best first."""
    return [
        {
            "pipeline": standing.variant.method.name,
            "label": _label(ranking, standing),
            "options": standing.variant.settings | ranking.panel.settings,
            **_conditions(ranking, standing),
            "eye": asdict(ranking.eye),
            **standing.figures,
            "inputs": [
                {
                    "input": entry.name,
                    "size": outcome.size,
                    "frames": len(outcome.series["time"]),
                    **outcome.figures,
                    "series": outcome.series,
                }
                for entry, outcome in standing.outcomes.items()
            ],
        }
        for ranking in comparison.rankings
        for standing in ranking.standings
    ]


def as_json(comparison: Comparison, command: str) -> str:
    rows = results(comparison)
    document = {
        "format_version": _FORMAT_VERSION,
        "version": version("fieldlight"),
        "command": command,
        **{key: _if_shared([row[key] for row in rows]) for key in ("display", "shown_on", "eye")},
        "cycle_rate": comparison.excerpt.cycle_rate,
        "notes": notes(comparison),
        "results": rows,
        "failures": [{"input": entry.name, "error": problem} for entry, problem in comparison.problems.items()],
    }
    return json.dumps(document, indent=1) + "\n"


def as_csv(comparison: Comparison) -> str:
    """A row a method over all inputs, in rank order; then, for several inputs, a row for each of them."""
    is_single = len(comparison.entries) == 1
    placed = [(ranking, standing) for ranking in comparison.rankings for standing in ranking.standings]
    rows = [(r, s, comparison.entries[0].name if is_single else "(all)", s.figures) for r, s in placed]
    if not is_single:
        rows += [(r, s, entry.name, outcome.figures) for r, s in placed for entry, outcome in s.outcomes.items()]
    text = io.StringIO()
    early, late = figure_columns(rows[0][3])
    columns = ["pipeline", "label", "input", *early, *_conditions(*placed[0]), "eye", *late]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\r\n")
    writer.writeheader()
    for ranking, standing, name, figures in rows:
        about = {"pipeline": standing.variant.method.name, "label": _label(ranking, standing), "input": name}
        about |= _conditions(ranking, standing) | {"eye": str(ranking.eye)}
        texts = {key: spreadsheet_text(str(value or "")) for key, value in about.items()}
        writer.writerow(texts | {key: f"{value:.7g}" for key, value in figures.items()})
    return text.getvalue()


def _label(ranking: Ranking, standing: Standing) -> str:
    return f"{standing.variant.label} {ranking.label}" if ranking.label else standing.variant.label


def _conditions(ranking: Ranking, standing: Standing) -> dict[str, Any]:
    panel = ranking.panel
    return {
        "ranking": ranking.label,
        "rank": ranking.standings.index(standing) + 1,
        "compensation": standing.variant.method.options["compensation"],
        "display": panel.display.name,
        "shown_on": panel.shown_on.name if panel.shown_on else None,
    }


def _if_shared(values: Sequence[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else None
