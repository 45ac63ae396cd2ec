"""The progress bar, which only a terminal gets, and stopping cleanly on a signal."""

import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from fieldlight.wording import counted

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


def _bar(items: Iterable[T] | None, total: int | None, unit: str, **more: Any) -> Any:
    from tqdm import tqdm

    is_redirected = not sys.stderr.isatty()
    return tqdm(
        items, total=total, unit=unit, disable=is_redirected, file=sys.stderr, dynamic_ncols=True, delay=0.3, **more
    )


def with_progress(items: Iterable[T], total: int | None) -> Iterator[T]:
    yield from _bar(items, total, "frame")


class TrialProgress(ExitStack):
    """A bar of a comparison's trials, with the frame that the current one has reached."""

    def start(self, total: int, cached: int) -> None:
        if cached:
            print(f"{cached} of {counted(total, 'result is', 'results are')} from the cache.", file=sys.stderr)
        self._bar, self._frames = self.enter_context(_bar(None, total - cached, "run", miniters=0, leave=False)), 0

    def frame_done(self) -> None:
        self._frames += 1
        self._bar.set_postfix_str(f"frame {self._frames}", refresh=False)
        self._bar.update(0)

    def trial_done(self) -> None:
        self._frames = 0
        self._bar.update()
