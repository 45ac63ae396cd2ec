"""Where a view goes in the window, and drawing it there."""

from dataclasses import dataclass, replace
from math import floor

from fieldlight.arrays import Size
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu, Viewport
from fieldlight.gpu.inputs import Inputs
from fieldlight.player.playback.probe import Spot
from fieldlight.player.state import State
from fieldlight.views.shot import Shot, any_is_tiled


@dataclass(frozen=True)
class Placement:
    """In the window's pixels, from its top left. The view keeps its aspect."""

    left: int
    top: int
    scale: float
    size: Size

    @classmethod
    def of(cls, view: Size, window: Size, zoom: float, centre: tuple[float, float]) -> "Placement":
        scale = zoom * min(window.width / view.width, window.height / view.height)
        size = Size(*(max(1, round(side * scale)) for side in view))
        left, top = (
            (room - side) // 2 if side <= room else round(min(0, max(room - side, room / 2 - share * side)))
            for side, room, share in zip(size, window, centre, strict=True)
        )
        return cls(left, top, scale, size)


@dataclass(frozen=True)
class Pane:
    """A method's part of the window: the columns from `start` up to `end`."""

    place: Placement
    start: int
    end: int
    picture: Size
    grid: Size
    tiles: int  # the grid's last cells may be empty

    def pixel_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The picture's pixel that is drawn at that point of the window, in whichever tile."""
        place = self.place
        column, across = divmod(floor((floor(x) + 0.5 - place.left) / place.scale), self.picture.width)
        row, down = divmod(floor((floor(y) + 0.5 - place.top) / place.scale), self.picture.height)
        is_in_a_tile = 0 <= column < self.grid.width and 0 <= row * self.grid.width + column < self.tiles
        return (across, down) if is_in_a_tile and self.start <= x < self.end else None


def lay_out(panes: tuple[GpuFields, ...], shots: list[Shot], window: Size, state: State) -> list[Pane]:
    """The divider wipes between two pictures. Grids would lose fields that way, so each fits its own side."""
    divider = round(state.divider * window.width)
    spans = [(0, window.width)] if len(panes) == 1 else [(0, divider), (divider, window.width)]
    are_apart, laid_out = any_is_tiled(panes, shots), []
    for fields, shot, (start, end) in zip(panes, shots, spans, strict=True):
        room = Size(max(1, end - start), window.height) if are_apart else window
        place, grid = Placement.of(shot.size(fields), room, state.zoom, state.centre), shot.grid(fields)
        place = replace(place, left=place.left + start) if are_apart else place
        laid_out.append(Pane(place, start, end, fields.size, grid, min(grid.area, fields.layout.count)))
    return laid_out


def spot_at(layout: list[Pane], pointer: tuple[float, float]) -> Spot | None:
    return next((Spot(index, *pixel) for index, pane in enumerate(layout) if (pixel := pane.pixel_at(*pointer))), None)


def draw_panes(gpu: Gpu, panes: tuple[GpuFields, ...], shots: list[Shot], layout: list[Pane], window: Size) -> None:
    viewports = [_viewport(pane, window) for pane in layout]
    if sum(width * height for _, _, width, height in viewports) < window.area:
        gpu.clear_screen(window)
    for fields, shot, pane, viewport in zip(panes, shots, layout, viewports, strict=True):
        if all(viewport[2:]):
            _draw(gpu, fields, shot, pane.place, viewport, window)


def _viewport(pane: Pane, window: Size) -> Viewport:
    place = pane.place
    left, right = max(place.left, pane.start), min(place.left + place.size.width, pane.end)
    top, bottom = max(place.top, 0), min(place.top + place.size.height, window.height)
    # OpenGL counts rows from the bottom.
    return left, window.height - bottom, max(0, right - left), max(0, bottom - top)


def _draw(gpu: Gpu, fields: GpuFields, shot: Shot, place: Placement, viewport: Viewport, window: Size) -> None:
    step, snaps, layout = 1 / place.scale, place.scale >= 2 or place.scale == 1, fields.layout
    across, down = -place.left * step, (window.height - place.top) * step
    if shot.view == "sequential" and snaps and not (layout.is_slow or layout.is_filtered):
        field, (x, y, width, height) = shot.field or 0, (side * step for side in viewport)
        uniforms = {
            "plane": fields.plane(field),
            "field": field,
            "field_level": fields.backlight[field, 0, 0],
            "shown_part": (across + x, down - y, width, -height),
        }
        gpu.draw_on_screen("player/flash", fields.panel_inputs(gpu) | Inputs(uniforms), viewport, "player/flash.vert")
    else:
        shader, inputs = shot.shader_and_inputs(gpu, fields)
        placement = Inputs({"view_placement": (step, -step, across, down), "snaps": snaps})
        gpu.draw_on_screen(shader, inputs | placement, viewport)
