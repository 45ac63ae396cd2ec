"""What a set of answers says: the methods' scores, the viewers' agreement, and which figures foretold the choices."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from fieldlight import limits
from fieldlight.arrays import Array
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.files import printable
from fieldlight.studies.experiment import scaling
from fieldlight.studies.experiment.answers import FIGURES, PRESENTATIONS, Answer
from fieldlight.wording import counted

_FEW_VIEWERS = 5
_MANY_LATE_FIELDS, _MANY_DROPPED_FRAMES = 0.01, 0.1
_UNKNOWN = "unknown"


class Score(NamedTuple):
    jod: float
    low: float
    high: float
    answers: int


class Viewer(NamedTuple):
    answers: int
    agreement: float | None  # the share of answers that go with the other viewers' scores, if there are others
    disagrees: bool


class Prediction(NamedTuple):
    predicted: float  # the share of answers that chose the lower figure; a tie counts half
    answers: int


@dataclass(frozen=True)
class Result:
    conditions: dict[str, Score]  # the best first
    reference: str | None  # the method at 0; without one the mean is
    viewers: dict[str, Viewer]
    figures: dict[str, Prediction]  # the best first
    presentations: dict[str, int]  # answers by how they were shown
    warnings: list[str]

    @property
    def basis(self) -> str:
        total, viewers = sum(self.presentations.values()), len(self.viewers)
        counts = f"{total} answer{'s' * (total != 1)} from {viewers} viewer{'s' * (viewers != 1)}"
        if len(self.presentations) > 1:
            return f"{counts}, mixing {_listed(self.presentations)}"
        (only,) = self.presentations
        return counts if only == _UNKNOWN else f"{counts}, shown as {PRESENTATIONS[only]}"


def result_of(answers: Sequence[Answer], reference: str | None = None, presentation: str | None = None) -> Result:
    """With a `presentation`, only of the answers that were shown that way."""
    answers = [answer for answer in answers if presentation in (None, answer.presentation)]
    if not answers:
        fix = f" shown as {PRESENTATIONS[presentation]}. Leave out --presentation" if presentation else ""
        raise FieldlightError(f"there are no answers{fix or ' under the header'}")
    methods = sorted({name for answer in answers for name in answer.pair[1:]})
    viewers = sorted({answer.viewer for answer in answers})
    if reference is not None and reference not in methods:
        raise FieldlightError(printable(unknown_name("reference", reference, methods)))
    by_viewer = _wins(answers, viewers, methods)
    wins = by_viewer.sum(axis=0)
    _check_linked(wins, methods)
    jod, low, high = scaling.scale(by_viewer, None if reference is None else methods.index(reference))
    met = (wins + wins.T).sum(axis=1)
    shares, disagrees = scaling.agreement(by_viewer)
    presentations = dict(Counter(answer.presentation or _UNKNOWN for answer in answers).most_common())
    return Result(
        {
            methods[i]: Score(float(jod[i]), float(low[i]), float(high[i]), int(met[i]))
            for i in np.argsort(-jod.round(6), kind="stable")
        },
        reference,
        {
            name: Viewer(int(own.sum()), float(share) if len(viewers) > 1 else None, bool(is_apart))
            for name, own, share, is_apart in zip(viewers, by_viewer, shares, disagrees, strict=True)
        },
        _predictions(answers),
        presentations,
        [*_about_the_showing(answers, presentations), *_about_the_answers(wins, viewers, methods)],
    )


def _wins(answers: Sequence[Answer], viewers: Sequence[str], methods: Sequence[str]) -> Array:
    if len(methods) > limits.SCALED_METHODS or len(viewers) > limits.VIEWERS:
        raise FieldlightError(
            f"{len(methods)} methods and {len(viewers)} viewers are past the limit of {limits.SCALED_METHODS} and "
            f"{limits.VIEWERS}. Check the columns, or scale the answers in parts"
        )
    of_viewer, of_method = ({name: index for index, name in enumerate(names)} for names in (viewers, methods))
    wins = np.zeros((len(viewers), len(methods), len(methods)))
    for answer in answers:
        _, chosen, other = answer.pair if answer.chose_first else answer.pair.swapped()
        wins[of_viewer[answer.viewer], of_method[chosen], of_method[other]] += 1
    return wins


def _check_linked(wins: Array, methods: Sequence[str]) -> None:
    count, labels = connected_components(wins, directed=False)
    if count > 1:
        groups = (", ".join(name for name, at in zip(methods, labels, strict=True) if at == g) for g in range(count))
        raise FieldlightError(
            f"no comparison links these groups of methods, so they have no common scale: "
            f"({printable(') and ('.join(groups))}). Run trials with a method from each, or scale each group alone"
        )


def _predictions(answers: Sequence[Answer]) -> dict[str, Prediction]:
    predictions = {}
    for key in FIGURES:
        hits = [
            0.5 if values[0] == values[1] else float((values[0] < values[1]) == answer.chose_first)
            for answer in answers
            if (values := answer.figures.get(key))
        ]
        if hits:
            predictions[key] = Prediction(sum(hits) / len(hits), len(hits))
    return dict(sorted(predictions.items(), key=lambda item: -item[1].predicted))


def _listed(presentations: dict[str, int]) -> str:
    names = PRESENTATIONS | {_UNKNOWN: "an unknown presentation"}
    return " and ".join(f"{names[key]} ({count})" for key, count in presentations.items())


def _about_the_showing(answers: Sequence[Answer], presentations: dict[str, int]) -> Iterator[str]:
    if len(presentations) > 1:
        yield f"this result mixes {_listed(presentations)}. --presentation sequential or eye scales one kind alone"
    trials = counted(len(answers), "trial")
    if late := sum(answer.late_share > _MANY_LATE_FIELDS for answer in answers):
        yield f"in {late} of {trials}, more than {_MANY_LATE_FIELDS:.0%} of the fields came late"
    if jerky := sum(answer.dropped_share > _MANY_DROPPED_FRAMES for answer in answers):
        yield f"in {jerky} of {trials}, more than {_MANY_DROPPED_FRAMES:.0%} of the frames were dropped"
    setups: dict[str, set[str]] = defaultdict(set)
    for answer in answers:
        for name, setup in zip(answer.pair[1:], answer.setups, strict=True):
            setups[name] |= {setup} - {""}
    if changed := sorted(name for name, own in setups.items() if len(own) > 1):
        yield f"this result mixes runs with different settings, displays or eyes for {', '.join(changed)}"


def _plain(name: str) -> str:
    """Without what typing or a spreadsheet may have changed."""
    return unicodedata.normalize("NFKC", name).casefold().lstrip("0").rstrip(".")


def _about_the_answers(wins: Array, viewers: Sequence[str], methods: Sequence[str]) -> Iterator[str]:
    if len(viewers) == 1:
        yield "one viewer can't be resampled, so the intervals are for this viewer's answers and say nothing of others"
    elif len(viewers) < _FEW_VIEWERS:
        yield f"{len(viewers)} viewers say little of how people differ, so the intervals are rough"
    if connected_components(wins, connection="strong")[0] > 1:
        yield "some methods were never chosen over the rest, so the prior sets how far behind they are"
    for names in (viewers, methods):
        folded = Counter(_plain(name) for name in names)
        if alike := [name for name in names if folded[_plain(name)] > 1]:
            yield f"these names look alike, but count as different: {', '.join(alike)}"
