"""Lines of text to a table of typed columns."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from batten.errors import BattenError, warn
from batten.features.columns import Column
from batten.features.names import is_id, names_an_axis
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import Notation, id_column, text_column, typed_column
from batten.formats.tables.columns import find_column
from batten.formats.tables.meaning.conventions import is_measured
from batten.formats.tables.splitting import is_grouped
from batten.formats.tables.table import CURVE_COLUMN, Table, check_width
from batten.formats.tables.text import body
from batten.formats.tables.text.comments import with_labels_quoted, with_only_labels_quoted
from batten.formats.tables.text.fields import BLANKS
from batten.formats.tables.text.header import may_be_prose
from batten.formats.tables.text.layout import Layout, find_layout
from batten.formats.tables.text.notation import find_notation
from batten.formats.tables.text.rows import find_shape
from batten.messages import option

Typist = Callable[[Sequence[str]], Column]

_ONE_NUMBER_OR_TWO = re.compile(r"-?[1-9]\d{0,2},\d{3}")


def parse_lines(
    lines: Sequence[str], options: ReadOptions, name_line: Callable[[int], str] = "line {}".format
) -> Table:
    """The table in these lines. `name_line` says what messages call a line, from its number."""
    lines = with_only_labels_quoted(lines)
    shape = find_shape(lines, options)
    lines = with_labels_quoted(lines, shape)
    layout = find_layout(lines, shape)
    check_width(layout.shape.width)
    names = [name.removeprefix("'").lstrip("# ") for name in layout.names]
    names = names or [""] * layout.shape.width

    def place(row: int) -> str:
        return name_line(body.line_number(lines, layout, row))

    ids = id_typists(names, options)
    raw: Sequence[body.RawColumn] = body.split_quickly(
        lines, layout, numbers=options.decimal != ",", ids=ids.keys()
    ) or body.split_carefully(lines, layout)
    if options.decimal is None:
        cells = [
            one if isinstance(one, list) and at not in ids else [] for at, one in enumerate(raw)
        ]
        notation = find_notation(cells, place)
    else:
        notation = Notation(options.decimal)
    if not layout.names and options.delimiter is None:
        _note_doubtful_comma(lines, layout)
    if not layout.names and options.columns is None:
        _note_numbered_header(lines, layout)
    columns = [
        ids.get(at, typist(names[at], notation))(one) if isinstance(one, list) else one
        for at, one in enumerate(raw)
    ]
    prose = layout.shape.delimiter == BLANKS and may_be_prose(layout.names)
    table = Table(names, columns, place, notation, doubtful_names=prose)
    while len(table.columns) > 1 and table.is_margin(-1):
        del table.names[-1], table.columns[-1]
    return _with_blocks(table, lines, layout) if layout.shape.delimiter in (BLANKS, "\t") else table


def typist(name: str, notation: Notation) -> Typist:
    """For a column that holds no ids. One with no name and no text is a margin."""
    return lambda cells: typed_column(cells, notation) if name or any(cells) else text_column(cells)


def id_typists(names: Sequence[str], options: ReadOptions) -> dict[int, Typist]:
    """For the columns whose spelling matters, by place."""
    typists: dict[int, Typist] = {
        place: partial(id_column, decimals=False) for place, name in enumerate(names) if is_id(name)
    }
    if names[-1] == CURVE_COLUMN:
        typists[len(names) - 1] = _curve_column
    if options.by is not None:
        with suppress(BattenError):  # It is reported once all columns are there.
            if not names_an_axis(names[by := find_column(names, options.by, "by")]):
                typists[by] = partial(id_column, decimals=True)
    return typists


def _curve_column(cells: Sequence[str]) -> Column:
    text = text_column(cells)
    measured = is_measured(text) or not is_grouped(text)
    return typed_column(cells) if measured else id_column(cells, decimals=True)


def _with_blocks(table: Table, lines: Sequence[str], layout: Layout) -> Table:
    """As gnuplot has it, two empty lines end a curve. One may: see `Table.pauses`."""
    if len(table.columns[0]) == layout.stop - layout.start:
        return table
    empty = body.empty_lines_above(lines, layout)
    parts = np.cumsum(empty > 1, dtype=np.int64)
    if parts[-1] and np.median(np.bincount(parts)) > 1:
        table = replace(table, parts=parts)
    return replace(table, pauses=empty == 1)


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
