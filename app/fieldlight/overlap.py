"""Iterators for work that runs ahead. What is under way when the input fails or is interrupted is not lost."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class UntilFailure(Generic[T]):
    """Ends where the items raise, and keeps the error for when the work in hand is done."""

    def __init__(self, items: Iterable[T]) -> None:
        self._items = items
        self._failure: BaseException | None = None

    def __iter__(self) -> Iterator[T]:
        try:
            yield from self._items
        except (Exception, KeyboardInterrupt) as failure:
            self._failure = failure

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure


def one_behind(items: Iterable[T]) -> Iterator[T]:
    """Each item, once the next has been made."""
    source, held = UntilFailure(items), list[T]()
    for item in source:
        held.append(item)
        if len(held) > 1:
            yield held.pop(0)
    yield from held
    source.raise_failure()
