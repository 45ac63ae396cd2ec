"""The progress bar, and stopping cleanly on a signal."""

import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
_PATIENCE_SECONDS = 1.0


class Interrupted(KeyboardInterrupt):
    def __init__(self, signal_number: int) -> None:
        super().__init__()
        self.signal_number = signal_number


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """The first Ctrl-C or SIGTERM raises `Interrupted`. Those hard on its heels leave the clean-up alone."""
    last_raised = -_PATIENCE_SECONDS

    def stop(signal_number: int, _frame: object) -> None:
        nonlocal last_raised
        if time.monotonic() > last_raised + _PATIENCE_SECONDS:
            last_raised = time.monotonic()
            raise Interrupted(signal_number)

    earlier = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def with_progress(items: Iterable[T], total: int | None, unit: str = "frame") -> Iterator[T]:
    from tqdm import tqdm

    # In a log, a line every few seconds is enough.
    interval = 0.1 if sys.stderr.isatty() else 5.0
    yield from tqdm(items, total=total, unit=unit, mininterval=interval, file=sys.stderr, dynamic_ncols=True, delay=0.3)
