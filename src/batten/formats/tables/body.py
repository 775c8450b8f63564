"""The rows of a text table to columns: by NumPy's reader where it can, else line by line."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.formats.tables.cells import POINT
from batten.formats.tables.layout import Layout
from batten.formats.tables.lines import (
    BLANKS,
    ends_inside_quotes,
    has_content,
    split_cells,
    without_empty_end,
)

RawColumn = Floats | list[str]

_ROWS_TO_TELL_FLOATS = 20


def split_quickly(lines: Sequence[str], layout: Layout, *, floats: bool) -> list[RawColumn] | None:
    """The columns of a regular table; None if it needs `split_carefully`, which gives the same.

    With `floats`, columns that plainly hold decimals come back as numbers.
    """
    rows = lines[layout.start : layout.stop]
    text, delimiter = "\n".join(rows), layout.shape.delimiter
    if any(mark in text for mark in "#%([{") or ("/" in text and "//" in text):
        return None
    quoted = '"' in text
    if quoted and (text.count('"') % 2 or ' "' in text or delimiter == BLANKS):
        return None
    commas_in_cells = quoted if delimiter == "," else "," in text
    kinds = _column_kinds(lines, layout, floats=floats and not commas_in_cells)
    try:
        records = np.loadtxt(
            rows,
            dtype=[("", kind) for kind in kinds],
            delimiter=None if delimiter == BLANKS else delimiter,
            comments=None,
            quotechar='"',
            ndmin=1,
        )
    except ValueError:
        return None
    if quoted and len(records) != len(rows):
        return None
    fields = [records[name] for name in records.dtype.names or ()]
    columns = [one if one.dtype == float else list(map(str.strip, one.tolist())) for one in fields]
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


def _column_kinds(lines: Sequence[str], layout: Layout, *, floats: bool) -> list[type]:
    rows = [cells for _, cells in islice(_numbered_rows(lines, layout), _ROWS_TO_TELL_FLOATS)]
    return [
        float if floats and any("." in cell for cell in cells) and _are_numbers(cells) else object
        for cells in zip(*rows, strict=True)
    ]


def _are_numbers(cells: Sequence[str]) -> bool:
    return POINT.numbers(cells) is not None


def _numbered_rows(lines: Sequence[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    shape = layout.shape
    for number, line in enumerate(islice(lines, layout.start, layout.stop), layout.start + 1):
        if not has_content(line):
            continue
        if ends_inside_quotes(line):
            raise BattenError(f"line {number}: a quote opens and is not closed")
        cells = split_cells(line, shape.delimiter)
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
