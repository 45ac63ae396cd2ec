"""The one error that a user's mistake raises."""

import os
from collections.abc import Iterable


class FieldlightError(ValueError):
    """Something the user can fix. The message names the cause and, where there is one, the fix."""


class OwnCodeError(FieldlightError):
    """A user's Python controller has raised an exception, or returned what can't be used."""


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
