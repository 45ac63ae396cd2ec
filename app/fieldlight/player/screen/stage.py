"""Where a view goes in the window, and drawing it there."""

from dataclasses import dataclass

from fieldlight.arrays import Size
from fieldlight.gpu.context import Gpu, Viewport
from fieldlight.gpu.inputs import Inputs
from fieldlight.pipeline.gpu_fields import GpuFields
from fieldlight.player.state import State
from fieldlight.views.shot import Shot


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


def draw_panes(gpu: Gpu, panes: tuple[GpuFields, ...], shots: list[Shot], window: Size, state: State) -> None:
    divider = round(state.divider * window.width)
    spans = [(0, window.width)] if len(panes) == 1 else [(0, divider), (divider, window.width)]
    places = [
        Placement.of(shot.size(f), window, state.zoom, state.centre) for shot, f in zip(shots, panes, strict=True)
    ]
    if any(
        place.left > 0 or place.top > 0 or place.size.width < window.width or place.size.height < window.height
        for place in places
    ):
        gpu.clear_screen(window)
    for fields, shot, place, (start, end) in zip(panes, shots, places, spans, strict=True):
        left, right = max(place.left, start), min(place.left + place.size.width, end)
        top, bottom = max(place.top, 0), min(place.top + place.size.height, window.height)
        if left < right and top < bottom:
            # OpenGL counts rows from the bottom.
            _draw(gpu, fields, shot, place, (left, window.height - bottom, right - left, bottom - top), window)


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
