"""A scaled result as tables, as JSON and as a chart."""

import json
import textwrap
from pathlib import Path

from fieldlight.files import printable
from fieldlight.studies.experiment.result import Result
from fieldlight.studies.experiment.scaling import FEWEST_TO_DISAGREE
from fieldlight.wording import counted

_FORMAT_VERSION = 1
_LONGEST_LABEL = 40


def score_rows(result: Result) -> list[list[str]]:
    rows = [
        [name, *(f"{value:z.2f}" for value in score[:3]), str(score.answers)]
        for name, score in result.conditions.items()
    ]
    return [["method", "jod", "low", "high", "answers"], *rows]


def figure_rows(result: Result) -> list[list[str]]:
    rows = [[key, f"{each.predicted:.1%}", str(each.answers)] for key, each in result.figures.items()]
    return [["figure", "predicted", "answers"], *rows]


def scale_text(result: Result) -> str:
    return f"JOD with 95% intervals. Higher is better, and {result.reference or 'the mean'} is 0"


def viewers_text(result: Result) -> str:
    if len(result.viewers) < FEWEST_TO_DISAGREE:
        return f"It takes {FEWEST_TO_DISAGREE} viewers to tell who disagrees with the rest."
    apart = [
        f"{name} ({viewer.agreement:.0%} of {counted(viewer.answers, 'answer')} in agreement)"
        for name, viewer in result.viewers.items()
        if viewer.disagrees
    ]
    if not apart:
        return "No viewer disagrees with the rest."
    return f"Viewers who disagree with the rest, and are still counted: {', '.join(apart)}."


def figures_text(result: Result) -> str:
    most = max(each.predicted for each in result.figures.values())
    if most <= 0.5:
        return "No figure predicted the answers better than chance."
    best = [key for key, each in result.figures.items() if each.predicted == most]
    return f"The answers were best predicted by {', '.join(best)}. Chance is 50%."


def as_json(result: Result) -> str:
    content = {
        "format_version": _FORMAT_VERSION,
        "conditions": {name: score._asdict() for name, score in result.conditions.items()},
        "reference": result.reference,
        "presentations": result.presentations,
        "viewers": {name: viewer._asdict() for name, viewer in result.viewers.items()},
        "figures": {key: each._asdict() for key, each in result.figures.items()},
        "warnings": result.warnings,
    }
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def plot_scores(result: Result, path: Path) -> None:
    # matplotlib takes a second to import.
    from fieldlight.studies.charts import chart, save_chart

    scores, rows = list(result.conditions.values()), range(len(result.conditions))
    names = [name if len(name) <= _LONGEST_LABEL else f"…{name[-_LONGEST_LABEL:]}" for name in result.conditions]
    with chart(7, 1.5 + 0.35 * len(scores)) as figure:
        axes = figure.subplots()
        axes.axvline(0, color="0.6", linewidth=0.8)
        axes.hlines(rows, [score.low for score in scores], [score.high for score in scores], linewidth=2)
        axes.plot([score.jod for score in scores], rows, "o")
        axes.set_yticks(rows, list(map(printable, names)))
        axes.set_ylim(len(scores) - 0.5, -0.5)
        axes.set_xlabel(printable(scale_text(result)))
        figure.suptitle(textwrap.fill(result.basis, 80), fontsize=10)
        save_chart(figure, path)
