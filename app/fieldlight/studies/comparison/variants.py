"""The methods to compare: each pipeline under each combination of swept options."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from fieldlight import limits
from fieldlight.control.roles import Role, kinds_of
from fieldlight.errors import FieldlightError
from fieldlight.methods.method import Method
from fieldlight.studies.comparison.functions import Entrant, method_of
from fieldlight.studies.comparison.recorded import RecordedMethod

_log = logging.getLogger(__name__)

Setting = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Variant:
    pipeline: Entrant  # as it was given
    label: str
    settings: dict[str, str]
    method: Method
    recorded: RecordedMethod | None = None  # whose recorded fields are measured, in place of the method's

    @property
    def name(self) -> str:
        """The label without its settings."""
        return self.label.removesuffix("".join(f" {key}={value}" for key, value in self.settings.items()))

    @property
    def is_filtered(self) -> bool:
        return kinds_of(self.method.options["fields"])[0].role is Role.FILTERED


def variants_of(pipelines: Sequence[Entrant], sweeps: Mapping[str, Sequence[str]]) -> list[Variant]:
    """A setting goes to each pipeline that takes it. One that none takes is an error."""
    limits.check_combinations({key: len(values) for key, values in sweeps.items()})
    grid = list(product(*([(key, value) for value in values] for key, values in sweeps.items())))
    names = {pipeline: method_of(pipeline).name for pipeline in pipelines}
    variants: dict[str, Variant] = {}
    taken: set[Setting] = set()
    refusals: dict[tuple[Entrant, Setting], FieldlightError] = {}
    for pipeline, combination in product(names, grid):
        method, settings, refusal = _load_with_most(pipeline, combination)
        taken.update(settings)
        refusals |= {(pipeline, setting): refusal for setting in combination if refusal and setting not in settings}
        name = str(pipeline) if list(names.values()).count(method.name) > 1 else method.name
        label = " ".join([name, *map("=".join, settings)])
        variants[label] = Variant(pipeline, label, dict(settings), method)
    for (_, setting), refusal in refusals.items():
        if setting not in taken:
            raise refusal
    for pipeline, key in dict.fromkeys((pipeline, setting[0]) for pipeline, setting in refusals):
        _log.warning("%s can't take that setting of %s, so it runs without it", names[pipeline], key)
    return list(variants.values())


def _load_with_most(
    pipeline: Entrant, settings: Sequence[Setting]
) -> tuple[Method, Sequence[Setting], FieldlightError | None]:
    refusal = None
    for count in range(len(settings), 0, -1):
        for some in combinations(settings, count):
            try:
                return method_of(pipeline, dict(some)), some, refusal
            except FieldlightError as error:
                refusal = refusal or error
    return method_of(pipeline), (), refusal
