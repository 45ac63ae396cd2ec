"""Runs every method on every input, and ranks the methods on each panel for each eye."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fieldlight.errors import FieldlightError
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import BREAKUPS, Figures, mean_figures
from fieldlight.media.excerpt import Excerpt
from fieldlight.studies.comparison.columns import COLUMNS
from fieldlight.studies.comparison.corpus import CorpusInput
from fieldlight.studies.comparison.fairness import Lineup
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.comparison.setups import DisplaySetup
from fieldlight.studies.comparison.trial import Outcome, Outcomes, Trial
from fieldlight.studies.comparison.variants import Variant

# Pictures of more inputs would make the report too large to send.
PICTURED_INPUTS = 6
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Standing:
    variant: Variant
    figures: Figures  # each input counts alike
    outcomes: dict[CorpusInput, Outcome]
    is_reference: bool = False  # a filter LCD among sequential methods, which can't break up and so doesn't compete


@dataclass(frozen=True)
class Ranking:
    """On one panel and for one eye. Figures under other conditions are not comparable with these."""

    label: str  # what tells it from the comparison's other rankings
    panel: DisplaySetup
    eye: Eye
    standings: list[Standing]  # best first, and then the references
    note: str  # on compensation
    eye_speed: str  # as it was given

    def settings_of(self, standing: Standing) -> dict[str, str]:
        """The options and display keys that the user has set."""
        return standing.variant.settings | self.panel.settings

    @property
    def contenders(self) -> list[Standing]:
        return [standing for standing in self.standings if not standing.is_reference]


@dataclass(frozen=True)
class Comparison:
    excerpt: Excerpt
    entries: list[CorpusInput]  # those that every method has finished, so that all are judged on the same
    rankings: list[Ranking]  # none if there are no such entries
    problems: dict[CorpusInput, str]
    rank_by: str
    judges: Mapping[str, str]  # their packages' versions, by their names

    def sample(self, entry: CorpusInput) -> Outcome:
        """For what all of an input's outcomes share: its size and its times."""
        return self.rankings[0].standings[0].outcomes[entry]


def rank(
    entries: Sequence[CorpusInput],
    lineups: Sequence[Lineup],
    eyes: Mapping[str, Eye],
    excerpt: Excerpt,
    runner: Runner,
    with_pictures: bool,
    rank_by: str,
    judges: Mapping[str, str],
) -> Comparison:
    pictured = entries[: PICTURED_INPUTS * with_pictures]
    distinct_eyes = list(dict.fromkeys(eyes.values()))
    trials = {
        (entry, lineup.panel, variant): Trial(
            entry, variant, lineup.panel, distinct_eyes, excerpt, entry in pictured, judges
        )
        for entry in entries
        for lineup in lineups
        for variant in [*lineup.variants, *filter(None, [lineup.baseline])]
    }
    done = dict(zip(trials, runner.outcomes(list(trials.values())), strict=True))
    finished = [(entry, outcome) for (entry, _, _), outcomes in done.items() for outcome in outcomes.values()]
    for warning in dict.fromkeys(text for _, outcome in finished for text in outcome.warnings):
        _log.warning("%s", warning)
    problems = {entry: outcome.problem for entry, outcome in finished if outcome.problem}
    kept = [entry for entry in entries if entry not in problems]
    rankings = []
    for lineup in lineups if kept else []:
        for speed, eye in eyes.items():
            label = f"{lineup.panel.label} eye_speed={speed}".strip() if len(eyes) > 1 else lineup.panel.label
            standings = _best_first(_standings(lineup, eye, kept, done), rank_by)
            rankings.append(Ranking(label, lineup.panel, eye, standings, lineup.note, speed))
    return Comparison(excerpt, kept, rankings, problems, rank_by, judges)


def _standings(
    lineup: Lineup,
    eye: Eye,
    entries: Sequence[CorpusInput],
    done: Mapping[tuple[CorpusInput, DisplaySetup, Variant], Outcomes],
) -> list[Standing]:
    standings = []
    has_sequential = not all(variant.is_filtered for variant in lineup.variants)
    for variant in lineup.variants:
        own = {entry: done[entry, lineup.panel, variant][eye] for entry in entries}
        if lineup.baseline:
            own = {entry: _against(done[entry, lineup.panel, lineup.baseline][eye], own[entry]) for entry in entries}
        figures = mean_figures(outcome.figures for outcome in own.values())
        standings.append(Standing(variant, figures, own, has_sequential and variant.is_filtered))
    return standings


def _best_first(standings: Sequence[Standing], key: str) -> list[Standing]:
    if not any(key in standing.figures for standing in standings):
        needs = "a display with a lamp" if key == "lamp_watts" else "a video or --pan"
        raise FieldlightError(f"nothing can be ranked by {key} here: that figure needs {needs}")
    cost = COLUMNS[key].cost
    return sorted(standings, key=lambda each: (each.is_reference, cost(each.figures.get(key)), each.figures["cbu"]))


def _against(baseline: Outcome, outcome: Outcome) -> Outcome:
    """The mean of one row is that row, with its ratios worked out anew."""
    of_rgb = {f"{key}_rgb": baseline.figures[key] for key in BREAKUPS if key in baseline.figures}
    return replace(outcome, figures=mean_figures([outcome.figures | of_rgb]))
