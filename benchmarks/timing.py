"""Timing whole processes. Contenders take turns, so that a machine's changing load falls on all alike."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

Command = Sequence[str | Path]
FIELDLIGHT = (sys.executable, "-m", "fieldlight")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command: Command, folder: Path | None = None) -> Cost:
    # An installed package has its bytecode, so a checkout may keep its own.
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    began = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, env=variables, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        assert process.stderr is not None
        errors = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.decode(errors='replace')}")
    return Cost(time.perf_counter() - began, usage.ru_maxrss / 1024)


def race(commands: Mapping[str, Command], rounds: int, folder: Path | None = None) -> dict[str, Cost]:
    """Median costs, after one run each to fill the shader and bytecode caches."""
    runs = [{name: cost_of(command, folder) for name, command in commands.items()} for _ in range(rounds + 1)]
    return {
        name: Cost(*map(statistics.median, zip(*(run[name] for run in runs[1:]), strict=True))) for name in commands
    }


def bench(video: str | Path, pipelines: Sequence[str], *flags: str) -> list[dict[str, Any]]:
    """What `fieldlight bench --json` says of each pipeline."""
    command: Command = [*FIELDLIGHT, "bench", video, "-p", ",".join(pipelines), "--json", *flags]
    return list(map(json.loads, subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()))


def scaled_copy(video: Path, copy: Path, size: str, repeats: int = 1) -> Path:
    loop = ["-stream_loop", str(repeats - 1)]
    encode = ["-an", "-s", size, "-c:v", "libx264", "-preset", "veryfast", "-pix_fmt", "yuv420p"]
    cost_of(["ffmpeg", "-v", "error", *loop, "-i", video, *encode, copy])
    return copy
