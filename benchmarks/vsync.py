"""New frames a second under a simulated 240 Hz vertical sync, by where the driver waits."""

import argparse
import csv
import statistics
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from timing import cost_of

PLAYER = Path(__file__).parents[1] / "tests" / "rigs" / "vsync_player.py"
# Late fields must not end the sequential view, so flicker is allowed, on a screen that nobody sees.
UNSEEN = ("env", "-u", "WAYLAND_DISPLAY", "xvfb-run", "-a")
PLACES = ("swap", "draw")


def new_frames_a_second(place: str, flags: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        cost_of([*UNSEEN, sys.executable, PLAYER, place, Path(folder) / "waits.json", *flags, "--present-log", log])
        rows = list(csv.DictReader(log.read_text().splitlines()))
    if any(row["view"] != "sequential" for row in rows):
        sys.exit("the player left the sequential view. Pass a smaller --size, or close other programs")
    changes = sum(before["frame"] != after["frame"] for before, after in pairwise(rows))
    return changes / (float(rows[-1]["time"]) - float(rows[0]["time"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", nargs="?", default="pattern:bars")
    parser.add_argument("--pipelines", default="rgbd,stencil")
    parser.add_argument("--size", default="320x180")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    play = f"--size {arguments.size} --view sequential --refresh 240 --frames 180 --allow-flicker".split()
    for pipeline in arguments.pipelines.split(","):
        flags = [arguments.input, "-p", pipeline, *play]
        # The two take turns, so that a machine's changing load falls on both alike.
        rounds = [[new_frames_a_second(place, flags) for place in PLACES] for _ in range(arguments.rounds)]
        in_swap, in_draw = map(statistics.median, zip(*rounds, strict=True))
        print(f"{pipeline:20}swap {in_swap:5.1f}/s   draw {in_draw:5.1f}/s   ratio {in_draw / in_swap:.2f}", flush=True)


if __name__ == "__main__":
    main()
