"""Runs every method on every input, and ranks the methods."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Protocol

from fieldlight.measure.figures import Figures, mean_figures
from fieldlight.studies.comparison.cache import Cache, trial_key
from fieldlight.studies.comparison.cluster import run_on_cluster
from fieldlight.studies.comparison.corpus import Entry
from fieldlight.studies.comparison.trial import Conditions, Outcome, Trial, run_trial
from fieldlight.studies.comparison.variants import Variant

# Pictures of more inputs would make the report too large to send.
PICTURED_INPUTS = 6
_log = logging.getLogger(__name__)


class Progress(Protocol):
    def start(self, total: int, cached: int) -> None: ...

    def frame_done(self) -> None: ...

    def trial_done(self) -> None: ...


@dataclass(frozen=True)
class Standing:
    variant: Variant
    figures: Figures  # each input counts alike
    outcomes: dict[Entry, Outcome]


@dataclass(frozen=True)
class Ranking:
    conditions: Conditions
    entries: list[Entry]  # those that every method has finished, so that all are judged on the same
    standings: list[Standing]  # least break-up first
    problems: dict[Entry, str]


def rank(
    entries: Sequence[Entry],
    variants: Sequence[Variant],
    conditions: Conditions,
    cache: Cache,
    progress: Progress,
    with_pictures: bool = False,
    scheduler: str | None = None,
) -> Ranking:
    pictured = entries[: PICTURED_INPUTS * with_pictures]
    trials = [Trial(entry, variant, conditions, entry in pictured) for entry, variant in product(entries, variants)]
    keys = list(map(trial_key, trials))
    outcomes = {i: found for i, trial in enumerate(trials) if (found := cache.get(keys[i], trial.wants_pictures))}
    progress.start(len(trials), len(outcomes))
    left = {index: trial for index, trial in enumerate(trials) if index not in outcomes}
    for index, outcome in run_on_cluster(scheduler, left) if scheduler and left else _run_here(left, progress):
        cache.put(keys[index], outcome)
        outcomes[index] = outcome
        progress.trial_done()
    finished = [(trial, outcomes[index]) for index, trial in enumerate(trials)]
    for warning in dict.fromkeys(text for _, outcome in finished for text in outcome.warnings):
        _log.warning("%s", warning)
    problems = {trial.entry: outcome.problem for trial, outcome in finished if outcome.problem}
    standings = []
    for variant in variants:
        own = {t.entry: outcome for t, outcome in finished if t.variant is variant and t.entry not in problems}
        if own:
            standings.append(Standing(variant, mean_figures(outcome.figures for outcome in own.values()), own))
    standings.sort(key=lambda standing: standing.figures["cbu"])
    return Ranking(conditions, [entry for entry in entries if entry not in problems], standings, problems)


def _run_here(trials: Mapping[int, Trial], progress: Progress) -> Iterator[tuple[int, Outcome]]:
    for index, trial in trials.items():
        yield index, run_trial(trial, progress.frame_done)
