"""Parquet, through pyarrow."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

from batten.errors import BattenError, warn
from batten.extras import needs_extra
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import text_column
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import to_table
from batten.formats.tables.table import MAX_CELLS, Table
from batten.formats.tables.text.delimited import write_header, write_rows

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    with refusing_damage():
        file = pq.ParquetFile(pa.BufferReader(source.data))
        if (cells := file.metadata.num_rows * file.metadata.num_columns) > MAX_CELLS:
            raise BattenError(f"the table has {cells:,} cells, and the limit is {MAX_CELLS:,}")
        return from_arrow(file.read())


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    pq.write_table(to_arrow(to_table(features)), stream)


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = " ".join(str(error).split())
        raise BattenError(f"not a Parquet file, or one that is cut off ({cause})") from None


@contextmanager
def table_writer(
    stream: BinaryIO, schema: Any, format: str, *, utc: bool
) -> Iterator[Callable[[Any], None]]:
    """Write Arrow tables, one after another, as Parquet or as delimited text."""
    if format != "parquet":
        write_header(stream, schema.names, format)
        yield lambda table: write_rows(stream, from_arrow(table).columns, format, utc=utc)
        return
    # A dictionary is slow to give up on floats, which seldom repeat.
    repeating = [one.name for one in schema if not pa.types.is_floating(one.type)]
    sink = _Sink(stream)
    with pq.ParquetWriter(sink, schema, use_dictionary=repeating) as writer:
        try:
            yield writer.write_table
        except BaseException:
            sink.stream = io.BytesIO()  # In a pipe, the footer would make the file look whole.
            raise


class _Sink(io.RawIOBase):
    """Writes to a stream that can be exchanged."""

    def __init__(self, stream: BinaryIO) -> None:
        self.stream = stream

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        return self.stream.write(data)


def from_arrow(arrow: Any) -> Table:
    """The columns of an Arrow table or batch that hold numbers, times or text."""
    plain = arrow.select(plain_places(arrow.schema))
    # A data frame without names numbers its columns.
    names = ["" if name.isdecimal() else name for name in plain.column_names]
    return Table(names, [as_column(values) for values in plain.columns])


def plain_places(schema: Any) -> list[int]:
    """Where the columns of numbers, times or text are, with a note for any others."""
    plain = [not (pa.types.is_nested(kind) or "binary" in str(kind)) for kind in schema.types]
    if others := [name for name, keep in zip(schema.names, plain, strict=True) if not keep]:
        warn(f"the columns {others} hold neither numbers, times nor text, and are left out")
    return [place for place, keep in enumerate(plain) if keep]


def to_arrow(table: Table) -> Any:
    """A table as pyarrow holds it."""
    return pa.table([pa.array(column) for column in table.columns], names=table.names)


def as_column(values: Any) -> Column:
    """Integers with a null among them become floats."""
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    kind = values.type
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        pass
    elif pa.types.is_integer(kind) and not values.null_count:
        values = values if pa.types.is_uint64(kind) else values.cast(pa.int64())
    elif pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        values = values.cast(pa.float64(), safe=False)
    else:
        return text_column(["" if cell is None else str(cell) for cell in values.to_pylist()])
    column: Column = values.to_numpy(zero_copy_only=False)
    return column if column.flags.writeable else column.copy()
