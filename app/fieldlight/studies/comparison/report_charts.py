"""The report's charts. Each comes with the numbers that it draws."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure

from fieldlight.files import printable, spreadsheet_text
from fieldlight.studies.charts import as_svg, chart
from fieldlight.studies.comparison.columns import COLUMNS
from fieldlight.studies.comparison.corpus import CorpusInput
from fieldlight.studies.comparison.ranking import Standing
from fieldlight.studies.comparison.sweeps import Sweep
from fieldlight.studies.comparison.trial import SERIES
from fieldlight.studies.point_labels import label_points

_MARKED_FRAMES = 150
_MOST_NAMED_POINTS = 16
_LONGEST_LABEL = 48
_MOST_TICKS = 8
_LEGEND_ROWS = 21


class Chart(NamedTuple):
    name: str  # of its files
    caption: str
    svg: bytes
    csv: bytes


def break_up_against_power(standings: Sequence[Standing]) -> Chart:
    points = [(standing.figures["power"], standing.figures["cbu_ratio"]) for standing in standings]
    labels = [standing.variant.label for standing in standings]
    front = _unbeaten(point for point, standing in zip(points, standings, strict=True) if not standing.is_reference)
    caption = "Each point is a method. Lower and further left is better."
    with chart(10, 5.4) as figure:
        axes, handles = figure.subplots(), []
        for index, (point, standing) in enumerate(zip(points, standings, strict=True)):
            fill = "none" if standing.is_reference else "full"
            handles += axes.plot(*point, linestyle="", markersize=8, fillstyle=fill, clip_on=False, **_style(index))
        if len(front) > 1:
            axes.plot(*zip(*front, strict=True), color="grey", linewidth=1, linestyle=":", zorder=1)
            caption += " The dotted line joins those that no other beats on both."
        axes.set(xlabel=COLUMNS["power"].heading, ylabel=COLUMNS["cbu_ratio"].heading)
        axes.set_xlim(0, 1.12 * max(0.01, *(power for power, _ in points)))
        axes.set_ylim(0, 1.12 * max(0.01, *(ratio for _, ratio in points)))
        if len(points) > _MOST_NAMED_POINTS:
            _legend(figure, handles, [f"{number}  {label}" for number, label in enumerate(labels, 1)])
            label_points(axes, points, [str(number + 1) for number in range(len(points))])
        else:
            label_points(axes, points, list(map(_shortened, labels)))
        caption += " Hollow points are filter LCDs." if any(each.is_reference for each in standings) else ""
        rows = [(label, *point) for label, point in zip(labels, points, strict=True)]
        return Chart("break-up-and-power", caption, as_svg(figure), _as_csv(["label", "power", "cbu_ratio"], rows))


def sweep_curves(sweep: Sweep, rank_by: str) -> Chart:
    keys = list(dict.fromkeys([rank_by, "color_error", "power", "flicker_visibility", "cbu"]))[:4]
    places = list(sweep.values.values())
    with chart(10, 7) as figure:
        grid: Any = figure.subplots(2, 2)
        for axes, key in zip(grid.flat, keys, strict=True):
            handles = [_curve(axes, sweep, curve, key, index) for index, curve in enumerate(sweep.curves.values())]
            axes.set_xscale("log" if 0 < 10 * places[0] <= places[-1] else "linear")
            if len(places) <= _MOST_TICKS and _are_apart(axes, places):
                axes.set_xticks(places, list(map(_shortened, sweep.values)))
                axes.set_xticks([], minor=True)
            axes.set(xlabel=printable(sweep.heading), ylabel=COLUMNS[key].heading)
            if not COLUMNS[key].is_higher_better:
                axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        _legend(figure, handles, list(sweep.curves))
        caption = "Each curve is a method."
        if any("" in curve for curve in sweep.curves.values()):
            caption += " A dashed level is a method that doesn't take this option."
        rows = [
            (label, text, *(figures.get(key, "") for key in keys))
            for label, curve in sweep.curves.items()
            for text, figures in curve.items()
        ]
        return Chart("sweep", caption, as_svg(figure), _as_csv(["label", sweep.heading, *keys], rows))


def over_time(standings: Sequence[Standing], entry: CorpusInput) -> Chart:
    courses = {standing.variant.label: standing.outcomes[entry].series for standing in standings}
    keys = [key for key in SERIES if all(key in series for series in courses.values())]
    with chart(10, 2 * len(keys)) as figure:
        stack: Any = figure.subplots(len(keys), sharex=True)
        for axes, key in zip(stack, keys, strict=True):
            handles = []
            for index, series in enumerate(courses.values()):
                size = 2.5 * (len(series["time"]) <= _MARKED_FRAMES)
                handles += axes.plot(series["time"], series[key], linewidth=1, markersize=size, **_style(index))
            axes.set(ylabel=COLUMNS[key].heading, ylim=(0, None))
        stack[-1].set_xlabel("Time (s)")
        _legend(figure, handles, list(courses))
        rows = [
            (label, *frame)
            for label, series in courses.items()
            for frame in zip(*(series[key] for key in ("time", *keys)), strict=True)
        ]
        caption = "Each line is a method's figure for every measured frame."
        return Chart("over-time", caption, as_svg(figure), _as_csv(["label", "time", *keys], rows))


def _unbeaten(points: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    front: list[tuple[float, float]] = []
    for point in sorted(points):
        front += [point] if not front or point[1] < front[-1][1] else []
    return front


def _curve(axes: Any, sweep: Sweep, curve: dict[str, dict[str, float]], key: str, index: int) -> Any:
    heights = {text: figures.get(key, float("nan")) for text, figures in curve.items()}
    if "" in curve:
        places = list(sweep.values.values())
        return axes.plot([places[0], places[-1]], [heights[""]] * 2, "--", color=_style(index)["color"])[0]
    texts = [text for text in sweep.values if text in curve]
    return axes.plot([sweep.values[text] for text in texts], [heights[text] for text in texts], **_style(index))[0]


def _are_apart(axes: Any, places: Sequence[float]) -> bool:
    """Whether a label at each of them has room."""
    scaled = axes.xaxis.get_transform().transform(places).ravel()
    return bool(min(scaled[1:] - scaled[:-1]) > (scaled[-1] - scaled[0]) / _MOST_TICKS)


def _style(index: int) -> dict[str, Any]:
    return {"color": matplotlib.colormaps["tab10"](index % 10), "marker": "osD^vP"[index // 10 % 6]}


def _shortened(label: str) -> str:
    return printable(label)[:_LONGEST_LABEL]


def _legend(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> None:
    columns = 1 + len(labels) // _LEGEND_ROWS
    figure.legend(handles, map(_shortened, labels), loc="outside right upper", ncols=columns, fontsize=9)


def _as_csv(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> bytes:
    text = io.StringIO()
    cells = ([spreadsheet_text(cell) if isinstance(cell, str) else f"{cell:.7g}" for cell in row] for row in rows)
    csv.writer(text).writerows([list(map(spreadsheet_text, header)), *cells])
    return text.getvalue().encode(errors="replace")
