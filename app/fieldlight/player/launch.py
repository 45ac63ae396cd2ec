"""What the player is started with."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from fieldlight.arrays import Size
from fieldlight.measure.eye import Eye
from fieldlight.media.source import InputOptions
from fieldlight.outputs.leds.settings import LedSettings
from fieldlight.outputs.patch import Patch
from fieldlight.player.playback.chosen_engines import Overrides
from fieldlight.player.state import Choice

DEMO = "pattern:demo"


@dataclass(frozen=True)
class Launch:
    inputs: tuple[str, ...]
    choice: Choice
    hotkey_pipelines: tuple[str, ...]
    overrides: Overrides = field(default_factory=dict)
    input: InputOptions = InputOptions()
    view: str | None = None
    eye: Eye = Eye()
    refresh: float | None = None
    frames: int | None = None
    start: float = 0.0
    cycle_rate: float | None = None  # of recordings
    output: Path = Path()
    present_log: Path | None = None
    allows_flicker: bool = False
    guards_retention: bool = True
    is_paused: bool = False
    loops: bool = False
    is_fullscreen: bool = False
    monitor: int | None = None
    volume: int = 100
    is_muted: bool = False
    is_exact: bool = False  # the window feeds a device: the lc view, or packed frames
    patch: Patch | None = None
    leds: LedSettings | None = None
    asks_for_fields: bool = True  # to be shown in turn. Otherwise a refusal gets one calm line
    is_opening: bool = False  # no input was given, so the demo plays and is explained
    scales_eye: bool = False  # with `demo_size`, as no speed was given
    demo_size: Size | None = None  # that this machine plays smoothly

    def input_for(self, name: str) -> InputOptions:
        return replace(self.input, size=self.demo_size) if self.demo_size and name == DEMO else self.input
