"""The window as an output: the chosen view of the fields, with the overlay on top."""

import time

from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.outputs.interface import CycleFields
from fieldlight.player.overlay.glyphs import Glyphs
from fieldlight.player.overlay.layer import OverlayLayer
from fieldlight.player.screen.stage import Pane, draw_panes, lay_out
from fieldlight.player.screen.window import Window
from fieldlight.player.state import State
from fieldlight.views.shot import Shot

_SLOW_VIEW_RATE = 30


class WindowOutput:
    def __init__(self, window: Window, state: State) -> None:
        self._window, self._state = window, state
        self.overlay = OverlayLayer(window.gpu)
        self.layout: list[Pane] = []  # as last drawn
        self._drawn: object = None  # the steady scene that is up
        self._view, self._view_since = state.view, time.perf_counter()

    def objection(self, cycle: CycleFields) -> str | None:
        if len({fields.layout.count for fields in cycle.panes}) > 1:
            return "the two methods have different numbers of fields"
        return None

    def begin_cycle(self, cycle: CycleFields, starts: float) -> None:
        """The window needs nothing ahead of time."""

    def put_field(self, cycle: CycleFields, field: int) -> None:
        self._draw(cycle.panes, self.shots(cycle, field=field))

    def put_neutral(self, cycle: CycleFields) -> None:
        if self._state.view == "lc":
            # Grey codes have no neutral picture: a filterless panel would light it in some field's colour.
            self._drawn = None
            self._window.gpu.clear_screen(self._window.size)
        else:
            self._draw(cycle.panes, self.shots(cycle, "neutral"))

    def put_steady(self, cycle: CycleFields, always: bool) -> bool:
        state = self._state
        if state.view != self._view:
            self._view, self._view_since = state.view, time.perf_counter()
        shots = self.shots(cycle)
        scene = cycle.panes, shots, self._window.size, self.overlay.version, state.zoom, state.centre, state.divider
        if scene == self._drawn and not always:
            return False
        self._draw(cycle.panes, shots)
        self._drawn = scene
        return True

    def invalidate(self) -> None:
        self._drawn = None

    def shots(self, cycle: CycleFields, view: str | None = None, field: int | None = None) -> list[Shot]:
        """What each pane shows, outside the sequential views or for one `field` of them."""
        state = self._state
        view = view or state.view
        if state.held_field is not None and view != "neutral":
            view, field = view if view in ("lc", "backlight") else "sequential", state.held_field
        elif view == "sequential" and field is None:
            view = "fields"
        seconds = 0.0
        if view == "slow":
            seconds = int((time.perf_counter() - self._view_since) * _SLOW_VIEW_RATE) / _SLOW_VIEW_RATE
        anchors = cycle.anchors or [0] * len(cycle.panes)
        return [
            Shot(
                view, field if field is None else field % fields.layout.count, state.eye, anchor, seconds, cycle.motion
            )
            for fields, anchor in zip(cycle.panes, anchors, strict=True)
        ]

    def warm_up(self, samples: list[GpuFields], glyphs: Glyphs) -> None:
        """Empties `samples` as it goes, so that their images serve the first frames and no more are made."""
        while samples:
            fields = samples.pop()
            for view in dict.fromkeys(("neutral", "sequential", "eye", self._state.view)):
                self._draw((fields,), [Shot(view, 0 if view == "sequential" else None, self._state.eye)])
        self.overlay.warm_up(glyphs, self._window.size)
        self._window.gpu.fences.finish()

    def _draw(self, panes: tuple[GpuFields, ...], shots: list[Shot]) -> None:
        self._drawn = None
        with self._window.gpu as gpu:
            if min(self._window.size) > 0:
                self.layout = lay_out(panes, shots, self._window.size, self._state)
                draw_panes(gpu, panes, shots, self.layout, self._window.size)
                self.overlay.draw(self._window.size)
