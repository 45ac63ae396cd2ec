"""What decides the speed on a GPU, waits and host time; what motion adds; and rgbd against its peer."""

import argparse
from pathlib import Path
from statistics import median

from peer import race_peer
from timing import bench

PIPELINES = ("stencil", "rgbd", "optimal", "optimal-motion")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    runs = [dict(zip(PIPELINES, bench(arguments.video, PIPELINES), strict=True)) for _ in range(arguments.rounds)]

    def print_ratio(what: str, key: str, name: str, reference: str) -> None:
        ratio = median(run[name][key] / run[reference][key] for run in runs)
        ours, theirs = (median(run[each][key] for run in runs) for each in (name, reference))
        print(f"{name} takes {ratio:.2f}× {reference}'s {what}: {ours:.2f} ms a frame against {theirs:.2f}", flush=True)

    for name in ("stencil", "optimal"):
        print(f"{name} waits {runs[0][name]['blocking_reads_per_frame']:.2f} times a frame")
    print_ratio("host time", "host_ms_per_frame", "optimal", "rgbd")
    print_ratio("time", "ms_per_frame", "optimal-motion", "optimal")
    print_ratio("host time", "host_ms_per_frame", "optimal-motion", "optimal")
    costs = race_peer(arguments.video, arguments.rounds)
    ours, theirs = costs["fieldlight"].seconds, costs["peer"].seconds
    print(f"rgbd is {theirs / ours:.2f}× as fast as libplacebo: {ours:.2f} s against {theirs:.2f}")


if __name__ == "__main__":
    main()
