"""rgbd against FFmpeg's libplacebo filter doing the peel with a fixed backlight, whole process each."""

import argparse
from pathlib import Path

from timing import FIELDLIGHT, Command, Cost, race

FILTERS = (
    "format=yuv420p,hwupload,"
    "libplacebo=custom_shader_path=peel.hook:format=rgba:upscaler=bilinear:dithering=none,"
    "hwdownload,format=rgba"
)


def race_peer(video: Path, rounds: int) -> dict[str, Cost]:
    video = video.resolve()
    ffmpeg: Command = ["ffmpeg", "-nostdin", "-v", "error", "-init_hw_device", "vulkan", "-i", video]
    commands: dict[str, Command] = {
        "peer": [*ffmpeg, "-an", "-vf", FILTERS, "-f", "null", "-"],
        "fieldlight": [*FIELDLIGHT, "bench", video, "-p", "rgbd"],
    }
    return race(commands, rounds, Path(__file__).parent)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    costs = race_peer(arguments.video, arguments.rounds)
    for name, cost in costs.items():
        print(f"{name:12}{cost.seconds:6.2f} s{cost.megabytes:6.0f} MB")
    print(f"fieldlight is {costs['peer'].seconds / costs['fieldlight'].seconds:.2f}× as fast")


if __name__ == "__main__":
    main()
