"""The engines for the chosen methods and display, and noticing when their files are saved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from fieldlight import resources
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle
from fieldlight.engine.engine import Engine
from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu
from fieldlight.methods.method import Method, load_method
from fieldlight.methods.shared_settings import for_method_and_display
from fieldlight.motion.lazy_motion import LazyMotion
from fieldlight.outputs.packed.rules import check_method
from fieldlight.player.state import Choice

# What `--set` gave, by the pipeline that it was given for. A display's keys among it hold for every method.
Overrides = Mapping[str, Mapping[str, str]]


def method_options(overrides: Overrides, pipeline: str) -> dict[str, str]:
    return for_method_and_display(overrides.get(pipeline, {}), map(load_method, [pipeline]))[0]


def display_keys(overrides: Overrides) -> dict[str, str]:
    shares = (for_method_and_display(given, map(load_method, [name]))[1] for name, given in overrides.items())
    return {key: value for share in shares for key, value in share.items()}


@dataclass(frozen=True, eq=False)
class ChosenEngines:
    choice: Choice
    engines: tuple[Engine, ...]
    files: tuple[Path, ...]

    @classmethod
    def load(cls, gpu: Gpu, choice: Choice, overrides: Overrides) -> "ChosenEngines":
        display = load_display(choice.display, display_keys(overrides))
        display = choice.packing.display(display) if choice.packing else display
        overrides = {name: method_options(overrides, name) | choice.tuning_of(name) for name in choice.pipelines}
        methods = [_method(name, overrides, flip) for name, flip in zip(choice.pipelines, choice.flips, strict=True)]
        if choice.packing:
            check_method(choice.packing, methods[-1], display)
        shown_on = load_display(choice.shown_on) if choice.shown_on else None
        names = filter(None, (choice.display, choice.shown_on))
        display_files = (resources.find_yaml("display", name, resources.DISPLAYS) for name in names)
        files = (*display_files, *(path for method in methods for path in method.files))
        return cls(choice, tuple(Engine(gpu, method, display, shown_on) for method in methods), files)

    def try_code(self, shown: LazyMotion | None) -> None:
        """Raises what a user's controller would raise on the picture being shown."""
        for engine in self.engines:
            if shown and engine.method.code:
                engine.render(Cycle(shown.picture))
                engine.restart()

    def survive_code(self, report: Callable[[FieldlightError], None]) -> None:
        for engine in self.engines:
            engine.on_code_failure = report

    def catch_up(self, shown: LazyMotion | None) -> None:
        """Show the frame before to the methods that need it, so that even a paused picture is compensated."""
        for engine in self.engines:
            if shown and shown.earlier and engine.method.options["motion"]:
                engine.render(Cycle(shown.earlier))


def _method(name: str, overrides: Overrides, flips_motion: bool) -> Method:
    method = load_method(name, overrides.get(name))
    if not flips_motion:
        return method
    return load_method(name, {**overrides.get(name, {}), "motion": not method.options["motion"]})


class FileWatch:
    def __init__(self, files: tuple[Path, ...]) -> None:
        self.files = tuple(dict.fromkeys(files))
        self._seen = self._used = self._stamps()

    def has_changed(self) -> bool:
        """True once for each save, when the files have stopped changing: editors write in several steps."""
        stamps, earlier = self._stamps(), self._seen
        self._seen = stamps
        if stamps == earlier and stamps != self._used:
            self._used = stamps
            return True
        return False

    def _stamps(self) -> list[tuple[int, int] | None]:
        return [_stamp(path) for path in self.files]


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
