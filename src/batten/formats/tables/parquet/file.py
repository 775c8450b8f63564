"""Parquet, through pyarrow."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import origin_of, to_table
from batten.formats.tables.parquet.arrow import as_column, from_arrow, to_arrow, traits_of
from batten.formats.tables.parquet.folders import files_in, keys_of, with_keys
from batten.formats.tables.parquet.geometry import from_geoparquet, has_geometry, to_geoparquet
from batten.formats.tables.table import MAX_CELLS, Table
from batten.formats.tables.text.writing import write_header, write_rows

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    import pyarrow.parquet as pq

__all__ = ["as_column", "from_arrow", "read", "table_writer", "to_arrow", "traits_of", "write"]


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    with refusing_damage():
        folder = source.path if source.is_folder else None
        paths = files_in(folder) if folder else [pa.BufferReader(source.data)]
        sizes = [pq.read_metadata(path) for path in paths]
        if (cells := sum(one.num_rows * one.num_columns for one in sizes)) > MAX_CELLS:
            raise BattenError(f"the table has {cells:,} cells, and the limit is {MAX_CELLS:,}")
        parts = [pq.ParquetFile(path).read() for path in paths]
        arrow = with_keys(parts, keys_of(paths, folder)) if folder else parts[0]
        if has_geometry(arrow.schema) and options.columns in (None, "geometry"):
            return from_geoparquet(arrow, options)
        return from_arrow(arrow)


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    """Shapes that came from GeoParquet go back to it."""
    origins = [origin_of(line) for line in features]
    if options.format == "geoparquet" or all(
        one and one.outline and one.heading.geometry for one in origins
    ):
        pq.write_table(to_geoparquet(features), stream)
    else:
        table = to_table(features, keep_order=options.keep_order, mark_closed=options.mark_closed)
        pq.write_table(to_arrow(table), stream)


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
        yield lambda table: write_rows(stream, from_arrow(table), format, utc=utc)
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
