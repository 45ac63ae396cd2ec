"""A whole comparison, from names to rankings."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from fieldlight import limits
from fieldlight.display.profile import Display
from fieldlight.engine.engine import Engine
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.media.excerpt import Excerpt
from fieldlight.recording.folder import is_recording
from fieldlight.settings.defaults import load_defaults
from fieldlight.studies.comparison.columns import USUAL_RANK_KEY, rank_key
from fieldlight.studies.comparison.corpus import CorpusInput, entries_of
from fieldlight.studies.comparison.fairness import Lineup
from fieldlight.studies.comparison.functions import Entrant, with_pipeline
from fieldlight.studies.comparison.judges import installed_judges
from fieldlight.studies.comparison.lineups import lineups_of
from fieldlight.studies.comparison.ranking import Comparison, rank
from fieldlight.studies.comparison.recorded import RecordedMethod, excerpt_for, names_a_recording, recorded_methods
from fieldlight.studies.comparison.runner import Runner


@dataclass(frozen=True)
class Study:
    """What to compare. Each combination of display, display keys, `shown_on` and eye is ranked on its own."""

    inputs: Sequence[str | CorpusInput]
    pipelines: Sequence[Entrant] | None = None  # None for the usual ones, or ["all"]
    displays: Sequence[str | Display] = ()  # if empty, the recordings' or else the user's default
    shown_on: Sequence[str | Display] = ()
    sweeps: Mapping[str, Sequence[str]] = field(default_factory=dict)  # values of pipeline options and display keys
    eyes: Mapping[str, Eye] = field(default_factory=lambda: {"": Eye()})  # by their speeds, as labels give them
    excerpt: Excerpt = field(default_factory=Excerpt)
    with_pictures: bool = False
    judges: Sequence[str] = ()
    rank_by: str = USUAL_RANK_KEY


def compare(study: Study, runner: Runner | None = None) -> Comparison:
    """Without a `runner` it runs here, silently and with no cache."""
    swept = {**study.sweeps, "display": study.displays, "shown_on": study.shown_on, "eye speed": study.eyes}
    limits.check_combinations({name: len(set(values)) for name, values in swept.items() if values})
    judges = installed_judges(study.judges)
    rank_by = rank_key(study.rank_by, judges)
    inputs, pipelines, recordings = _with_recordings_apart(study)
    excerpt = excerpt_for(recordings, study.excerpt)
    displays = study.displays or [recordings[0].layout.display if recordings else load_defaults()["display"]]
    with tempfile.TemporaryDirectory(prefix="fieldlight-") as scratch:
        # Only when first needed, so that a misspelt method is found before a pipe is read to its end.
        entries = cache(lambda: entries_of(inputs, excerpt.input, Path(scratch)))
        entrants = pipelines and [
            each if isinstance(each, str) else with_pipeline(each, entries(), excerpt) for each in pipelines
        ]
        lineups = lineups_of(entrants, displays, study.shown_on, study.sweeps, recordings)
        _check_own_code(lineups)
        for recorded in recordings:
            recorded.check_original(entries())
        return rank(entries(), lineups, study.eyes, excerpt, runner or Runner(), study.with_pictures, rank_by, judges)


def _with_recordings_apart(study: Study) -> tuple[list[str | CorpusInput], list[Entrant] | None, list[RecordedMethod]]:
    """They may be given among the inputs or among the pipelines."""
    recordings = [name for name in study.inputs if isinstance(name, str) and is_recording(Path(name))]
    named = [name for name in study.pipelines or () if isinstance(name, str) and names_a_recording(name)]
    inputs = [each for each in study.inputs if each not in recordings]
    pipelines = None if study.pipelines is None else [each for each in study.pipelines if each not in named]
    return inputs, pipelines, recorded_methods(recordings + named)


def _check_own_code(lineups: Sequence[Lineup]) -> None:
    for lineup in lineups:
        for variant in lineup.variants:
            if variant.method.has_own_solve or variant.method.code:
                Engine(headless_gpu(), variant.method, lineup.panel.display).check_shaders()
