"""Lines that a file gives as lists of numbered vertices."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from batten.arrays import Floats
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.leftovers import is_line


class Chain(NamedTuple):
    """The vertices of a line in order, and the elements of the file that it is made of."""

    vertices: list[int]
    elements: list[int]


def chains_of(elements: Sequence[list[int]]) -> list[Chain]:
    """Polylines as they are; and single edges, in any order, joined wherever just two meet.

    >>> [chain.vertices for chain in chains_of([[1, 2], [5, 6, 7], [0, 1], [3, 2]])]
    [[0, 1, 2, 3], [5, 6, 7]]
    """
    meeting: dict[int, list[int]] = defaultdict(list)
    for index, element in enumerate(elements):
        for vertex in element if len(element) == 2 else ():
            meeting[vertex].append(index)
    used: set[int] = set()

    def onwards(vertex: int) -> Iterator[tuple[int, int]]:
        """The vertices beyond one, each with the edge that leads to it."""
        while len(meeting[vertex]) == 2 and (free := set(meeting[vertex]) - used):
            used.add(edge := free.pop())
            vertex = sum(elements[edge]) - vertex
            yield vertex, edge

    chains = []
    for index, element in enumerate(elements):
        if len(element) != 2:
            chains.append(Chain(element, [index]))
        elif index not in used:
            used.add(index)
            after, before = list(onwards(element[1])), list(onwards(element[0]))[::-1]
            vertices = [*(step[0] for step in before), *element, *(step[0] for step in after)]
            edges = [*(step[1] for step in before), index, *(step[1] for step in after)]
            chains.append(Chain(vertices, edges))
    return chains


def line_through(
    vertices: list[int],
    points: Floats,
    columns: Mapping[str, Column],
    leftovers: Counter[str],
    **labels: Any,
) -> list[Feature]:
    """The feature of some vertices, if they make a line. It is closed if it ends on its first."""
    closed = len(vertices) > 3 and vertices[0] == vertices[-1]
    rows = vertices[:-1] if closed else vertices
    if not is_line(points[rows]):
        leftovers["one-point line"] += 1
        return []
    own = {name: column[rows] for name, column in columns.items()}
    return [Feature(points[rows], closed=closed, columns=own, **labels)]
