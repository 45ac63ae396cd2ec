"""Other people's models of picture quality, which no method here is optimised for. Their own packages do the work."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from importlib import metadata, util
from typing import Any, NamedTuple

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.gpu.context import Gpu
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Figures
from fieldlight.views.shot import Shot, steady_anchor

_BEST_JOD = 10.0


class _Viewing(NamedTuple):
    pixels_per_degree: float
    luminance: float  # of white, in cd/m²


# From the name of a view to its 8-bit sRGB picture.
_Views = Callable[[str], Array]


def _flip(view: _Views, viewing: _Viewing) -> Figures:
    import flip_evaluator

    original, seen = ((view(name) / 255).astype(np.float32) for name in ("original", "eye"))
    parameters = {"ppd": viewing.pixels_per_degree}
    return {"flip": float(flip_evaluator.evaluate(original, seen, "LDR", applyMagma=False, parameters=parameters)[1])}


def _cvvdp(view: _Views, viewing: _Viewing) -> Figures:
    import torch

    def jod(seen: Array) -> float:
        if np.array_equal(seen, original):
            return _BEST_JOD
        with torch.no_grad():
            return float(_cvvdp_model(viewing).predict(seen, original, dim_order="HWC")[0])

    original = view("original")
    return {"jod": jod(view("eye")), "jod_at_rest": jod(view("perceived"))}


@lru_cache(maxsize=2)
def _cvvdp_model(viewing: _Viewing) -> Any:
    """In a dark room, with the package's usual contrast. Only foveated models use the screen's resolution."""
    logging.getLogger("torch.utils.cpp_extension").setLevel(logging.ERROR)  # It remarks that there is no CUDA.
    with _without_triton():
        import pycvvdp

    return pycvvdp.cvvdp(
        display_photometry=pycvvdp.vvdp_display_photo_eotf(viewing.luminance, source_colorspace="sRGB"),
        display_geometry=pycvvdp.vvdp_display_geometry((1920, 1080), ppd=viewing.pixels_per_degree),
        quiet=True,
    )


@contextmanager
def _without_triton() -> Iterator[None]:
    """PyTorch loads that compiler if it can. Its LLVM crashes beside Mesa's, and ColorVideoVDP doesn't use it."""
    if "triton" in sys.modules:
        yield
        return
    sys.modules["triton"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["triton"]


class Judge(NamedTuple):
    title: str
    package: str
    module: str
    keys: tuple[str, ...]  # of its figures, the moving eye's first
    score: Callable[[_Views, _Viewing], Figures]


JUDGES = {
    "flip": Judge("FLIP", "flip-evaluator", "flip_evaluator", ("flip",), _flip),
    "cvvdp": Judge("ColorVideoVDP", "cvvdp", "pycvvdp", ("jod", "jod_at_rest"), _cvvdp),
}


def installed_judges(names: Iterable[str]) -> dict[str, str]:
    """The version of each one's package, in the order of `JUDGES`."""
    wanted = [str(name).strip().casefold() for name in names]
    for name in wanted:
        if name not in JUDGES:
            raise FieldlightError(unknown_name("judge", name, JUDGES))
    judges = {name: judge for name, judge in JUDGES.items() if name in wanted}
    if missing := [judge for judge in judges.values() if not util.find_spec(judge.module)]:
        raise FieldlightError(
            f"judging by {' and '.join(judge.title for judge in missing)} needs more packages. Install them with: "
            f"pip install {' '.join(judge.package for judge in missing)} (or fieldlight[judges])"
        )
    return {name: _version_of(judge.package) for name, judge in judges.items()}


def _version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"


def judged(gpu: Gpu, fields: GpuFields, eye: Eye, names: Sequence[str]) -> Figures:
    """Of the pictures that `export` would write, as large as the display shows them."""
    display, anchor = fields.layout.display, steady_anchor(gpu, fields, eye=eye)
    viewing = _Viewing(display.pixels_per_degree(fields.size, eye.distance_m), display.luminance)
    view = lru_cache(lambda name: Shot(name, None, eye, anchor).render(gpu, fields))
    figures: Figures = {}
    for judge in map(JUDGES.__getitem__, names):
        try:
            figures |= judge.score(view, viewing)
        except ImportError as error:
            raise FieldlightError(
                f"{judge.title} can't be loaded: {error}. Try: pip install {judge.package}"
            ) from error
        except (RuntimeError, IndexError) as error:
            raise FieldlightError(f"{judge.title} can't judge a picture of {fields.size}: {error}") from error
    return figures
