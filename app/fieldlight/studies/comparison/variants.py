"""The methods to compare: each pipeline under each combination of swept options."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from fieldlight.errors import FieldlightError
from fieldlight.pipeline.method import Method, load_method

_MOST_COMBINATIONS = 1000
_log = logging.getLogger(__name__)

Setting = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Variant:
    pipeline: str  # the name or file that was given
    label: str
    settings: dict[str, str]
    method: Method


def variants_of(pipelines: Sequence[str], sweeps: Mapping[str, Sequence[str]]) -> list[Variant]:
    """A setting goes to each pipeline that takes it. One that none takes is an error."""
    grid = list(product(*([(key, value) for value in values] for key, values in sweeps.items())))
    if len(grid) > _MOST_COMBINATIONS:
        raise FieldlightError(f"--set gives {len(grid)} combinations, past the limit of {_MOST_COMBINATIONS}")
    names = {pipeline: load_method(pipeline).name for pipeline in pipelines}
    variants: dict[str, Variant] = {}
    taken: set[Setting] = set()
    refusals: dict[tuple[str, Setting], FieldlightError] = {}
    for pipeline, combination in product(names, grid):
        method, settings, refusal = _load_with_most(pipeline, combination)
        taken.update(settings)
        refusals |= {(pipeline, setting): refusal for setting in combination if refusal and setting not in settings}
        name = pipeline if list(names.values()).count(method.name) > 1 else method.name
        label = " ".join([name, *map("=".join, settings)])
        variants[label] = Variant(pipeline, label, dict(settings), method)
    for (_, setting), refusal in refusals.items():
        if setting not in taken:
            raise refusal
    for pipeline, key in dict.fromkeys((pipeline, setting[0]) for pipeline, setting in refusals):
        _log.warning("%s doesn't take that %s, so it runs without", names[pipeline], key)
    return list(variants.values())


def _load_with_most(
    pipeline: str, settings: Sequence[Setting]
) -> tuple[Method, Sequence[Setting], FieldlightError | None]:
    refusal = None
    for count in range(len(settings), 0, -1):
        for some in combinations(settings, count):
            try:
                return load_method(pipeline, dict(some)), some, refusal
            except FieldlightError as error:
                refusal = refusal or error
    return load_method(pipeline), (), refusal
