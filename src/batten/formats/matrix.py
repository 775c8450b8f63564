"""A table taken as a matrix of numbers, perhaps with axes along its top and down its side."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.names import names_coordinates
from batten.formats.tables.cells import is_text
from batten.formats.tables.checks import coordinate
from batten.formats.tables.table import Table

_NUMBER = re.compile(r"(?:(?<![^\W\d])-)?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_BLANKS = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "nan", "n/a", "na")

_BREAK = 4.0
"""An edge is an axis if it breaks from the rows beside it by this many times their own bending."""


class Matrix(NamedTuple):
    """The cells, with NaN for an empty one, and the axes that the table has.

    `corner` and `heading` are the words over its first column and its last. `place` says where a
    cell is in the file.
    """

    values: Floats
    across: Floats | None
    down: Floats | None
    corner: str
    heading: str
    place: Callable[[int, int], str]


def as_matrix(table: Table, *, sure: bool, labelled: bool) -> Matrix | None:
    """Unless the caller is `sure`, None for what may be a list of points.

    If it is `labelled`, the first row and column are known to be axes.
    """
    places = [place for place in range(len(table.columns)) if not table.is_margin(place)]
    names = [table.names[place] for place in places]
    numbers = np.array([_number_in(name) for name in names])
    headed = any(names[1:])
    if len(places) < 2 or not len(table.columns[0]) or (headed and not _is_axis(numbers[1:])):
        return _refuse(sure, "it needs 2 or more columns, and in any header, numbers in order")
    cells = np.column_stack([np.ma.filled(coordinate(table, place), np.nan) for place in places])
    cornered = not _is_axis(numbers) if headed else bool(np.isnan(cells[0, 0]))
    listing = len(places) < 4 - cornered or names_coordinates(names) or table.parts is not None
    if listing and not sure:
        return None
    first = table.columns[places[0]]
    if cornered and is_text(first):  # Labels, such as "St 2.5".
        cells[:, 0] = [_number_in(cell) for cell in first.tolist()]

    top = not headed and (cornered or labelled or _stands_apart(cells))
    side = cornered or labelled or (not headed and _stands_apart(cells.T))
    side = side and (not headed or labelled or not names[0] or _is_axis(cells[:, 0]))
    across = numbers[int(side) :] if headed else cells[0, int(side) :] if top else None
    down = cells[int(top) :, 0] if side else None
    if not all(axis is None or _is_axis(axis) for axis in (across, down)):
        return _refuse(sure, "the numbers of its header and its first column must rise or fall")
    values = cells[int(top) :, int(side) :]
    if min(values.shape) < 2:
        return _refuse(sure, "it needs at least 2 rows and 2 columns of values")

    def place(row: int, column: int) -> str:
        return table.cell_place(row + top, places[column + side])

    for row, column in np.argwhere(~np.isfinite(values)):
        cell = table.columns[places[column + side]][row + top]
        if cell is not np.ma.masked and str(cell).strip().lower() not in _BLANKS:
            raise BattenError(f"{place(row, column)}: {str(cell)[:40]!r} is not a finite number")
    corner = names[0] if headed else str(first[0]) if is_text(first) else ""
    return Matrix(values, across, down, corner, names[-1], place)


def _refuse(sure: bool, need: str) -> Matrix | None:
    if sure:
        raise BattenError(f"this is no grid: {need}")
    return None


def _number_in(label: str) -> float:
    found = _NUMBER.search(label.replace("\N{MINUS SIGN}", "-"))
    return float(found[0].replace(",", ".")) if found else np.nan


def _is_axis(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.isfinite(values).all() and ((steps > 0.0).all() or (steps < 0.0).all()))


def _stands_apart(cells: Floats) -> bool:
    """Whether the first row is an axis, and not just heights that happen to rise."""
    if len(cells) < 4 or not _is_axis(cells[0, 1:]):
        return False
    bends = np.nan_to_num(np.abs(np.diff(cells[:8, 1:], 2, axis=0))).mean(axis=1)
    return bool(bends[0] > _BREAK * np.median(bends[1:]) + 1e-6 * np.abs(cells[0, 1:]).max())
