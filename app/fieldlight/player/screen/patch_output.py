"""The photodiode's patch, in a corner of whatever another output draws in the window."""

from fieldlight.gpu.inputs import Inputs
from fieldlight.outputs.interface import CycleFields, Output
from fieldlight.outputs.patch import Patch
from fieldlight.player.screen.window import Window


class PatchOutput:
    """Black unless a first field is being flashed, so that no other picture can pass for the sync."""

    def __init__(self, window: Window, picture: Output, patch: Patch) -> None:
        self._window, self._picture, self._patch = window, picture, patch
        self._draw(is_lit=False)  # It compiles now, and not among the fields.

    def objection(self, cycle: CycleFields) -> str | None:
        return self._picture.objection(cycle)

    def begin_cycle(self, cycle: CycleFields, starts: float) -> None:
        self._picture.begin_cycle(cycle, starts)

    def put_field(self, cycle: CycleFields, field: int) -> None:
        self._picture.put_field(cycle, field)
        self._draw(is_lit=field == 0)

    def put_neutral(self, cycle: CycleFields) -> None:
        self._picture.put_neutral(cycle)
        self._draw(is_lit=False)

    def put_steady(self, cycle: CycleFields, always: bool) -> bool:
        if drew := self._picture.put_steady(cycle, always):
            self._draw(is_lit=False)
        return drew

    def _draw(self, is_lit: bool) -> None:
        size = self._window.size
        left, top, right, bottom = self._patch.box(size)
        with self._window.gpu as gpu:
            viewport = left, size.height - bottom, right - left, bottom - top
            gpu.draw_on_screen("outputs/patch", Inputs({"level": float(is_lit)}), viewport)
