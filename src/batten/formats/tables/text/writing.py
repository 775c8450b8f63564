"""Writing tables as text."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from batten.features.columns import Column
from batten.formats.tables.cells import FORMULA_START, as_text, blanks, is_text
from batten.formats.tables.table import Table
from batten.formats.tables.text.fields import BLANKS
from batten.formats.tables.text.large import is_large

_DELIMITERS = {"csv": ",", "tsv": "\t", "txt": BLANKS}
_ROWS_AT_ONCE = 1 << 16
_BYTES_A_CELL = 32  # Writing a cell takes about as long as reading so many bytes.
_NEEDS_QUOTES = re.compile(r'[,;|"\t\n\r#]|^\s|\s$|^%|^//')
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d*)?")


def write_header(stream: BinaryIO, names: Sequence[str], format: str) -> None:
    delimiter = _DELIMITERS[format]
    header = delimiter.join(_text_cell(name, delimiter) for name in names)
    stream.write(f"{header}\n".encode(errors="replace"))


def write_rows(stream: BinaryIO, table: Table, format: str, *, utc: bool) -> None:
    """The bytes are the same whether Python or pyarrow joins the cells."""
    delimiter, count, join = _DELIMITERS[format], len(table.columns[0]), _joined
    if is_large(_BYTES_A_CELL * count * len(table.columns)):
        from batten.formats.tables.text.arrow_writing import joined as join
    for start in range(0, count, _ROWS_AT_ONCE):
        cells = [
            _cells(column[start : start + _ROWS_AT_ONCE], delimiter, utc, table.traits_at(at).zone)
            for at, column in enumerate(table.columns)
        ]
        stream.write(join(cells, delimiter))


def _joined(columns: Sequence[Column | list[str]], delimiter: str) -> bytes:
    cells = np.empty((len(columns[0]), len(columns)), dtype=object)
    for place, column in enumerate(columns):
        cells[:, place] = column
    row = delimiter.join(["%s"] * len(columns)) + "\n"
    return (row * len(cells) % tuple(cells.ravel().tolist())).encode(errors="replace")


def _cells(column: Column, delimiter: str, utc: bool, zone: str) -> Column | list[str]:
    """Values whose `str` is the cell. A float's is the shortest text with the same bits."""
    if column.dtype.kind in "fiu" and not blanks(column).any():
        return np.asarray(column)
    cells = as_text(column, utc=utc, zone=zone)
    if is_text(column):
        written = {cell: _text_cell(cell, delimiter) for cell in set(cells)}
        return (
            cells
            if all(map(str.__eq__, written, written.values()))
            else [*map(written.__getitem__, cells)]
        )
    missing = "" if delimiter != BLANKS else "nan" if column.dtype.kind in "fiu" else '""'
    return [cell or missing for cell in cells] if missing else cells


def _text_cell(text: str, delimiter: str) -> str:
    if text.lstrip(" ").startswith(FORMULA_START) and not _SIGNED_NUMBER.fullmatch(text):
        text = f"'{text}"
    if _NEEDS_QUOTES.search(text) or (delimiter == BLANKS and len(text.split()) != 1):
        return '"' + text.replace('"', '""') + '"'
    return text
