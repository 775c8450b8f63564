"""Which lines are parts of one shape, for the writers that can put a shape together again."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from batten.features.feature import Feature
from batten.features.geometries import Ring


@dataclass(frozen=True)
class Part:
    """The `source` of a line of a shape. Lines of one shape follow each other.

    Attributes:
        whole: It is the same for all the lines of one shape.
        kind: The shape's name in the Simple Features standard, such as "MultiPolygon".
        member: It is the same for all the rings of one polygon, whose outer ring comes first.
    """

    whole: Hashable
    kind: str
    member: Hashable


def parts_of(features: Sequence[Feature]) -> Iterator[Part | None]:
    """For each line, the part that it is, if its source says so."""
    shell = None
    for index, feature in enumerate(features):
        if not isinstance(feature.source, Ring):
            shell = None
            yield feature.source if isinstance(feature.source, Part) else None
        elif feature.source.place == 0:
            yield (shell := Part((Ring, index), "Polygon", 0))
        else:
            yield shell
