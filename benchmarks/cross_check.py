"""Does the ranking hold for other eye movements, another alignment, and under two outside judges?

The judges are NVIDIA's FLIP and ColorVideoVDP. Needs the extra 'benchmark'.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path

import flip_evaluator
import numpy as np
import pycvvdp
import torch
from tqdm import tqdm

from fieldlight.arrays import Array
from fieldlight.display.profile import load_display
from fieldlight.engine.cycles import Cycle, settled
from fieldlight.engine.engine import Engine
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.headless import headless_gpu
from fieldlight.measure.exposure import slot_luminances
from fieldlight.measure.eye import DIRECTIONS, Eye, brightest_field
from fieldlight.measure.figures import breakup_about
from fieldlight.media.inputs import open_source
from fieldlight.methods.method import load_method
from fieldlight.views.shot import Shot

PIPELINES = "rgb,rgbw,rgbd,cfa4,mixed,stencil,stencil-180,lpd,two-field,optimal-180,optimal"
SPEEDS = (12, 24, 36, 48)
USUAL = Eye()

# By an eye for `cbu`, and otherwise by name.
Scores = dict[Eye | str, float]


class Judges:
    def __init__(self, display: str) -> None:
        self._cvvdp = pycvvdp.cvvdp(display_name=display, quiet=True)

    def scores(self, original: Array, moving: Array, at_rest: Array) -> Scores:
        """Of 8-bit sRGB pictures. FLIP is at its own 67 pixels a degree."""
        pair = ((codes / 255).astype(np.float32) for codes in (original, moving))
        flip = flip_evaluator.evaluate(*pair, "LDR", applyMagma=False)[1]
        return {"flip": flip, "moving": self._jod(original, moving), "at rest": self._jod(original, at_rest)}

    def _jod(self, original: Array, seen: Array) -> float:
        if np.array_equal(original, seen):
            return 10.0  # The top of its scale, which it gives to identical pictures.
        with torch.no_grad():
            return float(self._cvvdp.predict(seen, original, dim_order="HWC")[0])


def centroid(luminances: Array) -> float:
    """In fields. It is rounded to a whole pixel on the retina, so that interpolation adds no blur."""
    step = USUAL.speed / len(luminances)
    return round(step * np.average(np.arange(len(luminances)), weights=luminances + 1e-12)) / step


def scores_of(gpu: Gpu, fields: GpuFields, judges: Judges) -> Scores:
    with gpu:
        _, luminances = slot_luminances(gpu, fields, USUAL.exposure)
        anchor = brightest_field(luminances)
        eyes = [Eye(speed, angle) for speed, angle in product(SPEEDS, DIRECTIONS.values())]
        scores: Scores = {eye: breakup_about(gpu, fields, eye, anchor).result()[0] for eye in eyes}
        scores["centroid"] = breakup_about(gpu, fields, USUAL, centroid(luminances)).result()[0]
    pictures = (Shot(view, anchor=anchor).render(gpu, fields) for view in ("original", "eye", "perceived"))
    return scores | judges.scores(*pictures)


def print_table(columns: Mapping[str, Iterable[str]]) -> None:
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for row in zip(*columns.values(), strict=True):
        print(f"| {' | '.join(row)} |")
    print()


def ranked(values: Array, digits: int, higher_is_better: bool = False) -> list[str]:
    shown = values.round(digits)
    costs = -shown if higher_is_better else shown
    return [f"{value:.{digits}f} ({1 + (costs < cost).sum()})" for value, cost in zip(shown, costs, strict=True)]


def report(names: list[str], means: Mapping[Eye | str, Array]) -> None:
    """The first of the names is the baseline."""
    labels = {"pipeline": [f"`{name}`" for name in names]}

    def ratios(key: Eye | str) -> Array:
        return means[key] / means[key][0]

    worst = {speed: np.max([ratios(Eye(speed, angle)) for angle in DIRECTIONS.values()], axis=0) for speed in SPEEDS}
    print_table(labels | {f"{speed} px": [f"{ratio:.3f}" for ratio in column] for speed, column in worst.items()})
    print_table(
        labels
        | {
            "`cbu_ratio`": ranked(ratios(USUAL), 3),
            "aligned on the centroid": ranked(ratios("centroid"), 3),
            "FLIP": ranked(means["flip"], 3),
            "ColorVideoVDP, moving eye": ranked(means["moving"], 2, higher_is_better=True),
            "ColorVideoVDP, eye at rest": ranked(means["at rest"], 2, higher_is_better=True),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stills", type=Path, nargs="+", help="pictures, or folders of them")
    parser.add_argument("-p", "--pipelines", default=PIPELINES, help="rgb is always run, as the baseline")
    parser.add_argument("--cvvdp-display", default="standard_fhd", help="one of ColorVideoVDP's display models")
    arguments = parser.parse_args()
    paths = [path for given in arguments.stills for path in (sorted(given.iterdir()) if given.is_dir() else [given])]
    stills = [next(open_source(path).pictures()) for path in paths]
    names = list(dict.fromkeys(["rgb", *arguments.pipelines.split(",")]))
    gpu, judges = headless_gpu(), Judges(arguments.cvvdp_display)
    engines = [Engine(gpu, load_method(name), load_display("ideal")) for name in names]
    means: defaultdict[Eye | str, Array] = defaultdict(lambda: np.zeros(len(names)))
    for (index, engine), still in tqdm(list(product(enumerate(engines), stills)), disable=None):
        engine.restart()
        for key, score in scores_of(gpu, next(engine.run(settled([Cycle(still)], engine.method)))[1], judges).items():
            means[key][index] += score / len(stills)
    report(names, means)


if __name__ == "__main__":
    main()
