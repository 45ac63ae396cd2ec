"""Packed frames as a PNG picture or a lossless video."""

from collections import deque
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from PIL import Image

from fieldlight.arrays import Array
from fieldlight.control.sequence import TURNS
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.files import atomic_path
from fieldlight.gpu.context import Gpu
from fieldlight.measure.safe_rate import nominal_order, reaches
from fieldlight.outputs.packed.frame import Packer
from fieldlight.outputs.packed.packings import Packing
from fieldlight.overlap import one_behind
from fieldlight.studies.strobe_warning import StrobeWarning
from fieldlight.views.movie import write_lossless_movie


def check_lossless(path: Path) -> None:
    if path.suffix.casefold() not in (".png", ".mkv"):
        raise FieldlightError(f"{path}: packed frames must be kept bit for bit. End the name in .png or .mkv")


def write_packed(path: Path, packer: Packer, gpu: Gpu, cycles: Iterator[GpuFields], cycle_rate: float) -> GpuFields:
    """A picture shows the last of the cycles. Returns the first one's fields."""
    first = next(cycles)
    frames = packer.packing.frames(first.layout.count)
    is_picture = path.suffix.casefold() == ".png"
    if is_picture and frames > 1:
        raise FieldlightError(f"this cycle takes {frames} frames, and a picture holds one. End the name in .mkv")
    cycles = _watched(packer.packing, gpu, chain([first], cycles), cycle_rate)
    with atomic_path(path) as temporary:
        if is_picture:
            Image.fromarray(next(_packed(packer, gpu, iter(deque(cycles, maxlen=1))))).save(temporary, "PNG")
        else:
            write_lossless_movie(temporary, _packed(packer, gpu, cycles), cycle_rate * frames)
    return first


def _watched(packing: Packing, gpu: Gpu, cycles: Iterator[GpuFields], cycle_rate: float) -> Iterator[GpuFields]:
    strobe = StrobeWarning(gpu)
    for number, fields in enumerate(cycles):
        layout = fields.layout
        refresh = cycle_rate * packing.frames(layout.count)
        if not reaches(refresh, packing.needed_refresh(layout, fields.backlight)):
            strobe.warn(cycle_rate / (TURNS if nominal_order(layout) == "turning" else 1), "the projector")
        strobe.see_packed(fields, packing, number / cycle_rate, refresh)
        yield fields


def _packed(packer: Packer, gpu: Gpu, cycles: Iterator[GpuFields]) -> Iterator[Array]:
    downloads = (
        packer.download(gpu, _checked(packer, fields), frame)
        for fields in cycles
        for frame in range(packer.packing.frames(fields.layout.count))
    )
    return (download.result() for download in one_behind(downloads))


def _checked(packer: Packer, fields: GpuFields) -> GpuFields:
    if reason := packer.objection(fields):
        raise FieldlightError(reason)
    return fields
