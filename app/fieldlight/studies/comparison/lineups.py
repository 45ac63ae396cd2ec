"""Which methods run on which panels."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fieldlight import resources
from fieldlight.display.profile import Display
from fieldlight.errors import FieldlightError
from fieldlight.methods.shared_settings import for_method_and_display
from fieldlight.settings.defaults import load_defaults
from fieldlight.studies.comparison.fairness import Lineup, like_with_like
from fieldlight.studies.comparison.functions import Entrant, method_of
from fieldlight.studies.comparison.recorded import RecordedMethod
from fieldlight.studies.comparison.setups import DisplaySetup, panels_of
from fieldlight.studies.comparison.variants import Variant, variants_of

_log = logging.getLogger(__name__)


def lineups_of(
    pipelines: Sequence[Entrant] | None,
    displays: Sequence[str | Display],
    shown_on: Sequence[str | Display],
    sweeps: Mapping[str, Sequence[str]],
    recordings: Sequence[RecordedMethod] = (),
) -> list[Lineup]:
    """`pipelines` is None for the usual ones, and ["all"] for all that each panel runs."""
    is_all = pipelines is not None and list(pipelines) == ["all"]
    are_named = pipelines is not None and not is_all
    shipped = resources.shipped_names(resources.PIPELINES)
    wanted = shipped if is_all else load_defaults()["compared_pipelines"] if pipelines is None else pipelines
    method_sweeps, display_sweeps = for_method_and_display(sweeps, map(method_of, wanted))
    panels = panels_of(displays, shown_on, display_sweeps)
    chosen = [wanted if are_named else _runnable(wanted, p) or _runnable(shipped, p) or wanted for p in panels]
    variants = variants_of([name for names in chosen for name in names], method_sweeps)
    if method_sweeps and not variants:
        raise FieldlightError(f"a recording's fields are fixed, so it takes no {next(iter(method_sweeps))}")
    recorded = _recorded(recordings, {variant.name for variant in variants})
    placed = _placed(panels, [recorded + [each for each in variants if each.pipeline in names] for names in chosen])
    return [_lineup(panel, own, are_named) for panel, own in zip(panels, placed, strict=True) if own]


def _recorded(recordings: Sequence[RecordedMethod], taken: set[str]) -> list[Variant]:
    """Each goes by its folder's name, or where another has that, by its path."""
    names, variants = [*taken, *(recorded.path.name for recorded in recordings)], []
    for recorded in recordings:
        name = recorded.path.name if names.count(recorded.path.name) == 1 else f"{Path(recorded.name)}{os.sep}"
        variants.append(Variant(recorded.name, name, {}, recorded.as_method(name), recorded))
    return variants


def _lineup(panel: DisplaySetup, variants: Sequence[Variant], are_named: bool) -> Lineup:
    """Recordings can't be made to compensate. They go first, so that one that doesn't fit is found early."""
    lineup = like_with_like(panel, [variant for variant in variants if not variant.recorded], are_named)
    return replace(lineup, variants=[*(variant for variant in variants if variant.recorded), *lineup.variants])


def _runnable(pipelines: Sequence[Entrant], panel: DisplaySetup) -> list[Entrant]:
    return [name for name in pipelines if panel.runs(method_of(name))]


def _placed(panels: Sequence[DisplaySetup], wanted: Sequence[Sequence[Variant]]) -> list[list[Variant]]:
    """A method is left out where it can't run. One that runs nowhere, or a display that runs none, is an error.

    A sweep may go past what any method can run at. Those panels are left empty.
    """
    placed: list[list[Variant]] = []
    refusals: list[tuple[DisplaySetup, Variant, FieldlightError]] = []
    for panel, variants in zip(panels, wanted, strict=True):
        placed.append([])
        for variant in variants:
            try:
                if variant.recorded:
                    variant.recorded.check_runs_on(panel)
                placed[-1].append(
                    variant if variant.recorded else replace(variant, method=panel.placed(variant.method))
                )
            except FieldlightError as error:
                refusals.append((panel, variant, error))
        if not placed[-1] and not panel.settings:
            raise refusals[-1][2]
    running = {variant.label for variants in placed for variant in variants}
    for _, variant, refusal in refusals:
        if variant.label not in running:
            raise refusal
    for panel, variant, refusal in refusals:
        _log.warning("%s is left out at %s: %s", variant.label, panel.label, refusal)
    for note in dict.fromkeys(variant.method.note for variants in placed for variant in variants):
        if note:
            _log.warning("%s", note)
    return placed
