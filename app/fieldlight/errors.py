"""The one error that a user's mistake raises."""

import errno
import os
from collections.abc import Iterable

OUT_OF_MEMORY = "the computer ran out of memory. Pass a smaller --size, or close other programs"
# OpenCV's, C++'s, Python's for a thread's stack, and the loader's for a library.
_SIGNS_OF_NO_MEMORY = ("Insufficient memory", "bad_alloc", "can't start new thread", "failed to map segment")


class FieldlightError(ValueError):
    """Something the user can fix. The message names the cause and, where there is one, the fix."""


class OwnCodeError(FieldlightError):
    """A user's Python controller has raised an exception, or returned what can't be used."""


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether that is its cause. Not every library raises MemoryError."""
    while error is not None:
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return True
        if not isinstance(error, FieldlightError | OSError) and any(sign in str(error) for sign in _SIGNS_OF_NO_MEMORY):
            return True
        error = error.__cause__
    return False


def check_not_forked(owner: int, what: str) -> None:
    """`owner` is the process that began to use `what`. A fork copies no threads, so the child would wait for ever."""
    if owner != os.getpid():
        raise FieldlightError(
            f"{what} can't be used in this process, which was forked from one that was using it. "
            'Start workers with spawn: multiprocessing.get_context("spawn")'
        )


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> str:
    """Say that `name` is no valid `kind`, and offer the nearest that is."""
    import difflib  # Every command starts by importing this module.

    by_folded = {choice.casefold(): choice for choice in valid}
    nearest = difflib.get_close_matches(name[:80].casefold(), by_folded, n=1, cutoff=0.5)
    hint = f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
    return f"unknown {kind} {name[:80]!r}.{hint} Choose from: {', '.join(by_folded.values())}"
