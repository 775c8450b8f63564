"""A limit on drawings that refer to their own parts, as SVG's `use` and DXF's INSERT do."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from batten.errors import BattenError

MAX_DEPTH = 100
"""The deepest nesting of groups and references, taken together."""
MAX_COPIED_ITEMS = 100_000
MAX_COPIED_POINTS = 10_000_000

_Item = TypeVar("_Item", bound=Hashable)


@dataclass
class _Total:
    items: int = 0
    points: int = 0
    depth: int = 0


@dataclass(frozen=True)
class Drawing(Generic[_Item]):
    """How to count a drawing without expanding it.

    Attributes:
        parts: What an item is drawn with, and how many times each.
        points: About how many points the item itself has.
        label: Where the item stands, for a message.
    """

    parts: Callable[[_Item], Iterable[tuple[_Item, int]]]
    points: Callable[[_Item], int]
    label: Callable[[_Item], str]

    def check(self, root: _Item) -> None:
        """Refuse references that loop, nest or multiply. Each item is looked at once."""
        totals: dict[_Item, _Total] = {}
        total = self._total(root, totals, set())
        items, points = total.items - len(totals), total.points - sum(map(self.points, totals))
        if items > MAX_COPIED_ITEMS or points > MAX_COPIED_POINTS:
            raise BattenError(
                f"its references multiply past the limit of {MAX_COPIED_ITEMS:,} copied elements "
                f"with {MAX_COPIED_POINTS:,} points in all; export a smaller part of the drawing"
            )

    def _total(self, item: _Item, totals: dict[_Item, _Total], above: set[_Item]) -> _Total:
        if item in above:
            raise BattenError(f"{self.label(item)}: it contains itself, by a loop of references")
        if len(above) + totals.get(item, _Total()).depth > MAX_DEPTH:
            raise BattenError(
                f"{self.label(item)}: references nest deeper than the limit of {MAX_DEPTH} levels"
            )
        if item not in totals:
            total = _Total(1, self.points(item))
            above.add(item)
            for part, copies in self.parts(item):
                inner = self._total(part, totals, above)
                total.items += copies * inner.items
                total.points += copies * inner.points
                total.depth = max(total.depth, inner.depth + 1)
            above.remove(item)
            totals[item] = total
        return totals[item]
