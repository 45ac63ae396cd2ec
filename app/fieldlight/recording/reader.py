"""Reads a recording back."""

import csv
import logging
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from itertools import count, islice
from pathlib import Path

import av
import numpy as np

from fieldlight import limits
from fieldlight.arrays import Array, Size
from fieldlight.control.roles import FIELD_KINDS
from fieldlight.control.sequence import TURNS
from fieldlight.display.profile import Display, display_from
from fieldlight.engine.fields import Fields, Layout
from fieldlight.errors import FieldlightError
from fieldlight.media.streams.container import first_frame, open_container
from fieldlight.methods.method import LAYOUT_OPTIONS
from fieldlight.recording import folder
from fieldlight.recording.codec import FORMATS, pixel_format
from fieldlight.settings import options
from fieldlight.settings.document import node_from
from fieldlight.settings.options import Option
from fieldlight.wording import counted

_log = logging.getLogger(__name__)

_LONGEST_STEP = 4.0
_MANIFEST_OPTIONS = (
    Option("frames", options.integer(0, 2**40)),
    Option("width", options.integer(1, limits.PICTURE_SIDE)),
    Option("height", options.integer(1, limits.PICTURE_SIDE)),
    Option("format", options.choice(*FORMATS)),
    Option("frame_rate", options.number(1e-3, 1e4)),
    Option("complete", options.switch),
    Option("pipeline", lambda node: {o.name: options.value_of(o, node.entries, node) for o in LAYOUT_OPTIONS}),
    Option("display", display_from),
)


class RecordingReader:
    def __init__(self, path: Path, shown_on: Display | None = None, warns: bool = True) -> None:
        self.path = path
        self.manifest = folder.read_manifest(path)
        node = node_from(self.manifest, str(path / folder.MANIFEST))
        values = {option.name: options.value_of(option, node.entries, node) for option in _MANIFEST_OPTIONS}
        limits.check_picture_size(values["width"], values["height"], str(path))
        self.size = Size(values["width"], values["height"])
        self.layout = Layout.of(values["pipeline"], values["display"])
        self.frames: int = values["frames"]
        self.rate: float = values["frame_rate"]
        # Then rows are evenly spaced, and their times are those of the source frames that they repeat or pick.
        self._has_cycle_rate = "input" in node.entries and "cycle_rate" in node.entries["input"].entries
        self._stored_as = values["format"]
        self.times: list[float] = []
        self._names: list[tuple[str, ...]] = []
        if self.frames:
            self._read_tables()
        # Under a user's labels, frames.csv doesn't show the turns.
        self._may_repeat = self.layout.order == "turning" and "field_names" not in self.manifest["pipeline"]
        if self._may_repeat and self.frames > 1 and len(set(self._names)) == 1:
            self.layout = Layout.of(
                values["pipeline"] | {"fields": self._names[0], "order": "fixed"}, values["display"]
            )
        self.layout = self.layout.shown_on(shown_on) if shown_on else self.layout
        # The shares stay, so that the flash check and the flicker figures still take the order as changing.
        self._held_layout = replace(self.layout, order="fixed")
        if warns and not values["complete"]:
            written = counted(self.frames, "frame that was", "frames that were")
            _log.warning("%s is incomplete: it has the %s written", path, written)

    def _damaged(self, name: str, problem: object) -> FieldlightError:
        return FieldlightError(f"{self.path / name}: missing or damaged: {problem}")

    def _read_tables(self) -> None:
        try:
            with (self.path / folder.TABLE).open(newline="", encoding="utf-8-sig") as file:
                for row in islice(csv.DictReader(file), self.frames):
                    names = tuple(row["fields"].split())
                    if len(names) != self.layout.count or not FIELD_KINDS.keys() >= set(names):
                        raise ValueError(f"frame {len(self.times)} has the fields {row['fields']!r}")
                    self.times.append(float(row["time"]))
                    self._names.append(names)
        except KeyError as error:
            raise self._damaged(folder.TABLE, f"it has no column {error}") from error
        except (OSError, ValueError, AttributeError, TypeError, csv.Error) as error:
            raise self._damaged(folder.TABLE, error) from error
        if len(self.times) < self.frames:
            raise self._damaged(folder.TABLE, f"{counted(len(self.times), 'row')} for {counted(self.frames, 'frame')}")
        try:
            self._backlight = np.load(self.path / folder.BACKLIGHT, mmap_mode="r")
        except (OSError, ValueError, EOFError) as error:
            raise self._damaged(folder.BACKLIGHT, error) from error
        shape = self._backlight.shape
        if len(shape) != 5 or shape[0] < self.frames or (shape[1], shape[4]) != (self.layout.count, 4):
            raise self._damaged(folder.BACKLIGHT, f"its shape is {shape}")

    def steady_times(self) -> list[float]:
        """Times for playing: from 0 and always rising, even where the player sought while it recorded."""
        if not self.frames:
            raise FieldlightError(f"{self.path}: the recording has no frames")
        if self._has_cycle_rate:
            return [number / self.rate for number in range(self.frames)]
        steps = np.diff(self.times)
        return [0.0, *np.where((steps > 0) & (steps < _LONGEST_STEP), steps, 1 / self.rate).cumsum().tolist()]

    def fields(self, first: int = 0) -> Generator[Fields, None, None]:
        layout = self.layout
        stored = folder.VIDEO if self._stored_as == "mkv" else folder.PICTURES
        shape = (layout.count, *self.size[::-1], *([3] if layout.is_filtered else []))
        with closing(self._video_images(first) if self._stored_as == "mkv" else self._png_images(first)) as images:
            for number in range(first, self.frames):
                try:
                    lc = np.stack([self._codes(image) for image in islice(images, layout.count)])
                except (av.FFmpegError, ValueError, IndexError) as error:
                    raise self._damaged(stored, f"frame {number} of {self.frames} can't be read") from error
                if lc.shape != shape:
                    raise self._damaged(stored, f"frame {number} of {self.frames} is not whole")
                levels = np.array(self._backlight[number])
                own_layout = self._held_layout if self._is_held(number) else layout
                yield Fields(self._names[number], lc, levels, self.times[number], own_layout, number)

    def _is_held(self, number: int) -> bool:
        """Whether a cycle of a turning order is in no whole turn, so that its neighbours don't cancel its fringes."""
        length = min(TURNS, self.frames)
        runs = (self._names[first : first + length] for first in range(max(0, number - length + 1), number + 1))
        return self._may_repeat and all(len(set(run)) < length for run in runs)

    def _codes(self, image: av.VideoFrame) -> Array:
        codes = image.to_ndarray(format=pixel_format(self._stored_as, self.layout))
        return codes.astype(self.layout.display.code_type, copy=False)

    def _video_images(self, first: int) -> Generator[av.VideoFrame, None, None]:
        path = self.path / folder.VIDEO
        with open_container(str(path), path) as container:
            stream = container.streams.video[0]
            start = (first - 0.25 / self.layout.count) / self.rate / float(stream.time_base or 1)
            if first:
                container.seek(int(start), stream=stream)
            for packet in container.demux(stream):
                if packet.pts is None or packet.pts >= start:
                    yield from stream.decode(packet)

    def _png_images(self, first: int) -> Generator[av.VideoFrame, None, None]:
        for number in count(first):
            for index, name in enumerate(self._names[number]):
                yield first_frame(folder.picture_path(self.path, number, index, name))
