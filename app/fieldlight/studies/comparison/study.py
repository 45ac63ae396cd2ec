"""A whole comparison, from names to rankings."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.eye import Eye
from fieldlight.pipeline.engine import Engine
from fieldlight.settings.defaults import load_defaults
from fieldlight.studies.comparison.corpus import entries_of
from fieldlight.studies.comparison.lineups import lineups_of
from fieldlight.studies.comparison.ranking import Comparison, rank
from fieldlight.studies.comparison.runner import Runner
from fieldlight.studies.comparison.trial import Reading


@dataclass(frozen=True)
class Study:
    """What to compare. Each combination of display, display keys, `shown_on` and eye is ranked on its own."""

    inputs: Sequence[str]
    pipelines: Sequence[str] | None = None  # None for the usual ones, or ["all"]
    displays: Sequence[str] = ()  # the user's default if empty
    shown_on: Sequence[str] = ()
    sweeps: Mapping[str, Sequence[str]] = field(default_factory=dict)  # values of pipeline options and display keys
    eyes: Mapping[str, Eye] = field(default_factory=lambda: {"": Eye()})  # by their speeds, as labels give them
    reading: Reading = field(default_factory=Reading)
    with_pictures: bool = False


def compare(study: Study, runner: Runner | None = None) -> Comparison:
    """Without a `runner` it runs here, silently and with no cache."""
    lineups = lineups_of(study.pipelines, study.displays or [load_defaults()["display"]], study.shown_on, study.sweeps)
    for lineup in lineups:
        for variant in lineup.variants:
            if variant.method.has_own_solve or variant.method.code:
                Engine(headless_gpu(), variant.method, lineup.panel.display).check_shaders()
    with tempfile.TemporaryDirectory(prefix="fieldlight-") as scratch:
        entries = entries_of(study.inputs, study.reading.input, Path(scratch))
        return rank(entries, lineups, study.eyes, study.reading, runner or Runner(), study.with_pictures)
