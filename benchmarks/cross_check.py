"""Does the ranking hold for other eye movements, and under NVIDIA's FLIP? Needs the extra 'benchmark'."""

import argparse
from collections import defaultdict
from itertools import product
from pathlib import Path

import flip_evaluator
import numpy as np

import fieldlight
from fieldlight.arrays import Array
from measure import colour, retina

PIPELINES = ("rgb", "rgbw", "rgbd", "cfa4", "stencil", "stencil-180", "lpd", "two-field", "optimal-180", "optimal")
SPEEDS, DIRECTIONS = (12, 24, 36, 48), ("right", "up", "left", "down")
SETTLING_FRAMES = 30


def flip(codes: Array, light: Array) -> float:
    """At FLIP's own 67 pixels a degree."""
    seen = colour.cctf_encoding(retina(light).clip(0, 1)).astype(np.float32)
    return float(flip_evaluator.evaluate((codes / 255).astype(np.float32), seen, "LDR")[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stills", type=Path)
    stills = [next(fieldlight.read_frames(path)).rgb() for path in sorted(parser.parse_args().stills.iterdir())]
    print(f"| pipeline | {' | '.join(f'{speed} px' for speed in SPEEDS)} | FLIP |\n{'|---' * (len(SPEEDS) + 2)}|")
    for pipeline in PIPELINES:
        sums: defaultdict[tuple[int, str], Array] = defaultdict(lambda: np.zeros(2))
        flips = []
        with fieldlight.Processor(pipeline) as processor:
            for picture in stills:
                processor.reset()
                frames = [processor.process(picture) for _ in range(SETTLING_FRAMES if "opt" in pipeline else 8)]
                cycle = frames[-3:] if pipeline == "cfa4" else frames[-1:]
                flips.append(flip(picture, np.mean([fields.light() for fields in cycle], axis=0)))
                for speed, direction in product(SPEEDS, DIRECTIONS):
                    figures = processor.measure(speed, direction=direction)
                    sums[speed, direction] += figures["cbu"], figures["cbu_rgb"]
        worst = (max(np.divide(*sums[speed, direction]) for direction in DIRECTIONS) for speed in SPEEDS)
        print(f"| `{pipeline}` | {' | '.join(f'{ratio:.3f}' for ratio in worst)} | {np.mean(flips):.4f} |", flush=True)


if __name__ == "__main__":
    main()
