"""Keeps the steady views and the keys from flashing, by leaving the last picture up for a moment longer."""

import numpy as np

from fieldlight.arrays import Array
from fieldlight.measure.flashes import Changes, FilmAllowance, covers_too_much
from fieldlight.measure.safe_rate import nominal_order
from fieldlight.player.playback.frame_queue import RenderedCycle
from fieldlight.player.state import State
from fieldlight.views.cell_light import CELLS, source_as_shown

# So a second has five changes at most, where seven would be a strobe.
_CHANGES_AT_ONCE, _CHANGES_A_SECOND = 2.0, 3.0
_NOTICE_SECONDS = 1.0


class Calm:
    """Each cell of the screen earns changes at a steady rate, and a picture goes up only if they pay for it."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._credit = np.full(CELLS[::-1], _CHANGES_AT_ONCE)
        self._earned_at = 0.0
        self._scene: object = None
        self._is_waiting = False
        self._light: object = None  # of the picture that is up
        self._changes: Changes | None = None
        self._film = FilmAllowance()

    def admits_scene(self, frame: RenderedCycle, is_steady: bool, now: float) -> bool:
        """Another view, method, page or field may change all of the screen, so it is taken to."""
        self._credit = np.minimum(self._credit + (now - self._earned_at) * _CHANGES_A_SECOND, _CHANGES_AT_ONCE)
        self._earned_at = now
        scene = self._state.scene, frame.chosen, is_steady
        if self._scene is not None and (scene != self._scene or self._is_waiting):
            self._is_waiting = not self._pay(np.ones(CELLS[::-1], bool))
            if self._is_waiting:
                return False
            self._light, self._changes, self._film = None, None, FilmAllowance()
        self._scene = scene
        return True

    def interrupt(self) -> None:
        """A change that can't wait, as when flashing stops."""
        self._credit = np.maximum(self._credit - 1, -1)

    def admits_picture(self, frame: RenderedCycle, now: float) -> bool:
        """For the steady views."""
        light = frame.rendering.light
        panes = light.of(self._state.steady_view) if light else None
        if light is None or panes is self._light is not None:
            return True
        if panes is None:
            # The renderer has yet to measure this view. Until then only the scene's first picture is shown.
            is_first, self._light = self._light in (None, light), self._light or light
            return is_first
        # A method's order holds still in these views, but a recording's can't.
        order_changes = frame.clip.recording is not None and nominal_order(frame.panes[0].layout) != "fixed"
        self._film.see_source(source_as_shown(light.source, self._state.steady_view, order_changes), now)
        tiles = self._film.beyond(np.concatenate(panes))
        if self._changes is None or self._changes.found.shape != tiles.shape:
            changes = Changes.starting_at(tiles)
            changed = np.full(CELLS[::-1], self._changes is not None)
        else:
            changes = self._changes.after(tiles)
            changed = changes.found.max(axis=(0, -1))
        if not self._pay(changed, visible_cells(self._state) if len(tiles) == len(panes) else None):
            self._state.tell("This view would flash, so it skips pictures", _NOTICE_SECONDS)
            return False
        self._light, self._changes = panes, changes
        return True

    def _pay(self, changed: Array, visible: Array | None = None) -> bool:
        credit = self._credit - changed
        # Cells that are still in debt count too, or those that flash out of step would never add up.
        if changed.any() and covers_too_much(credit < 0, visible):
            return False
        self._credit = np.maximum(credit, -1)
        return True


def visible_cells(state: State) -> Array | None:
    """(rows, columns): those that the zoom leaves on the screen. None for all."""
    if state.zoom == 1:
        return None
    across, down = (
        abs((np.arange(count) + 0.5) / count - centre) <= 0.5 / state.zoom + 0.5 / count
        for count, centre in zip(CELLS, state.centre, strict=True)
    )
    return down[:, None] & across
