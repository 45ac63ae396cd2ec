"""The list from which any method or display can be chosen, narrowed by typing."""

from dataclasses import dataclass, replace
from typing import NamedTuple


class PickerRow(NamedTuple):
    kind: str  # "pipeline" or "display"
    name: str
    summary: str
    objection: str = ""  # why it can't run with the rest of the choice


@dataclass(frozen=True)
class Picker:
    entries: tuple[PickerRow, ...]
    query: str = ""
    cursor: int = 0

    @property
    def matches(self) -> list[PickerRow]:
        """The very name leads, then names that start with the query. Among equals, those that can't run go last."""
        query = self.query.casefold()
        found = [entry for entry in self.entries if query in f"{entry.name} {entry.summary}".casefold()]
        return sorted(
            found, key=lambda e: (e.name != query, not e.name.casefold().startswith(query), bool(e.objection))
        )

    @property
    def selected(self) -> PickerRow | None:
        matches = self.matches
        return matches[self.cursor] if matches else None

    def moved(self, rows: int) -> "Picker":
        return replace(self, cursor=(self.cursor + rows) % max(1, len(self.matches)))

    def at(self, name: str) -> "Picker":
        return replace(self, cursor=[entry.name for entry in self.matches].index(name))

    def with_query(self, query: str) -> "Picker":
        return replace(self, query=query, cursor=0)
