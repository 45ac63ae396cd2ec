"""A user's function as one of the methods to compare."""

from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.from_arrays import kind_lit_by
from fieldlight.errors import FieldlightError
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import linear_light, upload_picture
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.inputs import read_pictures
from fieldlight.media.isolated import open_isolated
from fieldlight.methods.method import Method, load_method
from fieldlight.methods.own_code import OwnCode
from fieldlight.studies.comparison.corpus import CorpusInput

_PRIMARIES = ("R", "G", "B")


@dataclass(frozen=True, eq=False)
class Controlled:
    """A pipeline with a function for its controller."""

    name: str
    function: Callable[..., Any]
    pipeline: str | None = None  # until `with_pipeline` has chosen one
    fields: tuple[str, ...] = ()  # in place of the pipeline's

    def __str__(self) -> str:
        return self.name


Entrant = str | Controlled


def method_of(entrant: Entrant, overrides: Mapping[str, Any] | None = None) -> Method:
    if isinstance(entrant, str):
        return load_method(entrant, overrides)
    assert entrant.pipeline
    own = {"name": entrant.name} | ({"fields": entrant.fields} if entrant.fields else {})
    return load_method(entrant.pipeline, {**own, **(overrides or {})}, entrant.function)


def with_pipeline(entrant: Controlled, entries: list[CorpusInput], excerpt: Excerpt) -> Controlled:
    """A function that comes alone has the fields that its levels for the first picture show."""
    if entrant.pipeline:
        return entrant
    returned = OwnCode(entrant.function).start({}).call(_first_light(entries, excerpt))
    names: tuple[str, ...] = (*_PRIMARIES, "W")  # If the levels are malformed, the run says how.
    with suppress(ValueError, TypeError):
        levels = np.asarray(returned, float)
        if levels.ndim == 4 and levels.size and levels.shape[3] in (3, 4):
            names = _fields_of(np.pad(np.nan_to_num(levels), [(0, 0)] * 3 + [(0, 4 - levels.shape[3])]))
    if len(names) == 2:
        return replace(entrant, pipeline="two-field")
    return replace(entrant, pipeline="lcd") if len(names) == 1 else replace(entrant, pipeline="rgb", fields=names)


def _fields_of(levels: Array) -> tuple[str, ...]:
    """The solve needs three fields for what the others leave. If none are pure, or all are dark, the last do."""
    names = ["D" if name == "K" else name for name in map(kind_lit_by, levels)]
    missing = [primary for primary in _PRIMARIES if primary not in names]
    spare = [slot for slot, name in enumerate(names) if name not in _PRIMARIES or name in names[:slot]]
    spare.sort(key=lambda slot: bool(levels[slot].any()), reverse=True)
    for slot, primary in zip(reversed(spare), reversed(missing), strict=False):
        names[slot] = primary
    return tuple(names)


def _first_light(entries: list[CorpusInput], excerpt: Excerpt) -> Array:
    """Of the first input that can be read."""
    problems = [FieldlightError("there is no input. Give the original beside a recording")] if not entries else []
    for entry in entries:
        try:
            source = open_isolated(entry.location, excerpt.input)
            with closing(read_pictures(source, 0 if source.is_still else excerpt.start, 1)) as pictures:
                picture = next(pictures)
        except FieldlightError as error:
            problems.append(error)
            continue
        with headless_gpu() as gpu:
            return linear_light(gpu, upload_picture(gpu, picture))
    raise problems[0]
