"""Asks Linux to run the threads that present fields ahead of those that prepare frames. A refusal is harmless."""

import contextlib
import ctypes
import os
import platform
import struct
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

_URGENT_NICENESS, _PATIENT_NICENESS = -10, 5
_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}
_SHORT_SLICE_NS = 100_000


def lower_priority() -> None:
    """For this thread, and those that it starts."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _PATIENT_NICENESS)


def at_low_priority(items: Iterator[T]) -> Iterator[T]:
    """For whichever thread runs through `items`."""
    lower_priority()
    yield from items


def software_drawing_threads() -> list[int]:
    """Those that Mesa's software renderer has started so far."""
    threads = []
    for name in sorted(Path("/proc/self/task").glob("*/comm")):
        with contextlib.suppress(OSError):
            threads += [int(name.parent.name)] if name.read_text().startswith("llvmpipe") else []
    return threads


def raise_priority(drawing_threads: list[int]) -> None:
    """For this thread, and those that draw for it."""
    if sys.platform != "linux":
        return
    cores = sorted(os.sched_getaffinity(0))
    for index, thread in enumerate(drawing_threads):
        # Woken together for a millisecond's work, they would mostly queue on one core.
        with contextlib.suppress(OSError):
            os.sched_setaffinity(thread, {cores[index % len(cores)]})
    for thread in (threading.get_native_id(), *drawing_threads):
        with contextlib.suppress(OSError):
            if number := _SCHED_SETATTR.get(platform.machine()):
                # From Linux 6.12 a thread with a short time slice preempts others as it wakes, with no privilege.
                niceness = os.getpriority(os.PRIO_PROCESS, thread)
                attributes = struct.pack("IIQiIQQQ", 48, os.SCHED_OTHER, 0, niceness, 0, _SHORT_SLICE_NS, 0, 0)
                ctypes.CDLL(None).syscall(number, thread, attributes, 0)
            os.setpriority(os.PRIO_PROCESS, thread, _URGENT_NICENESS)
