"""Each method's time a frame against rgbd's: decoding, processing and reading every field back."""

import argparse
import statistics

import fieldlight
from timing import bench

BETWEEN_REFERENCES = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video")
    parser.add_argument("-p", "--pipelines", default=",".join(fieldlight.pipelines()))
    parser.add_argument("--display", default="ideal")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    names = [name for name in arguments.pipelines.split(",") if name != "rgbd"]
    for first in range(0, len(names), BETWEEN_REFERENCES):
        group = names[first : first + BETWEEN_REFERENCES]
        ratios: dict[str, list[float]] = {name: [] for name in group}
        for _ in range(arguments.rounds):
            # rgbd runs beside each few, so that a machine's changing load falls on both.
            reference, *others = _bench(arguments.video, ["rgbd"], "ideal") + _bench(
                arguments.video, group, arguments.display
            )
            for name, milliseconds in zip(group, others, strict=True):
                ratios[name].append(milliseconds / reference)
        for name in group:
            print(f"{name:24}{statistics.median(ratios[name]):.2f}×", flush=True)


def _bench(video: str, pipelines: list[str], display: str) -> list[float]:
    return [speed["ms_per_frame"] for speed in bench(video, pipelines, "--display", display, "--frames", "50")]


if __name__ == "__main__":
    main()
