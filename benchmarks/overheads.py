"""What decides the speed on a GPU, waits and host time; what motion adds; and rgbd against its peer."""

import argparse
import time
from itertools import islice
from pathlib import Path
from statistics import median

import fieldlight
from peer import race_peer
from timing import bench

PIPELINES = ("stencil", "rgbd", "optimal", "optimal-motion")
WARM_UP_FRAMES = 5


def host_ms_through_processor(video: Path, pipeline: str) -> float:
    """The calling thread's processor time for a frame. Another thread decodes."""
    with fieldlight.Processor(pipeline) as processor:
        frames = iter(fieldlight.read_frames(video))
        for frame in islice(frames, WARM_UP_FRAMES):
            processor.process(frame)
        began = time.thread_time()
        count = sum(1 for _ in map(processor.process, frames))
        return 1000 * (time.thread_time() - began) / count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    runs = [dict(zip(PIPELINES, bench(arguments.video, PIPELINES), strict=True)) for _ in range(arguments.rounds)]
    for run in runs:
        for name in ("rgbd", "optimal"):
            run[name]["processor_ms_per_frame"] = host_ms_through_processor(arguments.video, name)

    def print_ratio(what: str, key: str, name: str, reference: str) -> None:
        ratio = median(run[name][key] / run[reference][key] for run in runs)
        ours, theirs = (median(run[each][key] for run in runs) for each in (name, reference))
        print(f"{name} takes {ratio:.2f}× {reference}'s {what}: {ours:.2f} ms a frame against {theirs:.2f}", flush=True)

    for name in ("stencil", "optimal"):
        print(f"{name} waits {runs[0][name]['blocking_reads_per_frame']:.2f} times a frame")
    print_ratio("host time", "host_ms_per_frame", "optimal", "rgbd")
    print_ratio("host time through Processor", "processor_ms_per_frame", "optimal", "rgbd")
    print_ratio("time", "ms_per_frame", "optimal-motion", "optimal")
    print_ratio("host time", "host_ms_per_frame", "optimal-motion", "optimal")
    costs = race_peer(arguments.video, arguments.rounds)
    ours, theirs = costs["fieldlight"].seconds, costs["peer"].seconds
    print(f"rgbd is {theirs / ours:.2f}× as fast as libplacebo: {ours:.2f} s against {theirs:.2f}")


if __name__ == "__main__":
    main()
