"""Writing tables as text."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import BinaryIO

import numpy as np

from batten.features.columns import Column
from batten.formats.tables.cells import (
    as_text,
    blanks,
    coarsest,
    is_formula,
    is_text,
    times_as_text,
)
from batten.formats.tables.table import Table
from batten.formats.tables.text.fields import BLANKS
from batten.formats.tables.text.large import is_large
from batten.kernels.runtime.threads import in_chunks

_DELIMITERS = {"csv": ",", "tsv": "\t", "txt": BLANKS}
_ROWS_A_ROUND = 1 << 19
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
    columns = [coarsest(one) if one.dtype.kind in "Mm" else one for one in table.columns]
    zones = (table.traits_at(place).zone or "UTC" * utc for place in range(len(columns)))
    spellers = [partial(_cells, delimiter=delimiter, zone=zone) for zone in zones]

    def lines(start: int, first: int, stop: int) -> bytes:
        rows = slice(start + first, start + stop)
        return join([column[rows] for column in columns], spellers, delimiter)

    for start in range(0, count, _ROWS_A_ROUND):  # pyarrow lets the threads work side by side.
        size = min(_ROWS_A_ROUND, count - start)
        stream.writelines(in_chunks(partial(lines, start), size, _ROWS_AT_ONCE))


def _joined(
    columns: Sequence[Column], spellers: Sequence[Callable[[Column], list[str]]], delimiter: str
) -> bytes:
    """A number's `str` is its cell. A float's is the shortest text with the same bits."""
    cells = np.empty((len(columns[0]), len(columns)), dtype=object)
    for place, (column, spell) in enumerate(zip(columns, spellers, strict=True)):
        whole = column.dtype.kind in "fiu" and not blanks(column).any()
        cells[:, place] = column if whole else spell(column)
    row = delimiter.join(["%s"] * len(columns)) + "\n"
    return (row * len(cells) % tuple(cells.ravel().tolist())).encode(errors="replace")


def _cells(column: Column, delimiter: str, zone: str) -> list[str]:
    cells = times_as_text(column, zone) if column.dtype.kind in "Mm" else as_text(column)
    if is_text(column):
        written = {cell: _text_cell(cell, delimiter) for cell in set(cells)}
        return [written[cell] for cell in cells]
    missing = "" if delimiter != BLANKS else "nan" if column.dtype.kind in "fiu" else '""'
    return [cell or missing for cell in cells] if missing else cells


def _text_cell(text: str, delimiter: str) -> str:
    if is_formula(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = f"'{text}"
    if _NEEDS_QUOTES.search(text) or (delimiter == BLANKS and len(text.split()) != 1):
        return '"' + text.replace('"', '""') + '"'
    return text
