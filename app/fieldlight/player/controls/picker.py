"""The list from which any method or display can be chosen, narrowed by typing."""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Entry(NamedTuple):
    kind: str  # "pipeline" or "display"
    name: str
    summary: str


@dataclass(frozen=True)
class Picker:
    entries: tuple[Entry, ...]
    query: str = ""
    cursor: int = 0

    @property
    def matches(self) -> list[Entry]:
        """Names that start with the query come first, and the shortest of those leads."""
        query = self.query.casefold()
        found = [entry for entry in self.entries if query in f"{entry.name} {entry.summary}".casefold()]
        return sorted(found, key=lambda e: (e.name != query, not e.name.casefold().startswith(query)))

    @property
    def selected(self) -> Entry | None:
        matches = self.matches
        return matches[self.cursor] if matches else None

    def moved(self, rows: int) -> "Picker":
        return replace(self, cursor=(self.cursor + rows) % max(1, len(self.matches)))

    def with_query(self, query: str) -> "Picker":
        return replace(self, query=query, cursor=0)
