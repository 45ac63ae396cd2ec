"""Whether the player holds 240 fields a second, at each size. Run it on a screen, or under xvfb-run."""

import argparse
import csv
import shlex
import tempfile
from pathlib import Path

import numpy as np

from timing import FIELDLIGHT, cost_of

RATE = 240


def verdict(log: Path, refresh: float) -> str:
    rows = list(csv.DictReader(log.read_text().splitlines()))
    intervals = np.diff([float(row["time"]) for row in rows])
    fields = np.array([int(row["field"]) for row in rows])
    rate, late = 1 / intervals.mean(), (intervals > 1.5 / refresh).mean()
    is_packed = rows[0]["view"] == "packed"
    # A packed frame holds four fields or more, and -1 is a refresh that carried none.
    refreshes = fields.max() + 1 if is_packed else 4
    out_of_order = ((np.diff(fields) - 1) % max(refreshes, 1) != 0).sum() + is_packed * (fields < 0).sum()
    stayed = all(row["view"] in ("sequential", "lc", "packed") for row in rows)
    holds = stayed and abs(rate - refresh) <= 1 and late < 0.02 and not out_of_order
    shown = len({row["frame"] for row in rows})
    detail = f"{rate:6.1f} swaps/s, {late:5.1%} late, {out_of_order} out of order, {shown} frames shown"
    return f"{'holds' if holds else 'fails'}: {detail}" if stayed else "fails: it left the sequential view"


def stolen_seconds() -> float:
    """Time in which a virtual machine's host ran something else. It makes fields late, whatever the player does."""
    counters = Path("/proc/stat")
    return int(counters.read_text().split()[8]) / 100 if counters.exists() else 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+")
    parser.add_argument("--sizes", default="480x270,640x360,768x432,960x540")
    parser.add_argument("--refresh", type=float, default=RATE, help="dlp-4x6 carries 240 fields a second at 60")
    parser.add_argument("--flags", default="", help="more for 'play', as in --flags='--pack dlp-4x6 --leds PORT'")
    arguments = parser.parse_args()
    flags = shlex.split(arguments.flags)
    view = [] if "--exact" in flags else ["--view", "sequential"]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        play = f"--refresh {arguments.refresh} --frames 600 --force --present-log".split()
        for size in arguments.sizes.split(","):
            for name in arguments.inputs:
                before = stolen_seconds()
                cost_of([*FIELDLIGHT, "play", name, "--size", size, *view, *play, log, *flags])
                found = f"{verdict(log, arguments.refresh)}; {stolen_seconds() - before:.2f} s stolen"
                print(f"{size:10}{Path(name).name:16}{found}", flush=True)


if __name__ == "__main__":
    main()
