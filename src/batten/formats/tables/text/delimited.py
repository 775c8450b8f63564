"""Tables as text: CSV, TSV, and numbers separated by blanks."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from batten.errors import warn
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.decoding import decode
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import (
    FORMULA_START,
    Notation,
    as_text,
    is_text,
    text_column,
    typed_column,
)
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import to_table
from batten.formats.tables.table import Table, check_width
from batten.formats.tables.text import body
from batten.formats.tables.text.fields import BLANKS, split_lines, with_labels_quoted
from batten.formats.tables.text.layout import Layout, find_layout
from batten.formats.tables.text.notation import find_notation
from batten.messages import option

_DELIMITERS = {"csv": ",", "tsv": "\t", "txt": BLANKS}
_ROWS_AT_ONCE = 1 << 14
_NEEDS_QUOTES = re.compile(r'[,;|"\t\n\r#]|^\s|\s$|^%|^//')
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d*)?")
_ONE_NUMBER_OR_TWO = re.compile(r"-?[1-9]\d{0,2},\d{3}")


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    return parse_lines(split_lines(decode(source.data, options.encoding)), options)


def parse_lines(lines: Sequence[str], options: ReadOptions, *, unit: str = "line") -> Table:
    """The table in these lines. Messages about its cells call a line `unit`."""
    lines = with_labels_quoted(lines)
    layout = find_layout(lines, options)
    check_width(layout.shape.width)

    def place(row: int) -> str:
        return f"{unit} {body.line_number(lines, layout, row)}"

    raw: Sequence[body.RawColumn] = body.split_quickly(
        lines, layout, numbers=options.decimal != ","
    ) or body.split_carefully(lines, layout)
    if options.decimal is None:
        notation = find_notation([one if isinstance(one, list) else [] for one in raw], place)
    else:
        notation = Notation(options.decimal)
    if not layout.names and options.delimiter is None:
        _note_doubtful_comma(lines, layout)
    if not layout.names and options.columns is None:
        _note_numbered_header(lines, layout)
    names = [name.removeprefix("'").lstrip("# ") for name in layout.names] or [""] * len(raw)
    columns = [_typed(one, notation, name) for one, name in zip(raw, names, strict=True)]
    table = Table(names, columns, place, notation)
    while len(table.columns) > 1 and table.is_margin(-1):
        del table.names[-1], table.columns[-1]
    return table


def _typed(raw: body.RawColumn, notation: Notation, name: str) -> Column:
    if not isinstance(raw, list):
        return raw
    return typed_column(raw, notation) if name or any(raw) else text_column(raw)


def _note_doubtful_comma(lines: Sequence[str], layout: Layout) -> None:
    rows = (lines[index].strip() for index in range(layout.start, layout.stop))
    if layout.shape.delimiter == "," and all(map(_ONE_NUMBER_OR_TWO.fullmatch, rows)):
        warn(
            f"{lines[layout.start].strip()!r} was read as two numbers, but may be one; "
            f"{option('delimiter', ...)} or a header settles it"
        )


def _note_numbered_header(lines: Sequence[str], layout: Layout) -> None:
    """A data frame without names is saved under the header `0,1`, above decimals."""
    first, *rows = lines[layout.start : min(layout.stop, layout.start + 10)]
    width = layout.shape.width
    numbered = first == ",".join(map(str, range(width)))
    if numbered and len(rows) > 2 and all(row.count(".") == width for row in rows):
        warn(
            f"line {layout.start + 1} ({first!r}) was read as a point, but may be the names of the "
            f"columns; if so remove it, and if not give {option('columns', ...)}"
        )


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    table = to_table(features)
    write_header(stream, table.names, options.format)
    write_rows(stream, table.columns, options.format, utc=features[0].geographic)


def write_header(stream: BinaryIO, names: Sequence[str], format: str) -> None:
    delimiter = _DELIMITERS[format]
    header = delimiter.join(_text_cell(name, delimiter) for name in names)
    stream.write(f"{header}\n".encode(errors="replace"))


def write_rows(stream: BinaryIO, columns: Sequence[Column], format: str, *, utc: bool) -> None:
    delimiter = _DELIMITERS[format]
    row = delimiter.join(["%s"] * len(columns)) + "\n"
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        chunk = [column[start : start + _ROWS_AT_ONCE] for column in columns]
        cells = np.empty((len(chunk[0]), len(chunk)), dtype=object)
        for index, column in enumerate(chunk):
            cells[:, index] = _cells(column, delimiter, utc=utc)
        stream.write((row * len(cells) % tuple(cells.ravel().tolist())).encode(errors="replace"))


def _cells(column: Column, delimiter: str, *, utc: bool) -> Column | list[str]:
    """Values whose `str` is the cell. A float's is the shortest text with the same bits."""
    if column.dtype.kind in "fiub" and not np.isnan(column).any():
        return column
    cells = as_text(column, utc=utc)
    if is_text(column):
        written = {cell: _text_cell(cell, delimiter) for cell in set(cells)}
        return [written[cell] for cell in cells]
    missing = "" if delimiter != BLANKS else "nan" if column.dtype.kind == "f" else '""'
    return [cell or missing for cell in cells]


def _text_cell(text: str, delimiter: str) -> str:
    if text.lstrip(" ").startswith(FORMULA_START) and not _SIGNED_NUMBER.fullmatch(text):
        text = f"'{text}"
    if _NEEDS_QUOTES.search(text) or (delimiter == BLANKS and len(text.split()) != 1):
        return '"' + text.replace('"', '""') + '"'
    return text
