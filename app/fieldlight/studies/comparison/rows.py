"""`fieldlight.compare`: a comparison from Python's values to plain rows."""

import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image

from fieldlight.api.frames import Frame
from fieldlight.api.recordings import Recording
from fieldlight.arrays import Array
from fieldlight.display.profile import GivenDisplay, load_display
from fieldlight.errors import FieldlightError
from fieldlight.measure.eye import USUAL_SPEED, Eye
from fieldlight.media.excerpt import Excerpt
from fieldlight.media.options import input_options
from fieldlight.media.picture import picture_from_array
from fieldlight.methods.own_code import name_of
from fieldlight.settings.document import node_from, normal_key
from fieldlight.settings.options import integer, number
from fieldlight.studies.comparison import study
from fieldlight.studies.comparison.columns import USUAL_RANK_KEY
from fieldlight.studies.comparison.corpus import CorpusInput
from fieldlight.studies.comparison.functions import Controlled, Entrant

Name = str | os.PathLike[str]
Input = Name | Array | Frame | Recording
Pipeline = Name | Recording | Callable[..., Any]
_SIZE_KEYS = ("zones", "resolution")
_EYE_SPEED = "eye_speed"


def compare(
    inputs: Input | Iterable[Input],
    pipelines: Pipeline | Iterable[Pipeline | tuple[Name, Callable[..., Any]]] | None = None,
    *,
    display: GivenDisplay | None = None,
    options: Mapping[str, Any] | None = None,
    eye_speed: float | str = USUAL_SPEED,
    direction: float | str = "right",
    viewing_distance: float | None = None,
    exposure: int | None = None,
    size: tuple[int, int] | str | None = None,
    start: float = 0.0,
    frames: int | None = None,
    cycle_rate: float | None = None,
    smear: bool = False,
    judges: str | Iterable[str] = (),
    rank_by: str = USUAL_RANK_KEY,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    pan: tuple[float, float] | str | None = None,
    shown_on: GivenDisplay | None = None,
) -> list[dict[str, Any]]:
    """Rank methods as `fieldlight compare` does: a flat dict each, with "pipeline" and the figures, best first.

    inputs: files, folders, patterns, frames, or (h, w, 3) arrays of sRGB codes.
    pipelines: names, YAML files, recordings, functions from picture to levels, or (pipeline, function) pairs.
    display: "ideal" by default, or that of the recordings.
    options: each goes to the pipelines that take it.
    judges: "flip" and "cvvdp" add their scores.
    sweep: the values to try for options, display keys or "eye_speed". Each row holds its own, as they were given.
        Values of options compete in one ranking, and each display and eye has a ranking of its own.

    An input that fails is left out with a warning. If all do, that is an error.
    """
    swept = _swept(sweep or {}, options or {})
    speeds = swept.get(_EYE_SPEED, {"": eye_speed})
    eyes = {text: Eye.parse(speed, direction, viewing_distance, exposure, smear) for text, speed in speeds.items()}
    excerpt = Excerpt(
        input_options(size=size, pan=pan),
        number(0, 1e9)(node_from(start, "start")),
        None if frames is None else integer(1, 10**12)(node_from(frames, "frames")),
        cycle_rate=None if cycle_rate is None else number(0.01, 10_000)(node_from(cycle_rate, "cycle_rate")),
    )
    entrants = None if pipelines is None else _entrants(pipelines)
    displays = [] if display is None else [load_display(display)]
    settings = {key: [_as_text(key, value)] for key, value in (options or {}).items()}
    settings |= {key: list(values) for key, values in swept.items() if key != _EYE_SPEED}
    screens = [] if shown_on is None else [load_display(shown_on)]
    judges = judges.split(",") if isinstance(judges, str) else list(judges or ())
    with tempfile.TemporaryDirectory(prefix="fieldlight-") as scratch:
        entries = [_entry(each, place, Path(scratch)) for place, each in enumerate(_listed(inputs, "inputs"))]
        comparison = study.compare(
            study.Study(entries, entrants, displays, screens, settings, eyes, excerpt, judges=judges, rank_by=rank_by)
        )
    if not comparison.rankings:
        raise FieldlightError("\n".join(dict.fromkeys(comparison.problems.values())))
    for problem in comparison.problems.values():
        warnings.warn(f"left out {problem}", stacklevel=2)
    for note in dict.fromkeys(ranking.note for ranking in comparison.rankings if ranking.note):
        warnings.warn(note, stacklevel=2)
    rows = []
    for ranking in comparison.rankings:
        for standing in ranking.standings:
            texts = ranking.settings_of(standing) | {_EYE_SPEED: ranking.eye_speed}
            own = {key: values.get(texts.get(key, "")) for key, values in swept.items()}
            rows.append({"pipeline": standing.variant.name, **own, **standing.figures})
    return rows


