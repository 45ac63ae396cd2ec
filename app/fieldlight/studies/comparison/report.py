"""A comparison as one HTML page that needs no other file and runs no script."""

import base64
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import jinja2
import matplotlib

from fieldlight import resources
from fieldlight.files import printable
from fieldlight.studies.charts import as_svg, chart
from fieldlight.studies.comparison.corpus import CorpusInput
from fieldlight.studies.comparison.ranking import PICTURED_INPUTS, Comparison, Ranking, Standing
from fieldlight.studies.comparison.tables import conditions_text, notes, summary_rows
from fieldlight.studies.comparison.trial import SERIES

_AXIS_LABELS = {
    "cbu": "break-up, ΔE00",
    "cbu_following": "eye following, ΔE00",
    "color_error": "eye at rest, ΔE00",
    "color_error_tail": "its tail, ΔE00",
    "power": "LED power",
}
_MARKED_FRAMES = 150


def as_html(comparison: Comparison, command: str) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((resources.ASSETS / "report.html").read_text(encoding="utf-8"))
    return template.render(
        comparison=comparison,
        version=version("fieldlight"),
        command=command,
        conditions=conditions_text(comparison),
        notes=notes(comparison),
        table=summary_rows(comparison),
        sections=[_section(comparison, ranking) for ranking in comparison.rankings],
    )


def _section(comparison: Comparison, ranking: Ranking) -> dict[str, Any]:
    standings = ranking.standings
    videos = [entry for entry in comparison.entries if len(comparison.sample(entry).series["time"]) > 1]
    pictured = [entry for entry in comparison.entries if all(s.outcomes[entry].pictures for s in standings)]
    return {
        "ranking": ranking,
        "scatter": _break_up_against_power(standings),
        "courses": {entry: _over_time(standings, entry) for entry in videos[:PICTURED_INPUTS]},
        "pictured": pictured[:PICTURED_INPUTS],
    }


def _style(index: int) -> dict[str, Any]:
    return {"color": matplotlib.colormaps["tab10"](index % 10), "marker": "osD^vP"[index // 10 % 6]}


def _legend(figure: Any, handles: Sequence[Any], standings: Sequence[Standing]) -> None:
    labels = [f"{place}  {printable(standing.variant.label)[:48]}" for place, standing in enumerate(standings, 1)]
    figure.legend(handles, labels, loc="outside right upper", ncols=1 + len(labels) // 21, fontsize=9)


def _break_up_against_power(standings: Sequence[Standing]) -> str:
    with chart(10, 4.6) as figure:
        axes, handles = figure.subplots(), []
        front: list[tuple[float, float]] = []
        for index, standing in enumerate(standings):
            point = standing.figures["power"], standing.figures["cbu_ratio"]
            handles += axes.plot(*point, linestyle="", markersize=8, **_style(index))
            axes.annotate(str(index + 1), point, xytext=(6, 4), textcoords="offset points", fontsize=9)
            front += [point] if not front or point[0] < front[-1][0] else []
        axes.plot(*zip(*front, strict=True), color="grey", linewidth=1, linestyle=":", zorder=1)
        axes.set(xlabel="LED power (rgb = 1)", ylabel="break-up (rgb = 1)")
        axes.set_xlim(0, 1.08 * max(0.01, *(standing.figures["power"] for standing in standings)))
        axes.set_ylim(0, 1.1 * max(0.01, *(standing.figures["cbu_ratio"] for standing in standings)))
        _legend(figure, handles, standings)
        return base64.b64encode(as_svg(figure)).decode()


def _over_time(standings: Sequence[Standing], entry: CorpusInput) -> str:
    with chart(10, 10) as figure:
        rows: Any = figure.subplots(len(SERIES), sharex=True, height_ratios=[2, 1.5, 1, 1, 1])
        for axes, key in zip(rows, SERIES, strict=True):
            handles = []
            for index, standing in enumerate(standings):
                series = standing.outcomes[entry].series
                size = 2.5 * (len(series["time"]) <= _MARKED_FRAMES)
                handles += axes.plot(series["time"], series[key], linewidth=1, markersize=size, **_style(index))
            axes.set(ylabel=_AXIS_LABELS[key], ylim=(0, None))
        rows[-1].set_xlabel("seconds")
        _legend(figure, handles, standings)
        return base64.b64encode(as_svg(figure)).decode()
