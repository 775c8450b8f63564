"""Parquet, through pyarrow."""

from collections.abc import Sequence
from typing import Any, BinaryIO

from batten.errors import BattenError, warn
from batten.extras import needs_extra
from batten.formats.feature import Feature
from batten.formats.options import ReadOptions, WriteOptions
from batten.formats.source import Source
from batten.formats.tables.cells import Column, text_column
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import to_table
from batten.formats.tables.table import MAX_CELLS, Table

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq


def read(source: Source, options: ReadOptions) -> list[Feature]:
    try:
        file = pq.ParquetFile(pa.BufferReader(source.data))
        if (cells := file.metadata.num_rows * file.metadata.num_columns) > MAX_CELLS:
            raise BattenError(f"the table has {cells:,} cells, and the limit is {MAX_CELLS:,}")
        table = from_arrow(file.read())
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = " ".join(str(error).split())
        raise BattenError(f"not a Parquet file, or one that is cut off ({cause})") from None
    return to_features(table, options)


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    pq.write_table(to_arrow(to_table(features)), stream)


def from_arrow(arrow: Any) -> Table:
    """The columns of an Arrow table or batch that hold numbers, times or text."""
    names, columns, skipped = [], [], []
    for name, values in zip(arrow.column_names, arrow.columns, strict=True):
        if (column := _as_column(values)) is None:
            skipped.append(name)
        else:
            names.append(name)
            columns.append(column)
    if skipped:
        warn(f"the columns {skipped} hold neither numbers, times nor text, and are left out")
    # A data frame without names numbers its columns.
    return Table(["" if name.isdecimal() else name for name in names], columns)


def to_arrow(table: Table) -> Any:
    """A table as pyarrow holds it."""
    return pa.table([pa.array(column) for column in table.columns], names=table.names)


def _as_column(values: Any) -> Column | None:
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    kind = values.type
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        pass
    elif pa.types.is_integer(kind) and not values.null_count:
        values = values if pa.types.is_uint64(kind) else values.cast(pa.int64())
    elif pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        values = values.cast(pa.float64(), safe=False)
    elif pa.types.is_nested(kind) or "binary" in str(kind):
        return None
    else:
        return text_column(["" if cell is None else str(cell) for cell in values.to_pylist()])
    column: Column = values.to_numpy(zero_copy_only=False)
    return column if column.flags.writeable else column.copy()
