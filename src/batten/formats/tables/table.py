"""A table of typed columns: what each table format reads into, and writes from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.formats.tables.cells import POINT, Notation, is_text

CURVE_COLUMN = "curve"
"""A last column of this name says which curve each row belongs to."""

MAX_CELLS = 200_000_000
"""The most cells that a packed file may unfold into."""

_MOST_COLUMNS = 10_000


def row_number(row: int) -> str:
    return f"row {row + 1}"


@dataclass(frozen=True)
class Table:
    """Columns of one length.

    Attributes:
        names: One for each column; empty where it has none.
        columns: Floats, integers, times or text.
        place: Says where a row, counted from 0, is in the file.
        notation: How numbers are spelled in the columns that are still text.
    """

    names: list[str]
    columns: list[Column]
    place: Callable[[int], str] = row_number
    notation: Notation = POINT

    def cell_place(self, row: int, place: int) -> str:
        name = f" ({self.names[place][:40]!r})" if self.names[place] else ""
        return f"{self.place(row)}, column {place + 1}{name}"

    def is_margin(self, place: int) -> bool:
        """Whether a column has no name and no text, as a trailing delimiter leaves it."""
        column = self.columns[place]
        return not self.names[place] and is_text(column) and not any(column)


class CurveId(NamedTuple):
    """The name that a curve was given when it was read, and the one cell that it was made from."""

    name: str
    cell: Column


def check_width(width: int) -> None:
    """Refuse a table too wide to be one point a row, before any work is done for each column."""
    if width > _MOST_COLUMNS:
        raise BattenError(
            f"the table has {width} columns, and the limit is {_MOST_COLUMNS}; "
            "each point must be a row, so it may need transposing"
        )


def stacked(table: Table, sizes: list[int]) -> Table:
    """A table whose rows are those of several curves, one after another."""
    numbers = np.repeat(np.arange(1, len(sizes) + 1), sizes)

    def place(row: int) -> str:
        return f"curve {numbers[row]}, {row_number(row - sum(sizes[: numbers[row] - 1]))}"

    return Table([*table.names, CURVE_COLUMN], [*table.columns, numbers], place)
