"""A ranking as a table to read, as JSON and as CSV."""

import csv
import io
import json
from dataclasses import asdict

from fieldlight.files import spreadsheet_text
from fieldlight.studies.comparison.ranking import Ranking

_FORMAT_VERSION = 1
_DIGITS = {"cbu_ratio": 3, "cbu": 2, "cbu_chroma": 2, "color_error": 2, "power": 3, "power_duty": 3}


def summary_rows(ranking: Ranking) -> list[list[str]]:
    """With a header row."""
    rows = [["", "pipeline", "fields", *_DIGITS, "clipped", "flicker"]]
    for place, standing in enumerate(ranking.standings, 1):
        figures, variant = standing.figures, standing.variant
        numbers = [f"{figures[key]:.{digits}f}" for key, digits in _DIGITS.items()]
        flags = f"{figures['clipped']:.1%}", "yes" if figures["flicker"] else "no"
        rows.append([str(place), variant.label, str(len(variant.method.fields)), *numbers, *flags])
    return rows


def conditions_text(ranking: Ranking) -> str:
    conditions, count = ranking.conditions, len(ranking.entries)
    inputs = ranking.entries[0].name if count == 1 else f"{count} inputs"
    pace = f" at {conditions.cycle_rate:g} cycles a second" if conditions.cycle_rate else ""
    return f"{inputs} on the display {conditions.display.name}{pace}, with the eye at {conditions.eye}"


def as_json(ranking: Ranking) -> str:
    results = [
        {
            "pipeline": standing.variant.method.name,
            "label": standing.variant.label,
            "options": standing.variant.settings,
            **standing.figures,
            "inputs": [
                {
                    "input": entry.name,
                    "frames": len(outcome.series["time"]),
                    **outcome.figures,
                    "series": outcome.series,
                }
                for entry, outcome in standing.outcomes.items()
            ],
        }
        for standing in ranking.standings
    ]
    document = {
        "format_version": _FORMAT_VERSION,
        "display": ranking.conditions.display.name,
        "eye": asdict(ranking.conditions.eye),
        "cycle_rate": ranking.conditions.cycle_rate,
        "results": results,
        "failures": [{"input": entry.name, "error": problem} for entry, problem in ranking.problems.items()],
    }
    return json.dumps(document, indent=1) + "\n"


def as_csv(ranking: Ranking) -> str:
    """A row a method over all inputs, in rank order; then, for several inputs, a row for each of them."""
    is_single = len(ranking.entries) == 1
    rows = [(s, ranking.entries[0].name if is_single else "(all)", s.figures) for s in ranking.standings]
    if not is_single:
        rows += [(s, entry.name, o.figures) for s in ranking.standings for entry, o in s.outcomes.items()]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(["pipeline", "label", "input", *rows[0][2]])
    for standing, name, figures in rows:
        texts = map(spreadsheet_text, (standing.variant.method.name, standing.variant.label, name))
        writer.writerow([*texts, *(f"{value:.7g}" for value in figures.values())])
    return text.getvalue()
