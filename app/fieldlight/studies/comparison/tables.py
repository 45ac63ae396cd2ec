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
from fieldlight.studies.comparison.columns import COLUMNS, USUAL_RANK_KEY
from fieldlight.studies.comparison.disagreement import disagreements
from fieldlight.studies.comparison.ranking import Comparison, Ranking, Standing

_FORMAT_VERSION = 1
_REFERENCES = "Filter LCDs, for reference: they don't break up"


def shown_keys(comparison: Comparison) -> list[str]:
    known = {key for ranking in comparison.rankings for standing in ranking.standings for key in standing.figures}
    return [key for key, column in COLUMNS.items() if key in known and (column.is_usual or key == comparison.rank_by)]


def summary_rows(comparison: Comparison) -> list[list[str]]:
    """With a header row. A row of one cell is a heading: a ranking's label, or that of its references."""
    keys = shown_keys(comparison)
    rows = [["", "pipeline", "fields", "fields/s", "zones", *keys]]
    for ranking in comparison.rankings:
        rows += [[ranking.label]] if len(comparison.rankings) > 1 else []
        for place, standing in enumerate(ranking.standings, 1):
            rows += [[_REFERENCES]] if place == len(ranking.contenders) + 1 else []
            needs, variant = _hardware(ranking, standing), standing.variant
            about = ["-" if standing.is_reference else str(place), variant.label, str(len(variant.method.fields))]
            numbers = [COLUMNS[key].text(standing.figures.get(key)) for key in keys]
            rows.append([*about, f"{needs['fields_per_second']:g}", needs["zones"], *numbers])
    return rows


def conditions_text(comparison: Comparison) -> str:
    count, rate = len(comparison.entries), comparison.excerpt.cycle_rate
    inputs = comparison.entries[0].name if count == 1 else f"{count} inputs"
    pace = f" at {rate:g} cycles a second" if rate else ""
    panels = list(dict.fromkeys(ranking.panel for ranking in comparison.rankings))
    where = f"the display {panels[0]}" if len(panels) == 1 else f"{len(panels)} displays"
    eyes = " and at ".join(dict.fromkeys(str(ranking.eye) for ranking in comparison.rankings))
    apart = ", each ranked on its own" if len(comparison.rankings) > 1 else ""
    by = "" if comparison.rank_by == USUAL_RANK_KEY else f", best first by {comparison.rank_by}"
    return f"{inputs} on {where}{pace}, with the eye at {eyes}{apart}{by}"


def table_notes(comparison: Comparison) -> list[str]:
    """Where the table's figures are not of like with like, and where the judges disagree."""
    texts = list(dict.fromkeys(ranking.note for ranking in comparison.rankings if ranking.note))
    moving = sum("cbu_following" in comparison.sample(entry).figures for entry in comparison.entries)
    if 0 < moving < len(comparison.entries):
        texts.append(
            f"cbu_following leaves out the stills: it is over {moving} of the {len(comparison.entries)} inputs."
        )
    rates = {ranking.panel.display.timing.frame_rate for ranking in comparison.rankings}
    if len(rates) > 1 and not all(ranking.eye.in_degrees for ranking in comparison.rankings):
        texts.append(
            "The eye's speed is in pixels a cycle, so a faster cycle gains nothing in break-up here. "
            "To compare cycle rates, give it in degrees: --eye-speed 30deg/s."
        )
    for ranking in comparison.rankings:
        where = f"At {ranking.label}: " if len(comparison.rankings) > 1 else ""
        texts += [where + sentence for sentence in disagreements(ranking)]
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
            "options": ranking.settings_of(standing),
            **_conditions(ranking, standing),
            **_hardware(ranking, standing),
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
        "rank_by": comparison.rank_by,
        "judges": comparison.judges,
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
    columns = ["pipeline", "label", "input", *early, *_conditions(*placed[0]), "eye", *_hardware(*placed[0]), *late]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\r\n")
    writer.writeheader()
    for ranking, standing, name, figures in rows:
        about = {"pipeline": standing.variant.method.name, "label": _label(ranking, standing), "input": name}
        about |= _conditions(ranking, standing) | {"eye": str(ranking.eye)}
        texts = {key: spreadsheet_text(str(value or "")) for key, value in about.items()} | _hardware(ranking, standing)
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


def _hardware(ranking: Ranking, standing: Standing) -> dict[str, Any]:
    """What the method asks of a display."""
    method = standing.variant.method
    return {
        "fields_per_second": ranking.panel.display.timing.frame_rate * len(method.fields),
        "zones": next(iter(standing.outcomes.values())).zones,
        "is_reference": standing.is_reference,
    }


def _if_shared(values: Sequence[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else None
