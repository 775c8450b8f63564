"""Where the rows of a text table start and stop, and which line names its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from batten.errors import BattenError
from batten.formats.notes import warn
from batten.formats.options import ReadOptions, spelled
from batten.formats.tables.cells import is_number
from batten.formats.tables.lines import (
    BLANKS,
    has_content,
    is_blank,
    is_comment,
    split_cells,
    without_comment_mark,
    without_empty_end,
)
from batten.formats.tables.names import names_coordinates
from batten.formats.tables.rows import RowShape, find_shape

_HEADER_REACH = 10
"""How many lines above the first row are searched for the header."""

_SUMMARY = re.compile(r"(grand |sub)?totals?:?|(sum|mean|average):?", re.IGNORECASE)
_RULER = re.compile(r"[\s,;|:+=_-]*")
_LEAD_IN = re.compile(r"^\s*(columns?|fields?|format|variables)\s*[:=]", re.IGNORECASE)
_NAME_WITH_UNIT = re.compile(r"[^\s(\[]++(?:\s*+[(\[][^()\[\]]*+[)\]])?")


@dataclass(frozen=True)
class Layout:
    """The rows are those of `lines[start:stop]` that have content. `names` may be empty."""

    shape: RowShape
    start: int
    stop: int
    names: list[str]


def find_layout(lines: Sequence[str], options: ReadOptions) -> Layout:
    """Tell the rows from the title, the header and the notes around them."""
    shape = find_shape(lines, options)
    stop = _find_stop(lines, shape)
    start = _find_start(lines, shape, stop)
    names = _find_header(lines, shape, start)
    if names:
        shape = replace(shape, width=max(shape.width, len(names)))
        names += [""] * (shape.width - len(names))
    return Layout(shape, start, stop, names)


def _split(
    lines: Sequence[str], shape: RowShape, indices: range
) -> Iterator[tuple[int, list[str]]]:
    for index in indices:
        if has_content(lines[index]):
            yield index, split_cells(lines[index], shape.delimiter)


def _find_stop(lines: Sequence[str], shape: RowShape) -> int:
    doubtful = None
    for index, cells in _split(lines, shape, range(len(lines))[::-1]):
        if shape.is_row(cells) and not _SUMMARY.fullmatch(cells[0]):
            if doubtful is not None:
                _note_skipped(lines, doubtful, "a note below the table")
            return index + 1
        if shape.may_be_row(cells):
            doubtful = index
    raise BattenError(f"found no rows of numbers; if there are some, give {spelled('delimiter')}")


def _find_start(lines: Sequence[str], shape: RowShape, stop: int) -> int:
    """The first sound row, or the damaged ones right above it, which must not pass for a title."""
    rows = _split(lines, shape, range(stop))
    start = next((index for index, cells in rows if shape.is_sound(cells)), stop - 1)
    for index, cells in _split(lines, shape, range(start)[::-1]):
        if without_empty_end(cells) == [str(stop - start)] and shape.width > 1:
            break  # The count of rows, as some programs write it.
        if _numbers_the_columns(cells) or _RULER.fullmatch(lines[index]):
            break
        if not shape.is_row(cells):
            if shape.may_be_row(cells) and any(map(is_number, cells)):
                _note_skipped(lines, index, "a title or a header")
            break
        start = index
    return start + _numbers_the_columns(split_cells(lines[start], shape.delimiter))


def _numbers_the_columns(cells: list[str]) -> bool:
    """The header that pandas writes for a frame with an index and no names."""
    return len(cells) > 2 and cells == ["", *map(str, range(len(cells) - 1))]


def _note_skipped(lines: Sequence[str], index: int, role: str) -> None:
    warn(f"line {index + 1} ({lines[index].strip()[:40]!r}) was taken for {role}, not for a point")


def _find_header(lines: Sequence[str], shape: RowShape, start: int) -> list[str]:
    """The nearest line that names coordinates, or else the nearest with a name for each column."""
    above = [
        index
        for index in range(start)[::-1]
        if not is_blank(lines[index]) and not _RULER.fullmatch(without_comment_mark(lines[index]))
    ][:_HEADER_REACH]
    for index in above:
        for names in _readings(lines[index], shape.delimiter):
            if names_coordinates(names) and (fitted := _fitted(names, shape, lines[index])):
                return fitted
    if not above:
        return []
    nearest = next((index for index in above if not is_comment(lines[index])), above[0])
    readings = list(_readings(lines[nearest], shape.delimiter))
    for names in readings:
        if shape.least_width <= len(names) <= shape.width and _are_names(names):
            return names
    if not is_comment(lines[nearest]) and names_coordinates(names := readings[0]):
        _refuse_short_header(names, shape, nearest)
    return []


def _are_names(cells: list[str]) -> bool:
    return _numbers_the_columns(cells) or 2 * sum(map(is_number, cells)) < len(cells)


def _readings(line: str, delimiter: str) -> Iterator[list[str]]:
    """Ways to split a header. One above blank-separated numbers may have blanks in its names."""
    line = _LEAD_IN.sub("", without_comment_mark(line))
    if delimiter == BLANKS and '"' not in line:
        for separator in ",;\t":
            if separator in line:
                yield without_empty_end(split_cells(line, separator))
        yield _NAME_WITH_UNIT.findall(line)
        yield re.split(r"\s{2,}", line.strip())
    yield without_empty_end(split_cells(line, delimiter))
    if delimiter != BLANKS and delimiter not in line:
        yield from _readings(line, BLANKS)


def _fitted(names: list[str], shape: RowShape, line: str) -> list[str]:
    """The names, lined up with the columns; none if they cannot be."""
    if shape.least_width <= len(names) <= shape.width:
        return names
    if len(names) == shape.width - 1 and (shape.numeric[0] > 0 or line.startswith('"')):
        return ["", *names]  # R leaves the column of row names without a name.
    exact = shape.delimiter != BLANKS and shape.delimiter in line and not is_comment(line)
    return names if exact and len(names) > shape.width else []


def _refuse_short_header(names: list[str], shape: RowShape, index: int) -> None:
    if len(names) < shape.width:
        raise BattenError(
            f"line {index + 1} names {len(names)} columns, but the rows have {shape.width} cells; "
            f"{ragged_advice(shape, 'name every column')}"
        )


def ragged_advice(shape: RowShape, remedy: str) -> str:
    """What to try when lines disagree on the count of cells."""
    if shape.delimiter == ",":
        return f"{remedy}, or if commas are also inside numbers, separate the cells with semicolons"
    return f"{remedy}, or give {spelled('delimiter')}"
