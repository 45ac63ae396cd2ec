"""Which methods run on which panels."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fieldlight import resources
from fieldlight.display.profile import is_display_key
from fieldlight.errors import FieldlightError
from fieldlight.pipeline.method import load_method
from fieldlight.settings.defaults import load_defaults
from fieldlight.settings.document import normal_key
from fieldlight.studies.comparison.fairness import Lineup, like_with_like
from fieldlight.studies.comparison.panels import Panel, panels_of
from fieldlight.studies.comparison.variants import Variant, variants_of

_log = logging.getLogger(__name__)


def lineups_of(
    pipelines: Sequence[str] | None,
    displays: Sequence[str],
    shown_on: Sequence[str],
    sweeps: Mapping[str, Sequence[str]],
) -> list[Lineup]:
    """`pipelines` is None for the usual ones, and ["all"] for all that each panel runs."""
    is_all = pipelines is not None and list(pipelines) == ["all"]
    are_named = pipelines is not None and not is_all
    shipped = resources.shipped_names(resources.PIPELINES)
    wanted = shipped if is_all else pipelines or load_defaults()["compared_pipelines"]
    # A solve's own uniform may be called `white` or `leakage`.
    uniforms = {key for name in wanted for key in load_method(name).own_names}
    display_sweeps = {k: values for k, values in sweeps.items() if is_display_key(k) and normal_key(k) not in uniforms}
    method_sweeps = {key: values for key, values in sweeps.items() if key not in display_sweeps}
    panels = panels_of(displays, shown_on, display_sweeps)
    chosen = [wanted if are_named else _runnable(wanted, p) or _runnable(shipped, p) or wanted for p in panels]
    variants = variants_of([name for names in chosen for name in names], method_sweeps)
    placed = _placed(panels, [[variant for variant in variants if variant.pipeline in names] for names in chosen])
    return [like_with_like(panel, own, are_named) for panel, own in zip(panels, placed, strict=True)]


def _runnable(pipelines: Sequence[str], panel: Panel) -> list[str]:
    return [name for name in pipelines if panel.runs(load_method(name))]


def _placed(panels: Sequence[Panel], wanted: Sequence[Sequence[Variant]]) -> list[list[Variant]]:
    """A method is left out where it can't run. One that runs nowhere, or a panel that runs none, is an error."""
    placed: list[list[Variant]] = []
    refusals: list[tuple[Panel, Variant, FieldlightError]] = []
    for panel, variants in zip(panels, wanted, strict=True):
        placed.append([])
        for variant in variants:
            try:
                placed[-1].append(replace(variant, method=panel.placed(variant.method)))
            except FieldlightError as error:
                refusals.append((panel, variant, error))
        if not placed[-1]:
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
