"""A table of typed columns, and the features that it holds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.formats.feature import Feature
from batten.formats.notes import warn
from batten.formats.options import ReadOptions, spelled
from batten.formats.tables import splitting
from batten.formats.tables.cells import POINT, Column, Notation, as_text, is_number, is_text
from batten.formats.tables.columns import Roles, choose_columns
from batten.formats.tables.names import distinct

CURVE_COLUMN = "curve"
"""A last column of this name says which curve each row belongs to."""

MAX_CELLS = 200_000_000
"""The most cells that a packed file may unfold into."""

_TUM_NAMES = ["timestamp", "x", "y", "z", "qx", "qy", "qz", "qw"]
_QUATERNION_SLACK = 0.01  # Logs print as few as three decimals.
_MOST_COLUMNS = 10_000


def row_number(row: int) -> str:
    return f"row {row + 1}"


@dataclass(frozen=True)
class Table:
    """Columns of one length.

    Attributes:
        names: One for each column; empty where it has none.
        columns: Floats, integers, times or text.
        place: Says where a row, counted from 0, is in the file.
        notation: How numbers are spelled in the columns that are still text.
    """

    names: list[str]
    columns: list[Column]
    place: Callable[[int], str] = row_number
    notation: Notation = POINT

    def is_margin(self, place: int) -> bool:
        """Whether a column has no name and no text, as a trailing delimiter leaves it."""
        column = self.columns[place]
        return not self.names[place] and is_text(column) and not any(column)


def check_width(width: int) -> None:
    """Refuse a table too wide to be one point a row, before any work is done for each column."""
    if width > _MOST_COLUMNS:
        raise BattenError(
            f"the table has {width} columns, and the limit is {_MOST_COLUMNS}; "
            "each point must be a row, so it may need transposing"
        )


def stacked(table: Table, sizes: list[int]) -> Table:
    """A table whose rows are those of several curves, one after another."""
    numbers = np.repeat(np.arange(1, len(sizes) + 1), sizes)

    def place(row: int) -> str:
        return f"curve {numbers[row]}, {row_number(row - sum(sizes[: numbers[row] - 1]))}"

    return Table([*table.names, CURVE_COLUMN], [*table.columns, numbers], place)


def to_features(table: Table, options: ReadOptions) -> list[Feature]:
    """Choose the coordinates, check them, and split the rows into curves."""
    if not table.columns or not len(table.columns[0]):
        raise BattenError("the table has no rows")
    if _is_tum_log(table):
        table = replace(table, names=_TUM_NAMES)
    if options.by is None and _ends_with_curves(table):
        options = replace(options, by=len(table.names))
    roles = choose_columns(table.names, options, _numeric_places(table))
    if options.columns is None and not any(table.names):
        _note_row_counter(table, roles)
    points = np.column_stack([_coordinate(table, place) for place in roles.coordinates])
    if roles.geographic:
        _check_degrees(table, roles, points)
    return _split(table, roles, points, options.split_gap)


def _is_tum_log(table: Table) -> bool:
    """Eight unnamed numbers a row: a time that never falls, a place and a unit quaternion."""
    columns = table.columns
    if any(table.names) or len(columns) != 8 or any(one.dtype.kind not in "fi" for one in columns):
        return False
    with np.errstate(over="ignore"):
        norms = np.linalg.norm(columns[4:], axis=0)
    in_order = columns[0][1:] >= columns[0][:-1]
    return bool(np.all(abs(norms - 1) < _QUATERNION_SLACK) and in_order.all())


def _ends_with_curves(table: Table) -> bool:
    if table.names[-1] != CURVE_COLUMN:
        return False
    # Decimals that change from row to row are a measurement, such as curvature.
    last = table.columns[-1]
    return last.dtype.kind != "f" or 2 * int(np.sum(last[1:] != last[:-1])) < len(last)


def _numeric_places(table: Table) -> list[int]:
    """A column with a typing error in it counts, so that the error is reported."""
    numeric, padded = [], []
    for place, column in enumerate(table.columns):
        if column.dtype.kind in "fiu":
            numeric.append(place)
        elif is_text(column):
            cells = set(column.tolist())
            if all(cell.isdigit() for cell in cells):
                padded.append(place)
            elif any(map(is_number, cells)):
                numeric.append(place)
    # Integers such as 007 are ids, unless the coordinates cannot do without them.
    return numeric if len(numeric) >= 2 else numeric + padded


def _note_row_counter(table: Table, roles: Roles) -> None:
    first = table.columns[roles.coordinates[0]]
    if len(roles.coordinates) != 3 or first.dtype.kind != "i" or len(first) < 4:
        return
    if first[0] in (0, 1) and np.all(np.diff(first) == 1):
        x, y, z = (place + 1 for place in roles.coordinates)
        warn(
            f"column {x} was read as x, but it may only count the rows; "
            f"{spelled('columns', f'{y},{z}')} leaves it out, and {x},{y},{z} keeps it"
        )


def _coordinate(table: Table, place: int) -> Floats:
    column = table.columns[place]
    if is_text(column):
        values = np.array([table.notation.number(cell) for cell in column.tolist()], dtype=float)
    elif column.dtype.kind in "fiu":
        values = column.astype(np.float64, copy=False)
    else:
        values = np.full(len(column), np.nan)
    if not (finite := np.isfinite(values)).all():
        row = int(finite.argmin())
        cell = str(column[row])
        fault = (
            "is empty or NaN" if cell in ("", "nan") else f"{cell[:40]!r} is not a finite number"
        )
        raise BattenError(
            f"{_cell_place(table, row, place)}: the coordinate {fault}; "
            f"mend the row, or choose other columns with {spelled('columns')}"
        )
    return values


def _check_degrees(table: Table, roles: Roles, points: Floats) -> None:
    for axis, (title, limit) in enumerate([("longitude", 360), ("latitude", 90)]):
        if (outside := abs(points[:, axis]) > limit).any():
            row = int(outside.argmax())
            raise BattenError(
                f"{_cell_place(table, row, roles.coordinates[axis])}: {points[row, axis]:g} is "
                f"no {title} in degrees; if the points are planar, name the columns x and y"
            )


def _cell_place(table: Table, row: int, place: int) -> str:
    name = f" ({table.names[place][:40]!r})" if table.names[place] else ""
    return f"{table.place(row)}, column {place + 1}{name}"


def _split(table: Table, roles: Roles, points: Floats, split_gap: float | None) -> list[Feature]:
    order: Ints | slice = slice(None)
    ends = np.zeros(len(points) - 1, dtype=np.bool_)
    if roles.by is not None:
        order, ends = splitting.group_rows(table.columns[roles.by])
    points = points[order]
    steps = splitting.step_lengths(points, geographic=roles.geographic)
    if split_gap is None:
        _note_jumps(table, np.arange(len(points))[order], steps, ends)
    else:
        splitting.check_gap(split_gap)
        ends |= steps > split_gap
    bounds = [0, *(np.flatnonzero(ends) + 1).tolist(), len(points)]
    names = _column_names(table, roles)
    carried = {
        names[place]: np.ascontiguousarray(column[order])
        for place, column in enumerate(table.columns)
        if place not in roles.coordinates and place != roles.by and not table.is_margin(place)
    }
    axes = tuple(table.names[place] for place in roles.coordinates)
    return [
        Feature(
            points[start:stop],
            name=name,
            columns={key: column[start:stop] for key, column in carried.items()},
            geographic=roles.geographic,
            axes=axes if all(axes) else (),
            time_column="" if roles.time is None else names[roles.time],
        )
        for name, (start, stop) in zip(
            _curve_names(table, roles, order, bounds[:-1]), pairwise(bounds), strict=True
        )
    ]


def _column_names(table: Table, roles: Roles) -> list[str]:
    return distinct(
        name or ("time" if place == roles.time else f"column_{place + 1}")
        for place, name in enumerate(table.names)
    )


def _curve_names(table: Table, roles: Roles, order: Ints | slice, starts: list[int]) -> list[str]:
    if roles.by is not None:
        return distinct(as_text(table.columns[roles.by][order][starts]))
    return [str(number + 1) for number in range(len(starts))] if len(starts) > 1 else [""]


def _note_jumps(table: Table, rows: Ints, steps: Floats, ends: Bools) -> None:
    jumps, usual = splitting.find_jumps(steps, ends)
    if len(jumps):
        gap = float(f"{steps[jumps].min() / 2:.2g}")
        others = f" (the first of {len(jumps)} such jumps)" if len(jumps) > 1 else ""
        warn(
            f"the points jump by {steps[jumps[0]]:.3g} at {table.place(int(rows[jumps[0] + 1]))}"
            f"{others}, where the usual step is {usual:.3g}; if these are separate curves, "
            f"{spelled('split_gap', gap)} cuts there"
        )
