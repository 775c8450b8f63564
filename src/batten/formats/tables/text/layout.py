"""Where the rows of a text table start and stop."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from batten.errors import BattenError
from batten.features.names import names_coordinates
from batten.formats.tables.cells import is_number
from batten.formats.tables.text.fields import (
    has_content,
    split_cells,
    without_comment_mark,
    without_empty_end,
)
from batten.formats.tables.text.header import RULER, find_header, note_role, numbers_the_columns
from batten.formats.tables.text.rows import RowShape
from batten.messages import option

_SUMMARY = re.compile(r"(grand |sub)?totals?:?|(sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The rows are those of `lines[start:stop]` that have content. `names` may be empty."""

    shape: RowShape
    start: int
    stop: int
    names: list[str]


def find_layout(lines: Sequence[str], shape: RowShape) -> Layout:
    """Tell the rows from the title, the header and the notes around them."""
    stop = _find_stop(lines, shape)
    start = _find_start(lines, shape, stop)
    names = find_header(lines, shape, start)
    if names:
        shape = replace(shape, width=max(shape.width, len(names)))
        names += [""] * (shape.width - len(names))
    return Layout(shape, start, stop, names)


def _split(
    lines: Sequence[str], shape: RowShape, indices: range
) -> Iterator[tuple[int, list[str]]]:
    for index in indices:
        if has_content(lines[index]):
            yield index, split_cells(lines[index], shape.delimiter, shape.width)


def _find_stop(lines: Sequence[str], shape: RowShape) -> int:
    doubtful = None
    for index, cells in _split(lines, shape, range(len(lines))[::-1]):
        if shape.is_row(cells) and not _SUMMARY.fullmatch(cells[0]):
            if doubtful is not None:
                note_role(lines, doubtful, "a note, not for a point")
            return index + 1
        if shape.may_be_row(cells):
            doubtful = index
    raise BattenError(
        f"found no rows of numbers; if there are some, give {option('delimiter', ...)}"
    )


def _find_start(lines: Sequence[str], shape: RowShape, stop: int) -> int:
    """The first sound row, or the damaged ones right above it, which must not pass for a title."""
    opening, _ = next(_split(lines, shape, range(stop)))
    if opening + 1 < stop and _is_numbered_header(lines, opening, shape):
        return opening + 1
    rows = _split(lines, shape, range(stop))
    start = next((index for index, cells in rows if shape.is_sound(cells)), stop - 1)
    for index, cells in _split(lines, shape, range(start)[::-1]):
        if without_empty_end(cells) == [str(stop - start)] and shape.width > 1:
            break  # The count of rows, as some programs write it.
        if names_coordinates(cells) or RULER.fullmatch(lines[index]):
            break
        if not shape.is_row(cells):
            if shape.may_be_row(cells) and any(map(is_number, cells)):
                note_role(lines, index, "a title or a header, not for a point")
            break
        start = index
    return start


def _is_numbered_header(lines: Sequence[str], index: int, shape: RowShape) -> bool:
    """Below the names of coordinates, `,0,1` is no header but a row with an empty cell."""
    comments = (split_cells(without_comment_mark(line), shape.delimiter) for line in lines[:index])
    cells = split_cells(lines[index], shape.delimiter)
    return numbers_the_columns(cells) and not any(map(names_coordinates, comments))
