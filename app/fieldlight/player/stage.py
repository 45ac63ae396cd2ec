"""Where a view goes in the window, and drawing it there."""

from dataclasses import dataclass

from fieldlight.arrays import Size
from fieldlight.gpu.context import Gpu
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
            step = 1 / place.scale
            placement = (step, -step, -place.left * step, (window.height - place.top) * step)
            shader, inputs = shot.shader_and_inputs(gpu, fields)
            inputs |= Inputs({"view_placement": placement, "snaps": place.scale >= 2 or place.scale == 1})
            gpu.draw_on_screen(shader, inputs, (left, window.height - bottom, right - left, bottom - top))
