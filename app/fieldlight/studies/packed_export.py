"""Packed frames as a PNG picture or a lossless video."""

from collections import deque
from collections.abc import Iterator
from itertools import chain, pairwise, repeat
from pathlib import Path

from PIL import Image

from fieldlight.arrays import Array
from fieldlight.control.sequence import TURNS
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.files import atomic_path
from fieldlight.gpu.context import Gpu
from fieldlight.measure.safe_rate import reaches
from fieldlight.media.cycles import cycles_before
from fieldlight.outputs.packed.frame import Packer
from fieldlight.outputs.packed.packings import Packing
from fieldlight.overlap import one_behind
from fieldlight.studies.export import Cycle
from fieldlight.studies.strobe_warning import StrobeWarning
from fieldlight.views.movie import write_lossless_movie


def check_lossless(path: Path) -> None:
    if path.suffix.casefold() not in (".png", ".mkv"):
        raise FieldlightError(f"{path}: packed frames must be kept bit for bit. End the name in .png or .mkv")


def at_cycle_rate(cycles: Iterator[Cycle], rate: float, last_seconds: float) -> Iterator[Cycle]:
    """A recording's cycles, repeated or dropped so that each keeps its time."""
    first, shown = next(cycles), 0
    for cycle, following in pairwise(chain([first], cycles, [None])):
        assert cycle is not None
        until = following.fields.time if following else cycle.fields.time + last_seconds
        due = max(1, shown, cycles_before(until - first.fields.time, rate))
        yield from repeat(cycle, due - shown)
        shown = due


def write_packed(path: Path, packer: Packer, gpu: Gpu, cycles: Iterator[Cycle], cycle_rate: float) -> GpuFields:
    """A picture shows the last of the cycles. Returns the first one's fields."""
    first = next(cycles)
    frames = packer.packing.frames(first.fields.layout.count)
    is_picture = path.suffix.casefold() == ".png"
    if is_picture and frames > 1:
        raise FieldlightError(f"this cycle takes {frames} frames, and a picture holds one. End the name in .mkv")
    cycles = _watched(packer.packing, gpu, chain([first], cycles), cycle_rate)
    with atomic_path(path) as temporary:
        if is_picture:
            Image.fromarray(next(_packed(packer, gpu, iter(deque(cycles, maxlen=1))))).save(temporary, "PNG")
        else:
            write_lossless_movie(temporary, _packed(packer, gpu, cycles), cycle_rate * frames)
    return first.fields


def _watched(packing: Packing, gpu: Gpu, cycles: Iterator[Cycle], cycle_rate: float) -> Iterator[Cycle]:
    strobe = StrobeWarning(gpu)
    for number, cycle in enumerate(cycles):
        layout = cycle.fields.layout
        refresh = cycle_rate * packing.frames(layout.count)
        if not reaches(refresh, packing.needed_refresh(layout, cycle.fields.backlight)):
            strobe.warn(cycle_rate / (TURNS if layout.order == "turning" else 1), "the projector")
        strobe.see_packed(cycle.fields, packing, number / cycle_rate, refresh)
        yield cycle


def _packed(packer: Packer, gpu: Gpu, cycles: Iterator[Cycle]) -> Iterator[Array]:
    downloads = (
        packer.download(gpu, _checked(packer, fields), frame)
        for fields, _ in cycles
        for frame in range(packer.packing.frames(fields.layout.count))
    )
    return (download.result() for download in one_behind(downloads))


def _checked(packer: Packer, fields: GpuFields) -> GpuFields:
    if reason := packer.objection(fields):
        raise FieldlightError(reason)
    return fields
