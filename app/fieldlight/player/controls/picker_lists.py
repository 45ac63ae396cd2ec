"""The methods and displays that the pickers list, and why some of them can't run with the rest of the choice."""

from collections.abc import Sequence

from fieldlight import resources
from fieldlight.display.profile import Display, load_display
from fieldlight.errors import FieldlightError
from fieldlight.methods.method import Method, load_method
from fieldlight.methods.placement import assuming_zones_of, placed
from fieldlight.outputs.packed.rules import method_objection
from fieldlight.player.controls.picker import PickerRow
from fieldlight.player.launch import Launch
from fieldlight.player.playback.chosen_engines import display_keys, method_options
from fieldlight.player.state import Choice


class PickerLists:
    """Reads every shipped file and tries every pair, so make it before playing starts."""

    def __init__(self, launch: Launch) -> None:
        first = launch.choice
        pipelines = [*resources.shipped_names(resources.PIPELINES), *first.pipelines, *launch.hotkey_pipelines]
        displays = [*resources.shipped_names(resources.DISPLAYS), first.display]
        self._methods = {
            name: load_method(name, method_options(launch.overrides, name)) for name in dict.fromkeys(pipelines)
        }
        self._displays = {name: load_display(name) for name in dict.fromkeys(displays)}
        self._displays[first.display] = load_display(first.display, display_keys(launch.overrides))
        shown_on = load_display(first.shown_on) if first.shown_on else None
        self._objections = {
            (pipeline, name): why_not_run(method, display, shown_on)
            or (first.packing and method_objection(first.packing, method, display))
            or ""
            for pipeline, method in self._methods.items()
            for name, display in self._displays.items()
        }

    def objection(self, pipelines: Sequence[str], display: str) -> str:
        return next(filter(None, (self._objections[name, display] for name in pipelines)), "")

    def methods(self, choice: Choice) -> tuple[PickerRow, ...]:
        return tuple(
            PickerRow("pipeline", name, method.options["summary"], self.objection([name], choice.display))
            for name, method in self._methods.items()
        )

    def displays(self, choice: Choice) -> tuple[PickerRow, ...]:
        return tuple(
            PickerRow("display", name, display.profile["summary"], self.objection(choice.pipelines, name))
            for name, display in self._displays.items()
        )


def why_not_run(method: Method, display: Display, shown_on: Display | None) -> str:
    """What an `Engine` would say, found without a GPU."""
    try:
        placed(method, assuming_zones_of(shown_on, display), shown_on)
    except FieldlightError as error:
        return str(error)
    return ""
