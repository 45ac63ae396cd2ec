"""The window as a device's input: pixel for pixel from its top left corner, with nothing drawn over it."""

from fieldlight.arrays import Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.outputs.interface import CycleFields
from fieldlight.player.overlay.glyphs import Glyphs
from fieldlight.player.screen.stage import Pane, Placement, draw_panes
from fieldlight.player.screen.window_output import WindowOutput
from fieldlight.views.shot import Shot


class ExactOutput(WindowOutput):
    """The lc view. A device would flash any other picture in its own colours, so the steady one is black."""

    def frame_size(self, picture: Size) -> Size:
        return picture

    def put_field(self, cycle: CycleFields, field: int) -> None:
        self._drawn = None
        with self._window.gpu:
            if min(self._window.size) > 0:
                self._draw_exactly(cycle.panes[-1], field)

    def put_steady(self, cycle: CycleFields, always: bool) -> bool:
        held = self._state.held_field
        scene = self._window.size, None if held is None else (cycle.panes, held)
        if scene == self._drawn and not always:
            return False
        if held is None:
            self.put_neutral(cycle)
        else:
            self.put_field(cycle, held % cycle.panes[-1].layout.count)
        self._drawn = scene
        return True

    def warm_up(self, samples: list[GpuFields], glyphs: Glyphs) -> None:
        with self._window.gpu as gpu:
            gpu.stop_dithering()
            while samples:
                self._draw_exactly(samples.pop(), 0)
            gpu.fences.finish()

    def _draw_exactly(self, fields: GpuFields, field: int) -> None:
        window = self._window.size
        pane = Pane(Placement(0, 0, 1, fields.size), 0, window.width, fields.size, Size(1, 1), 1)
        draw_panes(self._window.gpu, (fields,), [Shot("lc", field)], [pane], window)
