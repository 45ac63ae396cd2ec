"""Records fields that are already made, with no input or method behind them."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from fieldlight.arrays import Size
from fieldlight.control.roles import FIELD_KINDS
from fieldlight.engine.fields import Fields, Layout
from fieldlight.errors import FieldlightError
from fieldlight.measure.safe_rate import nominal_order
from fieldlight.recording.folder import ClaimedFolder, is_recording
from fieldlight.recording.reader import RecordingReader
from fieldlight.recording.writer import Description, RecordingWriter
from fieldlight.settings import options
from fieldlight.settings.document import node_from


@dataclass(frozen=True)
class _Origin:
    """Stands for the pipeline in recording.json."""

    name: str
    layout: Layout
    names: tuple[str, ...] | None

    def resolved(self) -> dict[str, Any]:
        layout = self.layout
        return {
            "name": self.name,
            "fields": [kind.name for kind in layout.kinds],
            "levels": layout.cycle_shares.tolist() if layout.cycle_shares.any() else None,
            "order": nominal_order(layout),
            "seed": layout.seed,
            **layout.spread.as_options(),
            **({"field_names": list(self.names)} if self.names else {}),
        }


def own_names(reader: RecordingReader) -> tuple[str, ...] | None:
    """The labels that the user gave. frames.csv has only the names that format 1 knows."""
    names = reader.manifest["pipeline"].get("field_names")
    return tuple(map(str, names)) if isinstance(names, list) and len(names) == reader.layout.count else None


def write_fields(path: Path, frames: Iterable[Fields], rate: float | None) -> None:
    """If `frames` fails part of the way, those before are kept as an incomplete recording."""
    rate = None if rate is None else options.number(0.01, 1000)(node_from(rate, "rate"))
    try:
        claimed = ClaimedFolder(path)
    except OSError as error:
        raise FieldlightError(f"{path}: can't write: {error.strerror}. Choose another folder") from error
    try:
        if is_recording(path):
            raise FieldlightError(f"{path} holds a recording. Choose a new or empty folder")
        claimed.check_empty()
        _write(claimed, _all_alike(frames), rate)
    finally:
        claimed.release()


def _write(claimed: ClaimedFolder, frames: Iterator[Fields], rate: float | None) -> None:
    first = next(frames, None)
    if first is None:
        raise FieldlightError("there are no fields to write. Give at least one frame's")
    layout = first._layout
    rate = rate or layout.display.timing.frame_rate
    origin = _Origin(claimed.path.resolve().name, layout, _labels(first))
    description = Description(origin, layout, Size.of(first.lc[0]), source="", rate=rate, input={})
    with closing(RecordingWriter(claimed, description)) as writer:
        try:
            for number, fields in enumerate(chain([first], frames)):
                names = tuple(kind.name for kind in fields._layout.kinds) if origin.names else fields.names
                # The writer holds a batch, during which the user may refill the array.
                writer.add(replace(fields, names=names, time=number / rate, backlight=fields.backlight.copy()))
        finally:
            writer.commit()
        writer.finish()


def _labels(fields: Fields) -> tuple[str, ...] | None:
    return None if FIELD_KINDS.keys() >= set(fields.names) else fields.names


def _all_alike(frames: Iterable[Fields]) -> Iterator[Fields]:
    wanted = None
    for number, fields in enumerate(frames):
        if not isinstance(fields, Fields):
            raise FieldlightError(f"frame {number} is {type(fields).__name__}, not Fields. Use Fields.from_arrays")
        layout = fields._layout
        if layout.order == "shuffled" and fields._phase != number:
            raise FieldlightError("a shuffled order goes by the cycle's number, so write every cycle from the first")
        found = {
            "shape of lc": fields.lc.shape,
            "shape of backlight": fields.backlight.shape,
            "display": options.plain(layout.display.profile),
            "spread": layout.spread,
            "order": (nominal_order(layout), layout.seed),
            "names": _labels(fields),
        }
        wanted = wanted or found
        if changed := next((key for key in found if found[key] != wanted[key]), None):
            raise FieldlightError(f"frame {number} differs from the first in its {changed}, but a recording has one")
        yield fields
