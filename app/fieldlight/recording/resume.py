"""Decides whether a run may continue a recording. Nothing here writes.

The input, the display and the eye must be described alike. The method is judged by its fields instead, as its
description changes from release to release, mostly to no effect.
"""

import csv
import logging
import math
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from fieldlight.engine.fields import Fields
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.recording import folder
from fieldlight.recording.reader import RecordingReader
from fieldlight.wording import counted

_log = logging.getLogger(__name__)

_SETTINGS = ("width", "height", "format", "frame_rate", "input", "metrics", "display")
_PROSE = ("name", "summary", "assumed", "format_version", "solve_source")
_AGAIN = "record it again with --force"
# Another GPU rounds a few codes the other way. Dither moves far more.
_ROUNDED_SHARE = 0.02
_SAME_FIGURE = 1e-3


class Resume:
    def __init__(self, path: Path, wanted: Mapping[str, Any]) -> None:
        """`wanted` is this run's manifest."""
        self._path, self._reader = path, RecordingReader(path, warns=False)
        self._stored, self._wanted = self._reader.manifest, wanted
        if change := self._change_of_settings():
            raise self._refusal(f"{change}. Give what it was made with, or {_AGAIN}")
        if _has_changed(self._stored.get("original"), wanted["original"] or {}):
            raise self._refusal("its input has changed. Record it again with --force")
        self.frames = self._reader.frames
        # The last frame is written again, so that a recording that lacks only its ending gets one.
        self.kept = max(self.frames - 1, 0)
        # Where anything is described otherwise, one frame proves little: it may be black.
        is_alike = all(self._stored.get(key) == wanted[key] for key in ("version", "pipeline", *_SETTINGS))
        self.first_checked = self.kept if is_alike else 0

    def check(self, remade: Iterator[tuple[GpuFields, Fields]]) -> tuple[GpuFields, Fields]:
        """Takes the frames from `first_checked` to the last stored one, which it returns."""
        with closing(self._reader.fields(self.first_checked)) as frames:
            for number, stored in enumerate(frames, self.first_checked):
                made = next(remade, None)
                if made is None:
                    raise self._refusal(f"it has {counted(self.frames, 'frame')}, and this run's input has fewer")
                if not _are_alike(stored, made[1]):
                    raise self._refusal(f"this run gives other fields for frame {number}. {self._cause_and_fix()}")
        assert made is not None
        return made

    def warn_of_other_figures(self, remade: Mapping[str, float]) -> None:
        """Given those of the last stored frame."""
        with (self._path / folder.TABLE).open(newline="", encoding="utf-8-sig") as file:
            row = next(islice(csv.DictReader(file), self.kept, None))
        if changed := [key for key, value in remade.items() if row.get(key) and not _is_near(row[key], value)]:
            message = "%s: this run measures %s otherwise. %s keeps the figures of its first %s"
            _log.warning(message, self._path, ", ".join(changed), folder.TABLE, counted(self.kept, "row"))

    def _change_of_settings(self) -> str | None:
        # Within one release, only the user can have changed a method's options.
        keys = (*_SETTINGS, "pipeline") if self._stored.get("version") == self._wanted["version"] else _SETTINGS
        stored, wanted = ({key: each.get(key) for key in keys} for each in (self._stored, self._wanted))
        # A user's code may differ only on later frames, and is not run before it is known to be the same.
        for settings, manifest in ((stored, self._stored), (wanted, self._wanted)):
            settings["controller_sha256"] = manifest["pipeline"].get("controller_sha256")
        # The fields don't show a switch or a section that only one of the two eyes has.
        eyes = [eye for eye in (stored["metrics"], wanted["metrics"]) if isinstance(eye, dict)]
        if len(eyes) == 2:
            off = {key: False for eye in eyes for key, value in eye.items() if isinstance(value, bool | dict)}
            stored["metrics"], wanted["metrics"] = (off | eye for eye in eyes)
        return next(_changes("its", stored, wanted), None)

    def _cause_and_fix(self) -> str:
        stored, wanted = self._stored["pipeline"], self._wanted["pipeline"]
        if stored.get("name") != wanted["name"]:
            return f"It was made by {stored.get('name')!s:.60}, not {wanted['name']}. Give that method, or {_AGAIN}"
        changes = "".join(f"; {change}" for change in islice(_changes("its", stored, wanted), 3))
        version = self._stored.get("version", "0.1.0")
        if version == self._wanted["version"]:
            return f"The method, its shader or this run's options have changed. Put them back, or {_AGAIN}"
        first_try = "Try the stored options with --set, finish" if changes else "Finish"
        return (
            f"If the options are those of the first run, {wanted['name']} has changed since fieldlight {version!s:.20}"
            f"{changes}. {first_try} it with the release that began it, or {_AGAIN}"
        )

    def _refusal(self, reason: str) -> FieldlightError:
        return FieldlightError(f"{self._path} can't be resumed: {reason}")


def _changes(place: str, stored: Any, wanted: Any) -> Iterator[str]:
    """Among the keys that both have."""
    if isinstance(stored, dict) and isinstance(wanted, dict):
        for key in wanted:
            if key in stored and key not in _PROSE:
                yield from _changes(f"{place} {key}", stored[key], wanted[key])
    elif stored != wanted:
        yield f"{place} is {stored!s:.60}, and this run's is {wanted!s:.60}"


def _has_changed(stored: object, note: Mapping[str, Any]) -> bool:
    """Of the source's files, as the input's fingerprint misses a change past the first megabyte."""
    if not isinstance(stored, dict) or ("modified" in stored) != ("modified" in note):
        return False
    return stored.get("sha256") != note.get("sha256")


def _are_alike(stored: Fields, remade: Fields) -> bool:
    if len({(each.names, each.lc.shape, each.backlight.shape) for each in (stored, remade)}) > 1:
        return False
    codes = abs(stored.lc.astype(np.int32) - remade.lc)
    steps = abs(stored.backlight - remade.backlight) * remade._layout.display.top_level
    return bool(codes.max() <= 1 and codes.mean() <= _ROUNDED_SHARE and steps.max() < 1.5)


def _is_near(cell: str, value: float) -> bool:
    try:
        return math.isclose(float(cell), value, rel_tol=_SAME_FIGURE, abs_tol=_SAME_FIGURE)
    except ValueError:
        return False
