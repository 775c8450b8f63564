"""Tables as text: CSV, TSV, and numbers separated by blanks."""

from collections.abc import Sequence
from typing import BinaryIO

from batten.features.feature import Feature
from batten.formats.common.decoding import decode
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import to_table
from batten.formats.tables.table import Table
from batten.formats.tables.text.fields import split_lines
from batten.formats.tables.text.large import is_large
from batten.formats.tables.text.parsing import parse_lines
from batten.formats.tables.text.writing import write_header, write_rows


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    if is_large(len(source.data)):
        from batten.formats.tables.text.arrow_reading import read_regular

        if table := read_regular(source.data, options):
            return table
    return parse_lines(split_lines(decode(source.data, options.encoding)), options)


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    table = to_table(features, keep_order=options.keep_order, mark_closed=options.mark_closed)
    write_header(stream, table.names, options.format)
    write_rows(stream, table, options.format, utc=features[0].geographic)
