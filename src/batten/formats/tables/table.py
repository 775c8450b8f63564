"""A table of typed columns: what each table format reads into, and writes from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Bools, Ints
from batten.errors import BattenError
from batten.features.columns import PLAIN, Column, Traits
from batten.formats.tables.cells import POINT, Notation, is_text

CURVE_COLUMN = "curve"
"""A last column of this name says which curve each row belongs to."""

CLOSED_COLUMN = "closed"
"""A column of this name, if it holds booleans, says which curves are loops."""

MAX_CELLS = 200_000_000
"""The most cells that a packed file may unfold into."""

_MOST_COLUMNS = 10_000


def row_number(row: int) -> str:
    return f"row {row + 1}"


class Position(NamedTuple):
    """The places of the coordinates, where the file settles them and names need not."""

    places: tuple[int, ...]
    geographic: bool = False
    crs: str = ""


class Outline(NamedTuple):
    """One of the lines in a table that has a whole shape in each row.

    Attributes:
        attributes, row: The table's other columns, and the row that this line is in.
        properties: That row's cells, as plain values.
        kind: The type of the row's geometry, such as "MultiPolygon"; empty for a list of points.
        member: Which member of that geometry it is, or is a ring of.
    """

    attributes: "Table"
    row: int
    name: str
    properties: dict[str, Any]
    kind: str = ""
    member: int = 0


@dataclass(frozen=True)
class Table:
    """Columns of one length. No step moves a column, so the user's numbers for them stay true.

    Attributes:
        names: One for each column; empty where it has none.
        columns: See `features.columns`.
        place: Says where a row, counted from 0, is in the file.
        notation: How numbers are spelled in the columns that are still text.
        traits: What the file says of some columns, by their places.
        spent: The places of the columns that a step has used up, and that are not carried.
        by: The place of the ids, where the file settles it.
        parts: For each row, which of the file's own curves it is in, from 0.
        outlines: For each such curve, the shape that it came from.
        closed: For each row, whether its curve is a loop.
        pauses: For each row, whether an empty line comes before it.
        geometry: The name of the column that the points came from, in a GeoParquet file.
        doubtful_names: They may be the words of a title, and the user has been told.
    """

    names: list[str]
    columns: list[Column]
    place: Callable[[int], str] = row_number
    notation: Notation = POINT
    traits: Mapping[int, Traits] = field(default_factory=dict)
    spent: frozenset[int] = frozenset()
    position: Position | None = None
    by: int | None = None
    parts: Ints | None = None
    outlines: Sequence[Outline] = ()
    closed: Bools | None = None
    pauses: Bools | None = None
    geometry: str = ""
    doubtful_names: bool = False

    def cell_place(self, row: int, place: int) -> str:
        name = f" ({self.names[place][:40]!r})" if self.names[place] else ""
        return f"{self.place(row)}, column {place + 1}{name}"

    def is_margin(self, place: int) -> bool:
        """Whether a column has no name and no text, as a trailing delimiter leaves it."""
        column = self.columns[place]
        return not self.names[place] and is_text(column) and not any(column)

    def traits_at(self, place: int) -> Traits:
        return self.traits.get(place, PLAIN)

    def places(self, kinds: str) -> list[int]:
        """Where the columns of some NumPy kinds are, but for those that are spent."""
        found = (place for place, one in enumerate(self.columns) if one.dtype.kind in kinds)
        return [place for place in found if place not in self.spent]

    def with_column(self, place: int, column: Column, traits: Traits = PLAIN) -> "Table":
        columns = [*self.columns[:place], column, *self.columns[place + 1 :]]
        return replace(self, columns=columns, traits={**self.traits, place: traits})

    def with_name(self, place: int, name: str) -> "Table":
        return replace(self, names=[*self.names[:place], name, *self.names[place + 1 :]])

    def extended(self, columns: Mapping[str, Column]) -> "Table":
        names = [*self.names, *columns]
        return replace(self, names=names, columns=[*self.columns, *columns.values()])

    def spending(self, *places: int) -> "Table":
        return replace(self, spent=self.spent.union(places))

    def take(self, rows: Ints) -> "Table":
        """Some of the rows, which messages still find at their places in the file."""
        return replace(
            self,
            columns=[column[rows] for column in self.columns],
            place=lambda row: self.place(int(rows[row])),
            parts=None if self.parts is None else self.parts[rows],
            closed=None if self.closed is None else self.closed[rows],
            pauses=None if self.pauses is None else self.pauses[rows],
        )


class Heading(NamedTuple):
    """What a table's writer must know to put columns back as they were.

    Attributes:
        order: Each column in turn: a coordinate by its axis, the ids as None, others by name.
        down: The name of a third coordinate that pointed down, and was negated.
        geometry: As in `Table`.
    """

    order: tuple[int | str | None, ...]
    id_name: str = ""
    id_traits: Traits = PLAIN
    down: str = ""
    geometry: str = ""


class Origin(NamedTuple):
    """The `source` of a feature from a table: the name that it was given, and from which cell."""

    heading: Heading
    name: str
    cell: Column | None = None
    outline: Outline | None = None


def check_width(width: int) -> None:
    """Refuse a table too wide to be one point a row, before any work is done for each column."""
    if width > _MOST_COLUMNS:
        raise BattenError(
            f"the table has {width} columns, and the limit is {_MOST_COLUMNS}; "
            "each point must be a row, so it may need transposing"
        )


def stacked(table: Table, sizes: Sequence[int]) -> Table:
    """A table whose rows are those of several curves, one after another."""
    parts = np.repeat(np.arange(len(sizes)), sizes)

    def place(row: int) -> str:
        return f"curve {parts[row] + 1}, {row_number(row - sum(sizes[: parts[row]]))}"

    numbered = table.extended({CURVE_COLUMN: parts + 1}).spending(len(table.names))
    return replace(numbered, place=place, parts=parts)
