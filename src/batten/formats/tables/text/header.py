"""Which line above the rows of a text table names its columns."""

import re
from collections.abc import Iterator, Sequence

from batten.errors import BattenError, warn
from batten.features.names import coordinate_groups, is_index, names_coordinates
from batten.formats.tables.cells import is_number
from batten.formats.tables.text.fields import (
    BLANKS,
    is_blank,
    is_comment,
    split_cells,
    without_comment_mark,
    without_empty_end,
)
from batten.formats.tables.text.rows import RowShape

_HEADER_REACH = 10
"""How many lines above the first row are searched for the header."""

RULER = re.compile(r"[\s,;|:+=_-]*")
_LEAD_IN = re.compile(r"^\s*(columns?|fields?|format|variables)\s*[:=]", re.IGNORECASE)
_NAME_WITH_UNIT = re.compile(r"[^\s(\[]++(?:\s*+[(\[][^()\[\]]*+[)\]])?")


def numbers_the_columns(cells: list[str]) -> bool:
    """The header that pandas writes for a frame with an index and no names."""
    return len(cells) > 2 and cells == ["", *map(str, range(len(cells) - 1))]


def note_role(lines: Sequence[str], index: int, role: str) -> None:
    warn(f"line {index + 1} ({lines[index].strip()[:40]!r}) was taken for {role}")


def find_header(lines: Sequence[str], shape: RowShape, start: int) -> list[str]:
    """The nearest line that names coordinates, or else the nearest with a name for each column."""
    above = [
        index
        for index in range(start)[::-1]
        if not is_blank(lines[index]) and not RULER.fullmatch(without_comment_mark(lines[index]))
    ][:_HEADER_REACH]
    for index in above:
        for names in _readings(lines[index], shape.delimiter):
            if names_coordinates(names) and (fitted := _fitted(names, shape, lines[index])):
                return fitted
    if not above:
        return []
    nearest = next((index for index in above if not is_comment(lines[index])), above[0])
    for names in _readings(lines[nearest], shape.delimiter):
        if shape.least_width <= len(names) <= shape.width and _are_names(names):
            if shape.delimiter == BLANKS and may_be_prose(names):
                note_role(lines, nearest, "the names of the columns, not for a title")
            return names
    _check_unused_line(lines, nearest, shape)
    return []


def may_be_prose(names: list[str]) -> bool:
    """As in "time series data", whose first word would keep a column from being a coordinate."""
    return all(name.isalpha() and len(name) > 1 for name in names) and any(map(is_index, names))


def _check_unused_line(lines: Sequence[str], index: int, shape: RowShape) -> None:
    """The line above the rows does not fit them. That matters if it is meant as their header."""
    names = next(_readings(lines[index], shape.delimiter))
    groups = coordinate_groups(names)
    too_few = 1 < len(names) < shape.width and not is_comment(lines[index])
    if groups and too_few:
        raise BattenError(
            f"line {index + 1} names {len(names)} columns, but the rows have {shape.width} cells; "
            f"{shape.advice('name every column')}"
        )
    reorders = bool(groups) and list(groups[0]) != sorted(groups[0])
    one_word_each = shape.delimiter != BLANKS and not any(" " in name for name in names)
    if reorders or (too_few and one_word_each):
        note_role(lines, index, f"a title, since it does not have {shape.width} names")


def _are_names(cells: list[str]) -> bool:
    return numbers_the_columns(cells) or 2 * sum(map(is_number, cells)) < len(cells)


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
