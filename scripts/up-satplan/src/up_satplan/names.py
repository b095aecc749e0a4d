"""PDDL names for the framework's items, whose own names may be any text."""

import re
from collections.abc import Hashable
from typing import Generic, TypeVar

Item = TypeVar("Item", bound=Hashable)

KEYWORDS = re.compile(
    "always|always-within|and|assign|at-most-once|decrease|either|exists|false|forall|hold-after"
    "|hold-during|imply|increase|is-violated|not|number|object|oneof|or|preference|probabilistic"
    "|scale-down|scale-up|sometime|sometime-after|sometime-before|total-cost|total-time|true"
    "|unknown|when|within"
)


class Names(Generic[Item]):
    """Gives each item a name of its own that is no keyword, close to the one that it has."""

    def __init__(self) -> None:
        self._names: dict[Item, str] = {}
        self._repeats: dict[str, int] = {}
        self.items: dict[str, Item] = {}

    def of(self, item: Item, wish: str) -> str:
        if item not in self._names:
            stem = re.sub("[^a-z0-9_-]", "_", wish.lower()).rstrip("-")
            name = stem = stem if stem[:1].isalpha() else f"x_{stem}"
            while name in self.items or KEYWORDS.fullmatch(name):
                self._repeats[stem] = self._repeats.get(stem, 0) + 1
                name = f"{stem}_{self._repeats[stem]}"
            self._names[item] = name
            self.items[name] = item
        return self._names[item]
