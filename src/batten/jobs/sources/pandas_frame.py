"""A pandas data frame as a `Frame`."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd

from batten.arrays import Ints
from batten.features.columns import Column, Traits, are_missing
from batten.features.series import column_of, traits_of
from batten.formats.tables.cells import is_text
from batten.formats.tables.table import Table
from batten.jobs.sources.frames import Field, Frame, cell_text


def with_index_as_columns(frame: Any) -> Any:
    """A named index counts as a column, unless one has its name already. For Dask too."""
    levels = getattr(frame, "_meta", frame).index.names
    named = [name for name in levels if name is not None and name not in frame.columns]
    if not named:
        return frame
    return frame.reset_index() if len(levels) == 1 else frame.reset_index(named)


def _own_values(texts: Any, own: Any) -> Any:
    """A column that was read as text, with the objects and the type that it had."""
    rows = {cell_text(cell): row for row, cell in enumerate(own.astype(object))}
    found = texts.astype(object).map(rows)
    return texts if found.isna().any() else own.take(found).reset_index(drop=True)


class PandasFrame(Frame):
    @property
    def names(self) -> list[str]:
        return [str(name) for name in self.table.columns]

    def column(self, place: int) -> Column:
        return column_of(self.table.iloc[:, place])

    def traits(self, place: int) -> Traits:
        return traits_of(self.table.iloc[:, place])

    def cell(self, place: int, row: int) -> object:
        return self.table.iat[row, place]

    def ranks(self, place: int) -> Ints:
        return np.asarray(pd.factorize(self.table.iloc[:, place])[0], np.int64)

    def take(self, rows: Ints) -> Self:
        return type(self)(self.table.take(rows))

    def assemble(self, fields: Sequence[Field], columns: Mapping[str, Column], rows: Ints) -> Any:
        return pd.DataFrame(
            {
                one.name: self.table.iloc[:, one.place].take(rows).reset_index(drop=True)
                if one.held
                else self._series(one, columns[one.name])
                for one in fields
            }
        )

    def concatenate(self, tables: Sequence[Any]) -> Any:
        return pd.concat(tables, ignore_index=True)

    def native(self, table: Table) -> Any:
        places, columns = {name: place for place, name in enumerate(self.names)}, {}
        for at, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
            series, traits = (
                self._series(Field(name, places.get(name)), column),
                table.traits_at(at),
            )
            own = self.table.dtypes.iloc[places[name]] if name in places else None
            if traits.zone and series.dtype.kind == "M" and series.dt.tz is None:
                series = series.dt.tz_localize("UTC").dt.tz_convert(traits.zone)
            elif own is not None and is_text(column):
                series = _own_values(series, self.table.iloc[:, places[name]])
            columns[name] = series
        return pd.DataFrame(columns)

    def _series(self, field: Field, column: Column) -> Any:
        own = None if field.place is None else self.table.dtypes.iloc[field.place]
        nullable = isinstance(own, pd.api.extensions.ExtensionDtype) or hasattr(column, "mask")
        if column.dtype.kind in "iu" and nullable:
            return pd.Series(pd.arrays.IntegerArray(np.array(column), are_missing(column)))
        if column.dtype.kind == "b" and nullable:
            return pd.Series(pd.arrays.BooleanArray(np.array(column), are_missing(column)))
        zone = getattr(getattr(own, "pyarrow_dtype", own), "tz", None)
        series = pd.Series(column)
        return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series
