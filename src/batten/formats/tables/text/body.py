"""The rows of a text table to columns: by NumPy's reader where it can, else line by line."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.features.columns import Column
from batten.formats.tables.cells import POINT
from batten.formats.tables.text.fields import (
    BLANKS,
    ends_inside_quotes,
    has_content,
    split_cells,
    without_empty_end,
)
from batten.formats.tables.text.layout import Layout

RawColumn = Floats | Ints | list[str]

_ROWS_TO_TELL_KINDS = 20
_INTEGER = re.compile(r"[+-]?[0-9]+")
_LEADING_ZERO = re.compile(r"0(?<![\w.:+-]0)\d")


def split_quickly(
    lines: Sequence[str], layout: Layout, *, numbers: bool, ids: Collection[int] = ()
) -> list[RawColumn] | None:
    """The columns of a regular table; None if it needs `split_carefully`, which gives the same.

    With `numbers`, columns that plainly hold decimals or integers come back as such.
    The columns of `ids` stay text.
    """
    rows = lines[layout.start : layout.stop]
    text, delimiter = "\n".join(rows), layout.shape.delimiter
    if any(mark in text for mark in "#%([{") or ("/" in text and "//" in text):
        return None
    quoted = '"' in text
    if quoted and (text.count('"') % 2 or ' "' in text or delimiter == BLANKS):
        return None
    commas_in_cells = quoted if delimiter == "," else "," in text
    kinds = _column_kinds(lines, layout, numbers=numbers and not commas_in_cells)
    kinds = [object if at in ids else one for at, one in enumerate(kinds)]
    records = None
    if np.int64 in kinds and not _LEADING_ZERO.search(text):  # 007 is a label.
        records = _load(rows, delimiter, kinds)
    if records is None:
        records = _load(rows, delimiter, [object if one is np.int64 else one for one in kinds])
    if records is None or (quoted and len(records) != len(rows)):
        return None
    fields = [records[name] for name in records.dtype.names or ()]
    columns = [one if one.dtype != object else list(map(str.strip, one.tolist())) for one in fields]
    # An empty cell here may be a whole row of them, which is no row.
    first = columns[layout.shape.numeric[0]]
    return None if isinstance(first, list) and not all(first) else columns


def split_carefully(lines: Sequence[str], layout: Layout) -> list[list[str]]:
    """The columns of any table, or an error that names the line at fault."""
    rows = [cells for _, cells in _numbered_rows(lines, layout)]
    return [[cells[index] for cells in rows] for index in range(layout.shape.width)]


def line_number(lines: Sequence[str], layout: Layout, row: int) -> int:
    """The line, from 1, on which a row starts."""
    if row == 0:
        return layout.start + 1
    return next(islice(_numbered_rows(lines, layout), row, None))[0]


def empty_lines_above(lines: Sequence[str], layout: Layout) -> Ints:
    """For each row, how many empty lines lie between it and the row before."""
    counts, empty = [], 0
    for line in islice(lines, layout.start, layout.stop):
        if has_content(line):
            counts.append(empty)
            empty = 0
        else:
            empty += not line.strip(" ")
    return np.array(counts)


def _load(rows: Sequence[str], delimiter: str, kinds: list[type]) -> Column | None:
    try:
        # Older NumPy only warns as it cuts 1.5 down to an integer.
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            return np.loadtxt(
                rows,
                dtype=[("", kind) for kind in kinds],
                delimiter=None if delimiter == BLANKS else delimiter,
                comments=None,
                quotechar='"',
                ndmin=1,
            )
    except (ValueError, DeprecationWarning):
        return None


def _column_kinds(lines: Sequence[str], layout: Layout, *, numbers: bool) -> list[type]:
    rows = [cells for _, cells in islice(_numbered_rows(lines, layout), _ROWS_TO_TELL_KINDS)]
    return [_kind(cells) if numbers else object for cells in zip(*rows, strict=True)]


def _kind(cells: Sequence[str]) -> type:
    if all(map(_INTEGER.fullmatch, cells)):
        return np.int64
    decimals = any("." in cell for cell in cells) and POINT.numbers(cells) is not None
    return float if decimals else object


def _numbered_rows(lines: Sequence[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    shape = layout.shape
    for number, line in enumerate(islice(lines, layout.start, layout.stop), layout.start + 1):
        if not has_content(line):
            continue
        if ends_inside_quotes(line):
            raise BattenError(f"line {number}: a quote opens and is not closed")
        cells = split_cells(line, shape.delimiter, shape.width)
        yield number, cells if len(cells) == shape.width else _squared(cells, number, layout)


def _squared(cells: list[str], number: int, layout: Layout) -> list[str]:
    """Drop empty cells past the end of a row, and supply labels that it leaves out."""
    shape = layout.shape
    if len(cells) < shape.least_width:
        fault = f"column {len(cells) + 1}: the line ends here"
    elif len(without_empty_end(cells)) > shape.width:
        fault = f"column {shape.width + 1}: {cells[shape.width][:40]!r} is one cell too many"
    else:
        return (cells + [""] * shape.width)[: shape.width]
    raise BattenError(
        f"line {number}, {fault}, where other rows have {shape.width} cells; "
        f"{shape.advice('mend the line, or start it with # if it is a note')}"
    )
