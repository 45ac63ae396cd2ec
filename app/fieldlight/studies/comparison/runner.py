"""Gets the outcomes of trials: from the cache, from this process or from a cluster."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from fieldlight.measure.eye import Eye
from fieldlight.studies.comparison.cache import Cache, trial_key
from fieldlight.studies.comparison.cluster import run_on_cluster
from fieldlight.studies.comparison.trial import Outcomes, Trial, run_trial


class Progress(Protocol):
    def start(self, total: int, cached: int) -> None: ...

    def frame_done(self) -> None: ...

    def trial_done(self) -> None: ...


class _Silence:
    def start(self, total: int, cached: int) -> None: ...

    def frame_done(self) -> None: ...

    def trial_done(self) -> None: ...


@dataclass(frozen=True)
class Runner:
    cache: Cache = field(default_factory=lambda: Cache(None))
    progress: Progress = field(default_factory=_Silence)
    scheduler: str | None = None

    def outcomes(self, trials: Sequence[Trial]) -> list[Outcomes]:
        """A trial is measured only for those of its eyes that the cache lacks."""
        keys = [{eye: trial_key(trial, eye) for eye in trial.eyes} for trial in trials]
        done = [self._cached(own, trial.wants_pictures) for trial, own in zip(trials, keys, strict=True)]
        left = {
            index: replace(trial, eyes=missing)
            for index, trial in enumerate(trials)
            if (missing := [eye for eye in trial.eyes if eye not in done[index]])
        }
        self.progress.start(len(trials), len(trials) - len(left))
        for index, outcomes in run_on_cluster(self.scheduler, left) if self.scheduler and left else self._here(left):
            for eye, outcome in outcomes.items():
                self.cache.put(keys[index][eye], outcome)
            done[index] |= outcomes
            self.progress.trial_done()
        return done

    def _cached(self, keys: Mapping[Eye, str], needs_pictures: bool) -> Outcomes:
        return {eye: found for eye, key in keys.items() if (found := self.cache.get(key, needs_pictures))}

    def _here(self, trials: Mapping[int, Trial]) -> Iterator[tuple[int, Outcomes]]:
        misfit: Outcomes = {}  # A recording has one original, so if it doesn't fit that, nothing will be ranked.
        for index, trial in trials.items():
            outcomes = misfit or run_trial(trial, self.progress.frame_done)
            if trial.variant.recorded and any(outcome.problem for outcome in outcomes.values()):
                misfit = outcomes
            yield index, outcomes
