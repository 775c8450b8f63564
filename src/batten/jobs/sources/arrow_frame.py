"""An Arrow table as a `Frame`. Polars comes this way too."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np

from batten.arrays import Ints
from batten.extras import needs_extra
from batten.features.columns import Column, Traits
from batten.formats.common.options import ReadOptions
from batten.formats.tables.parquet.arrow import (
    as_column,
    flattened,
    from_arrow,
    to_arrow,
    traits_of,
)
from batten.formats.tables.parquet.geometry import from_geoparquet, has_geometry
from batten.formats.tables.table import Table
from batten.jobs.sources.frames import Field, Frame

with needs_extra("tables", "an Arrow or Polars table"):
    import pyarrow as pa


class ArrowFrame(Frame):
    """`stored` has the traits of columns, by name, whose types were changed on their way here."""

    def __init__(self, table: Any, stored: Mapping[str, Traits] | None = None) -> None:
        table, self._stored = flattened(pa.table(table)), stored or {}
        # Few of Arrow's functions take views.
        plain = [
            one.with_type(pa.large_string()) if pa.types.is_string_view(one.type) else one
            for one in table.schema
        ]
        super().__init__(table if plain == [*table.schema] else table.cast(pa.schema(plain)))

    @property
    def names(self) -> list[str]:
        return list(self.table.column_names)

    def column(self, place: int) -> Column:
        return as_column(self.table.column(place))

    def traits(self, place: int) -> Traits:
        return self._stored.get(self.names[place]) or traits_of(self.table.column(place).type)

    def cell(self, place: int, row: int) -> object:
        return self.table.column(place)[row].as_py()

    def ranks(self, place: int) -> Ints:
        ids = self.table.column(place)
        if pa.types.is_dictionary(ids.type):
            ids = ids.cast(ids.type.value_type)
        ids = ids.combine_chunks()
        ids = ids.storage if isinstance(ids, pa.ExtensionArray) else ids
        ranks = np.array(ids.dictionary_encode().indices.fill_null(-1), np.int64)
        ranks[ids.is_null(nan_is_null=True).to_numpy(zero_copy_only=False)] = -1
        return ranks

    def take(self, rows: Ints) -> Self:
        return type(self)(self.table.take(rows), self._stored)

    def assemble(self, fields: Sequence[Field], columns: Mapping[str, Column], rows: Ints) -> Any:
        arrays = [
            self._held(one.place or 0, rows) if one.held else self._array(one, columns[one.name])
            for one in fields
        ]
        return pa.table(arrays, [one.name for one in fields])

    def concatenate(self, tables: Sequence[Any]) -> Any:
        return pa.concat_tables(tables)

    def native(self, table: Table) -> Any:
        return to_arrow(table)

    def as_read(self, options: ReadOptions) -> Table:
        shapes = any("binary" in str(kind) for kind in self.table.schema.types)
        if shapes and has_geometry(self.table.schema) and options.columns is None:
            return from_geoparquet(self.table, options)
        return from_arrow(self.table)

    def _held(self, place: int, rows: Ints) -> Any:
        values, kind = self.table.column(place).take(rows), self.traits(place).arrow_type
        if pa.types.is_dictionary(kind) and not pa.types.is_dictionary(values.type):
            return values.dictionary_encode().cast(kind)
        return values

    def _array(self, field: Field, column: Column) -> Any:
        array = pa.array(column)
        zone = "" if field.place is None else self.traits(field.place).zone
        return array.cast(pa.timestamp(array.type.unit, zone)) if zone else array
