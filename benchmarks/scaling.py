"""How time and memory grow with a video's length and size, and what recording costs. Whole process each."""

import argparse
import tempfile
from pathlib import Path

from timing import FIELDLIGHT, Command, race, scaled_copy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video", type=Path)
    parser.add_argument("--rounds", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, video = Path(name), arguments.video
        hd = scaled_copy(video, folder / "hd.mp4", "1920x1080")
        record = [*FIELDLIGHT, "record", "--force", "-o", folder / "out"]
        commands: dict[str, Command] = {
            "bench": [*FIELDLIGHT, "bench", video],
            "record": [*record, video],
            "bench 1080p": [*FIELDLIGHT, "bench", hd],
            "bench 4K": [*FIELDLIGHT, "bench", scaled_copy(video, folder / "4k.mp4", "3840x2160")],
            "record 1080p": [*record, hd],
            "record 1080p ×10": [*record, scaled_copy(video, folder / "long.mp4", "1920x1080", repeats=10)],
        }
        costs = race(commands, arguments.rounds)
    for label, cost in costs.items():
        print(f"{label:18}{cost.seconds:8.2f} s{cost.megabytes:6.0f} MB")
    long, short = costs["record 1080p ×10"], costs["record 1080p"]
    slower, larger = long.seconds / short.seconds, long.megabytes / short.megabytes
    print(f"ten times as long: {slower:.1f}× the time, {larger:.2f}× the memory")
    print(f"record runs at {costs['bench'].seconds / costs['record'].seconds:.2f} of the speed of bench")
    print(f"4K costs {costs['bench 4K'].seconds / costs['bench 1080p'].seconds:.2f}× 1080p")


if __name__ == "__main__":
    main()
