"""A comparison as one HTML page that needs no other file and runs no script."""

import base64
from importlib.metadata import version
from typing import Any

import jinja2

from fieldlight import resources
from fieldlight.display.description import Fact, described
from fieldlight.settings.document import normal_key
from fieldlight.studies.comparison import report_charts
from fieldlight.studies.comparison.columns import COLUMNS
from fieldlight.studies.comparison.disagreement import places, verdict_keys
from fieldlight.studies.comparison.ranking import PICTURED_INPUTS, Comparison, Ranking
from fieldlight.studies.comparison.sweeps import numeric_sweeps
from fieldlight.studies.comparison.tables import conditions_text, notes, shown_keys, summary_rows


def as_html(comparison: Comparison, command: str) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    template = environment.from_string((resources.ASSETS / "report.html").read_text(encoding="utf-8"))
    sweeps = numeric_sweeps(comparison)
    return template.render(
        comparison=comparison,
        version=version("fieldlight"),
        command=command,
        conditions=conditions_text(comparison),
        notes=notes(comparison),
        columns={key: COLUMNS[key] for key in shown_keys(comparison)},
        rows=summary_rows(comparison)[1:],
        displays=_displays(comparison),
        sweeps=[(sweep.heading, report_charts.sweep_curves(sweep, comparison.rank_by)) for sweep in sweeps],
        sections=[_section(comparison, ranking, with_scatter=not sweeps) for ranking in comparison.rankings],
    )


def _section(comparison: Comparison, ranking: Ranking, with_scatter: bool) -> dict[str, Any]:
    standings = ranking.standings
    videos = [entry for entry in comparison.entries if len(comparison.sample(entry).series["time"]) > 1]
    pictured = [entry for entry in comparison.entries if all(s.outcomes[entry].pictures for s in standings)]
    return {
        "ranking": ranking,
        "places": {judge: places(ranking, key) for judge, key in verdict_keys(ranking).items()},
        "scatter": report_charts.break_up_against_power(standings) if with_scatter else None,
        "courses": {entry: report_charts.over_time(standings, entry) for entry in videos[:PICTURED_INPUTS]},
        "pictured": pictured[:PICTURED_INPUTS],
    }


def _displays(comparison: Comparison) -> list[tuple[str, str, list[Fact]]]:
    """Each one's name, summary and facts. Where a sweep changes a fact, it lists every value."""
    versions: dict[tuple[str, str], list[list[Fact]]] = {}
    for panel in dict.fromkeys(ranking.panel for ranking in comparison.rankings):
        for display, set_keys in ((panel.display, list(map(normal_key, panel.settings))), (panel.shown_on, [])):
            if display:
                about = display.name, display.profile["summary"]
                versions.setdefault(about, []).append(described(display, set_keys))
    return [(*about, list(map(_merged, zip(*facts, strict=True)))) for about, facts in versions.items()]


def _merged(facts: tuple[Fact, ...]) -> Fact:
    return facts[0]._replace(value="; ".join(dict.fromkeys(fact.value for fact in facts)))
