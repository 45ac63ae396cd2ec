"""Does the ranking hold for other speeds and directions of the eye, and for another alignment of the fields?"""

import argparse
from itertools import product
from pathlib import Path

import numpy as np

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
from fieldlight.media.picture import Picture
from fieldlight.methods.method import load_method

PIPELINES = "optimal,optimal-180,cfa4,stencil-180,optimal-global,stencil,rgbd,optimal-global-180"
SPEEDS = (12, 24, 48)
USUAL = Eye()


def centroid(luminances: Array) -> float:
    """In fields. It is rounded to a whole pixel on the retina, so that interpolation adds no blur."""
    step = USUAL.speed / len(luminances)
    return round(step * np.average(np.arange(len(luminances)), weights=luminances + 1e-12)) / step


def breakups(gpu: Gpu, fields: GpuFields) -> list[float]:
    """For each speed in each direction, and last for the usual eye on the centroid."""
    with gpu:
        _, luminances = slot_luminances(gpu, fields, USUAL.exposure)
        cases = [(Eye(*motion), float(brightest_field(luminances))) for motion in product(SPEEDS, DIRECTIONS.values())]
        return [breakup_about(gpu, fields, *case).result()[0] for case in [*cases, (USUAL, centroid(luminances))]]


def summed_breakups(pipeline: str, stills: list[Picture]) -> Array:
    engine, rows = Engine(headless_gpu(), load_method(pipeline), load_display("ideal")), []
    for still in stills:
        engine.restart()
        _, fields = next(engine.run(settled([Cycle(still)], engine.method)))
        rows.append(breakups(engine.gpu, fields))
    return np.sum(rows, axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stills", type=Path, help="a folder of pictures")
    parser.add_argument("-p", "--pipelines", default=PIPELINES)
    arguments = parser.parse_args()
    stills = [next(open_source(path).pictures()) for path in sorted(arguments.stills.iterdir())]
    baseline = summed_breakups("rgb", stills)
    print("| method |", *(f"{speed} px |" for speed in SPEEDS), "centroid |")
    print("|---" * (len(SPEEDS) + 2) + "|")
    for pipeline in arguments.pipelines.split(","):
        ratios = summed_breakups(pipeline, stills) / baseline
        worst = ratios[:-1].reshape(len(SPEEDS), -1).max(axis=1)
        print(f"| `{pipeline}` |", *(f"{ratio:.3f} |" for ratio in (*worst, ratios[-1])), flush=True)


if __name__ == "__main__":
    main()
