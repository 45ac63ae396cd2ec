"""What the user has chosen to see. The main thread writes it; the overlay's thread only reads."""

import logging
import time
from dataclasses import dataclass, field, replace

from fieldlight.measure.eye import Eye
from fieldlight.measure.following import FollowingEye
from fieldlight.outputs.packed.packings import Packing
from fieldlight.player.controls.picker import Picker
from fieldlight.views.catalogue import EYE_VIEWS

_NOTICE_SECONDS = 2.0
WARNING_SECONDS = 8.0
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choice:
    """One pipeline, or two for the split view. Keys change the last."""

    pipelines: tuple[str, ...]
    display: str
    shown_on: str | None = None
    # Whether `motion` is the opposite of what the pipeline says: on the split view's left, and for the last.
    motion_flips: tuple[bool, bool] = (False, False)
    # From the options page: pipeline, key and value. Like `--set`, they belong to the pipeline wherever it is shown.
    tunings: frozenset[tuple[str, str, str]] = frozenset()
    packing: Packing | None = None  # it sets the display's depth, and limits the methods
    repeats: int = 1  # refreshes that carry each field, where they aren't packed

    def refreshes(self, fields: int) -> int:
        """That a cycle takes."""
        return self.packing.frames(fields) if self.packing else fields * self.repeats

    def is_one_frame(self, fields: int) -> bool:
        """Whether a packed frame holds the whole cycle and its light, and so is safe to leave up."""
        return self.packing is not None and not self.packing.has_own_leds and self.packing.frames(fields) == 1

    def tuning_of(self, pipeline: str) -> dict[str, str]:
        return {key: value for name, key, value in sorted(self.tunings) if name == pipeline}

    def with_option(self, pipeline: str, key: str, value: str | None) -> "Choice":
        """None gives back the value that the pipeline started with."""
        others = frozenset(each for each in self.tunings if each[:2] != (pipeline, key))
        return replace(self, tunings=others if value is None else others | {(pipeline, key, value)})

    def with_pipeline(self, name: str) -> "Choice":
        return replace(self, pipelines=(*self.pipelines[:-1], name), motion_flips=(self.motion_flips[0], False))

    def with_motion_flipped(self) -> "Choice":
        return replace(self, motion_flips=(self.motion_flips[0], not self.motion_flips[1]))

    def beside(self, other: str | None) -> "Choice":
        """With that pipeline on the left, or with none."""
        pipelines = (other, self.pipelines[-1]) if other else self.pipelines[-1:]
        return replace(self, pipelines=pipelines, motion_flips=(False, self.motion_flips[1]))

    def swapped(self) -> "Choice":
        if len(self.pipelines) == 1:
            return self
        return replace(self, pipelines=self.pipelines[::-1], motion_flips=self.motion_flips[::-1])

    @property
    def flips(self) -> tuple[bool, ...]:
        """One for each pipeline."""
        return self.motion_flips[-len(self.pipelines) :]


@dataclass
class State:
    choice: Choice
    view: str
    eye: Eye
    volume: int = 100
    is_muted: bool = False
    loops: bool = False
    held_field: int | None = None
    divider: float = 0.5  # share of the window's width
    zoom: float = 1.0
    centre: tuple[float, float] = (0.5, 0.5)  # of the zoomed part, as shares of the view
    shows_status: bool = True
    shows_statistics: bool = False
    shows_probe: bool = False
    pointer: tuple[float, float] = (-1.0, -1.0)  # in the window's pixels
    shows_help: bool = False
    help_turns: int = 0
    option_row: int | None = None  # while the options page is open
    picker: Picker | None = None
    bar_until: float = 0.0
    why_not_sequential: str = ""
    awaits_sequential: bool = False  # the eye view stands in for it until it is safe
    problem: str = ""  # stays until it is mended
    wants_to_quit: bool = False
    last_warning: str = ""
    calm_line: str = ""  # the overlay fades it out
    _notice: tuple[str, float] = field(default=("", 0.0), repr=False)
    _refusal: str = field(default="", repr=False)

    @property
    def gain(self) -> float:
        """Cubic, as in mpv: loudness then follows the number."""
        return 0.0 if self.is_muted else (self.volume / 100) ** 3

    @property
    def needs_motion(self) -> bool:
        uses_eye = self.view in EYE_VIEWS or self.shows_statistics or self.shows_probe
        return self.view == "motion" or (uses_eye and isinstance(self.eye, FollowingEye))

    @property
    def steady_view(self) -> str:
        """The view whose light is on the screen while fields are not being flashed."""
        return "fields" if self.held_field is not None and self.view not in ("lc", "backlight") else self.view

    @property
    def scene(self) -> object:
        """Whatever of this can change much of the screen at once."""
        pages = self.shows_help, self.picker is None, self.option_row is None, self.shows_statistics
        return self.view, self.held_field, self.zoom, self.view in EYE_VIEWS and self.eye, pages

    @property
    def notice(self) -> str:
        text, until = self._notice
        return text if time.perf_counter() < until else ""

    def tell(self, text: str, seconds: float = _NOTICE_SECONDS) -> None:
        self._notice = text, time.perf_counter() + seconds

    def warn(self, text: str) -> None:
        self.last_warning = text
        self.tell(text, WARNING_SECONDS)
        _log.warning("%s", text)

    def refuse(self, text: str) -> None:
        """A warning about a choice, which the next good one ends early."""
        self._refusal = text
        self.warn(text)

    def withdraw_refusal(self) -> None:
        if self.notice == self._refusal:
            self.tell("")
