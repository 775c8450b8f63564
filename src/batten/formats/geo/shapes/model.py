"""A file as records, each with a tree of shapes. Every format of this room maps onto it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from batten.arrays import Floats, Ints
from batten.features.columns import Column, Traits
from batten.formats.common.parts import Part

Json = dict[str, Any]
Path = tuple[int, ...]
"""The indices that lead from a shape to one of its parts."""

POINT, LINE, RING, POLYGON = "Point", "LineString", "LinearRing", "Polygon"
COLLECTION = "GeometryCollection"
NAME_KEYS = ("name", "Name", "NAME", "title")


@dataclass(eq=False)
class Shape:
    """A point, line or ring, which has positions, or a polygon or group, which has parts.

    Attributes:
        kind: Its name in the Simple Features standard.
        positions: Rows of x, y, elevation and measure, with NaN for what is missing.
        columns: Further values, one for each position.
        kept: What the writer of its own format needs to put it back as it was.
    """

    kind: str
    parts: list[Shape] = field(default_factory=list)
    positions: Floats = field(default_factory=lambda: np.empty((0, 4)))
    columns: dict[str, Column] = field(default_factory=dict)
    traits: dict[str, Traits] = field(default_factory=dict)
    kept: Any = None

    def leaves(self, path: Path = ()) -> Iterator[tuple[Path, Shape]]:
        """Its points, lines and rings."""
        if self.kind in (POINT, LINE, RING):
            yield path, self
        for index, part in enumerate(self.parts):
            yield from part.leaves((*path, index))

    def has(self, slot: int) -> bool:
        """Whether each of its positions has an elevation, for slot 2, or a measure, for slot 3."""
        return not np.isnan(self.positions[:, slot]).any()

    def copy(self) -> Shape:
        """One that a writer may change. It shares the arrays."""
        parts = [part.copy() for part in self.parts]
        return replace(self, parts=parts, columns=dict(self.columns))

    def with_rows(self, rows: Ints) -> Shape:
        columns = {name: values[rows] for name, values in self.columns.items()}
        return replace(self, positions=self.positions[rows], columns=columns)

    def between_rows(self, rows: Floats) -> Shape:
        """At rows that need not be whole. Floats and times are blended, and the rest is held."""
        before = rows.astype(np.int64)
        result = self.with_rows(before)
        inside = np.flatnonzero(rows > before)
        shares, after = (rows - before)[inside], before[inside] + 1
        steps = self.positions[after] - result.positions[inside]
        result.positions[inside] += shares[:, np.newaxis] * steps
        for name, values in result.columns.items():
            if values.dtype.kind in "fMm" and name not in self.traits:
                values[inside] += shares * (self.columns[name][after] - values[inside])
        return result


@dataclass(frozen=True, eq=False)
class Layer:
    """Records that share a coordinate system."""

    name: str = ""
    crs: str = ""
    geographic: bool = True
    kept: Any = None


@dataclass(eq=False)
class Record:
    """A shape with its attributes. If `in_space`, its third number is z and not an elevation."""

    shape: Shape | None
    properties: Json = field(default_factory=dict)
    name: str = ""
    layer: Layer = field(default_factory=Layer)
    in_space: bool = False
    kept: Any = None

    def leaves(self) -> Iterator[tuple[Path, Shape]]:
        return self.shape.leaves() if self.shape else iter(())


@dataclass(eq=False)
class Document:
    """A whole file. `title` is that of its format, and `lines` are what became features."""

    title: str
    records: list[Record]
    kept: Any = None
    lines: set[Shape] = field(default_factory=set)


@dataclass(frozen=True)
class Place(Part):
    """Where in its file a feature came from."""

    document: Document
    shape: Shape


def group_of(parts: list[Shape], kept: Any = None) -> Shape:
    """Shapes as one, of the narrowest kind that holds them."""
    kinds = {part.kind for part in parts}
    alike = len(kinds) == 1 and kinds <= {POINT, LINE, POLYGON}
    return Shape(f"Multi{kinds.pop()}" if alike else COLLECTION, parts, kept=kept)


def as_positions(rows: Floats, slots: Sequence[int] | None = None) -> Floats:
    """Rows of 2 to 4 numbers as a shape's positions. By default they fill the first slots."""
    positions = np.full((len(rows), 4), np.nan)
    positions[:, slots or slice(rows.shape[1])] = rows
    return positions


def name_in(properties: Json, *others: object) -> str:
    names = (*(properties.get(key) for key in NAME_KEYS), *others)
    return next((str(name) for name in names if isinstance(name, str | int) and name != ""), "")


def with_name(properties: Json, name: str, *others: object) -> Json:
    """Properties in which `name_in` finds this name."""
    if name == name_in(properties, *others):
        return properties
    return {**properties, next((key for key in NAME_KEYS if key in properties), "name"): name}
