"""NumPy's tables as a `Frame`: a matrix, an array of records, or a dict of columns."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np

from batten.arrays import Ints
from batten.errors import BattenError
from batten.features.columns import PLAIN, Column, Traits, are_missing, joined
from batten.formats.tables.table import Table
from batten.jobs.sources.frames import Field, Frame


class NumpyFrame(Frame):
    """`table` is a dict of columns. A matrix's are named by their numbers from 1."""

    @classmethod
    def of(cls, source: Any) -> Self:
        if isinstance(source, Mapping):
            columns = {str(name): np.asanyarray(column) for name, column in source.items()}
        elif source.dtype.names:
            columns = {name: source[name] for name in source.dtype.names}
        else:
            columns = {str(number): column for number, column in enumerate(source.T, 1)}
        shapes = {column.shape for column in columns.values()}
        if len(shapes) != 1 or len(shapes.pop()) != 1:
            raise BattenError("a table's columns must each be one row of values, equally long")
        return cls(columns)

    def __len__(self) -> int:
        return len(self.column(0))

    @property
    def names(self) -> list[str]:
        return list(self.table)

    def column(self, place: int) -> Column:
        column: Column = self.table[self.names[place]]
        return column

    def traits(self, place: int) -> Traits:
        return PLAIN

    def cell(self, place: int, row: int) -> object:
        return self.column(place)[row]

    def ranks(self, place: int) -> Ints:
        ids = self.column(place)
        _, firsts, groups = np.unique(np.asarray(ids), return_index=True, return_inverse=True)
        return np.where(are_missing(ids), -1, np.argsort(np.argsort(firsts))[groups])

    def take(self, rows: Ints) -> Self:
        return type(self)({name: column[rows] for name, column in self.table.items()})

    def assemble(self, fields: Sequence[Field], columns: Mapping[str, Column], rows: Ints) -> Any:
        return {
            one.name: self.column(one.place or 0)[rows] if one.held else columns[one.name]
            for one in fields
        }

    def concatenate(self, tables: Sequence[Any]) -> Any:
        return {name: joined([table[name] for table in tables]) for name in tables[0]}

    def native(self, table: Table) -> Any:
        return dict(zip(table.names, table.columns, strict=True))


def like(source: Any, columns: dict[str, Column]) -> Any:
    """Columns in the form that the source had."""
    if isinstance(source, Mapping):
        return columns
    if not source.dtype.names:
        return np.column_stack(list(columns.values()))
    count = len(next(iter(columns.values())))
    records = np.empty(count, [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        records[name] = column
    return records
