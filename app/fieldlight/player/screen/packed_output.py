"""The window as a projector's input: each refresh is a packed frame."""

from fieldlight.arrays import Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.outputs.interface import CycleFields
from fieldlight.outputs.packed.frame import Packer
from fieldlight.player.screen.exact_output import ExactOutput
from fieldlight.player.screen.window import Window
from fieldlight.player.state import State


class PackedOutput(ExactOutput):
    def __init__(self, window: Window, state: State, packer: Packer) -> None:
        super().__init__(window, state)
        self._packer = packer

    def frame_size(self, picture: Size) -> Size:
        return self._packer.packing.frame_size(picture)

    def objection(self, cycle: CycleFields) -> str | None:
        return self._packer.objection(cycle.panes[-1])

    def _draw_exactly(self, fields: GpuFields, field: int) -> None:
        self._packer.draw_on_screen(self._window.gpu, fields, field, self._window.size)
