"""Lending the GPU's memory, so that a frame allocates nothing."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

Kind = TypeVar("Kind", bound=Hashable)
Memory = TypeVar("Memory")

# Loans after which unused memory is freed, as after a change of size or method.
_KEPT_FOR, _SWEPT_EVERY = 200, 50


@dataclass(eq=False)
class _Stock(Generic[Kind, Memory]):
    kind: Kind
    memory: Memory
    last_loan: int = 0


class Loan(Generic[Kind, Memory]):
    """Goes back to the pool with its last reference, from any thread."""

    def __init__(self, stock: _Stock[Kind, Memory], returned: deque[_Stock[Kind, Memory]]) -> None:
        self._stock, self._returned = stock, returned
        self.kind, self.memory = stock.kind, stock.memory

    def __del__(self) -> None:
        self._returned.append(self._stock)


class Pool(Generic[Kind, Memory]):
    def __init__(self, allocate: Callable[[Kind], Memory]) -> None:
        self._make = allocate
        self._returned: deque[_Stock[Kind, Memory]] = deque()
        self._free: defaultdict[Kind, deque[_Stock[Kind, Memory]]] = defaultdict(deque)
        # Held here too: with a loan in a reference cycle, the collector would also delete its memory.
        self._lent: set[_Stock[Kind, Memory]] = set()
        self._loans = 0
        self.allocations = 0

    def lend(self, kind: Kind) -> Loan[Kind, Memory]:
        self._loans += 1
        self._take_back()
        if self._loans % _SWEPT_EVERY == 0:
            self._sweep()
        # The one that has rested longest is the least likely to be still in the GPU's queue.
        if free := self._free[kind]:
            stock = free.popleft()
        else:
            self.allocations += 1
            stock = _Stock(kind, self._make(kind))
        self._lent.add(stock)
        return Loan(stock, self._returned)

    def empty(self) -> None:
        self._take_back()
        self._free.clear()

    def _take_back(self) -> None:
        while self._returned:
            stock = self._returned.popleft()
            stock.last_loan = self._loans
            self._lent.remove(stock)
            self._free[stock.kind].append(stock)

    def _sweep(self) -> None:
        for kind, free in list(self._free.items()):
            while free and free[0].last_loan <= self._loans - _KEPT_FOR:
                free.popleft()
            if not free:
                del self._free[kind]