def _swept(sweep: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Each key's values, by their texts."""
    if not isinstance(sweep, Mapping):
        raise FieldlightError('sweep is a dict of lists, such as {"zones": ["8x8", "16x16"]}')
    if both := [key for key in sweep if key in options and key != _EYE_SPEED]:
        raise FieldlightError(f"{both[0]} is in both options and sweep. Leave it out of one")
    return {
        key: {_as_text(key, each): each for each in _listed(values, f"sweep[{key!r}]")} for key, values in sweep.items()
    }


def _listed(given: Any, what: str) -> list[Any]:
    is_one_array = isinstance(given, np.ndarray) and given.ndim in (2, 3)
    if is_one_array or isinstance(given, str | Recording) or not isinstance(given, Iterable):
        return [given]
    if not (items := list(given)):
        raise FieldlightError(f"{what} is empty. Give at least one")
    return items


def _is_pair(given: object) -> bool:
    return isinstance(given, tuple) and len(given) == 2 and not callable(given[0]) and callable(given[1])


def _path_of(given: object) -> str | None:
    if isinstance(given, Recording):
        if len(given) != given._reader.frames or given._numbers.step != 1:
            raise FieldlightError("a slice of a recording can't be compared. Give all of it, and frames=")
        return str(given._reader.path.absolute())
    return os.fspath(given) if isinstance(given, str | os.PathLike) else None


def _entry(given: Any, place: int, scratch: Path) -> str | CorpusInput:
    """An array goes through a lossless file, so that it is scaled and read as any picture is."""
    if (path := _path_of(given)) is not None:
        return path
    codes = given.rgb() if isinstance(given, Frame) else picture_from_array(given).main
    file = scratch / f"{place}.{'png' if codes.dtype == np.uint8 else 'tif'}"
    if codes.dtype == np.uint8:
        Image.fromarray(codes).save(file, compress_level=1)
    else:
        deep = codes if codes.dtype == np.uint16 else np.round(codes * 65535).astype(np.uint16)
        tifffile.imwrite(file, deep, photometric="rgb")
    return CorpusInput(f"inputs[{place}]", str(file))


def _entrants(pipelines: Any) -> list[Entrant]:
    entrants: list[Entrant] = []
    listed = _listed(pipelines, "pipelines")
    for given in listed:
        if (path := _path_of(given)) is not None:
            entrants.append(path)
        elif callable(given) or _is_pair(given):
            pipeline, function = (None, given) if callable(given) else (str(given[0]), given[1])
            name = name_of(function)
            name += f" {len(entrants) + 1}" if name in [*map(str, entrants), *map(_path_of, listed)] else ""
            entrants.append(Controlled(name, function, pipeline))
        else:
            raise FieldlightError(
                f"a pipeline is a name, a YAML file, a recording or a function, not {type(given).__name__}. "
                "To rank finished fields, write them with write_recording"
            )
    return entrants


def _as_text(key: str, value: Any) -> str:
    """As --set would take it."""
    node = node_from(value, "options", key)
    if isinstance(node.value, list):
        return ("x" if normal_key(key).endswith(_SIZE_KEYS) else " ").join(item.text for item in node.items)
    return node.text
