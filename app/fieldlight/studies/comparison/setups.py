"""The panels to compare on: each display under each combination of swept display keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from fieldlight.display.profile import Display, load_display
from fieldlight.errors import FieldlightError
from fieldlight.methods.method import Method
from fieldlight.methods.placement import assuming_zones_of, placed


@dataclass(frozen=True, eq=False)
class DisplaySetup:
    display: Display  # that the methods solve for
    shown_on: Display | None
    settings: dict[str, str]  # the display's keys that the user has set
    names: dict[str, str]  # of its "display" and its "shown_on", where the comparison has several

    @property
    def label(self) -> str:
        """What tells it from the comparison's other panels."""
        display = {key: name for key, name in self.names.items() if key == "display"}
        return " ".join(map("=".join, (display | self.settings | self.names).items()))

    def placed(self, method: Method) -> Method:
        """The method on this backlight. Raises if the panel can't run it."""
        return placed(method, self.display, self.shown_on)

    def runs(self, method: Method) -> bool:
        try:
            self.placed(method)
        except FieldlightError:
            return False
        return True

    def __str__(self) -> str:
        changes = f" ({' '.join(map('='.join, self.settings.items()))})" if self.settings else ""
        shown = f", shown on {self.shown_on.name}" if self.shown_on else ""
        return f"{self.display.name}{changes}{shown}"


def panels_of(
    displays: Sequence[str | Display], shown_on: Sequence[str | Display], sweeps: Mapping[str, Sequence[str]]
) -> list[DisplaySetup]:
    """The swept keys change the displays that are solved for, and never those shown on."""
    displays = list(dict.fromkeys(displays))
    screens = {name: load_display(name) for name in shown_on}
    axes: list[Sequence[Any]] = [
        displays,
        list(screens) or [""],
        *(list(dict.fromkeys(values)) for values in sweeps.values()),
    ]
    panels = []
    for name, screen_name, *values in product(*axes):
        settings = dict(zip(sweeps, values, strict=True))
        display, screen = load_display(name, settings), screens.get(screen_name)
        names = {"display": str(name)} if len(displays) > 1 else {}
        names |= {"shown_on": str(screen_name)} if len(screens) > 1 else {}
        panels.append(DisplaySetup(assuming_zones_of(screen, display), screen, settings, names))
    return panels
