"""What may be wrong with the cells of a table, and where."""

import re
from collections.abc import Sequence

import numpy as np

from batten.arrays import Bools, Floats
from batten.errors import BattenError, warn
from batten.features.columns import as_numbers
from batten.features.names import is_id, names_time
from batten.formats.tables import splitting
from batten.formats.tables.cells import as_text, blanks, is_number, is_text
from batten.formats.tables.columns import Roles
from batten.formats.tables.table import Table
from batten.messages import option

_ROWS_TO_JUDGE_BY = 100
_DRESSED_DECIMAL = r"[($€£]?[+-]?\d+[.,]\d+(?:[)%-]| ?°[CF]?| [^\W\d][\w/]{0,4})"


def note_row_counter(table: Table, roles: Roles) -> None:
    first = table.columns[roles.coordinates[0]]
    if len(roles.coordinates) != 3 or first.dtype.kind != "i" or len(first) < 4:
        return
    if first[0] in (0, 1) and np.all(np.diff(first) == 1):
        x, y, z = (place + 1 for place in roles.coordinates)
        warn(
            f"column {x} was read as x, but it may only count the rows; "
            f"{option('columns', f'{y},{z}')} leaves it out, and {x},{y},{z} keeps it"
        )


def note_values_kept_as_text(table: Table, roles: Roles) -> None:
    """Text is not interpolated, which matters where it was meant as measurements."""
    for place in table.places("UO"):
        if place in roles.coordinates or place == roles.by or is_id(table.names[place]):
            continue
        column = table.columns[place]
        cells = column[:_ROWS_TO_JUDGE_BY].tolist()
        if 2 * sum(_is_decimal(cell, table.notation.decimal) for cell in cells) > len(cells):
            words = (
                row for row, cell in enumerate(column) if table.notation.numbers([cell]) is None
            )
            if (row := next(words, None)) is not None:
                warn(
                    f"{table.cell_place(row, place)}: {str(column[row])[:40]!r} is not a number, "
                    "so the whole column is kept as text"
                )


def _is_decimal(cell: str, mark: str) -> bool:
    """Also with a unit, or with a sign as accountants write it."""
    return mark in cell and (is_number(cell) or bool(re.fullmatch(_DRESSED_DECIMAL, cell)))


def coordinate(table: Table, place: int) -> Floats:
    """NaN where a cell is not a number."""
    column = table.columns[place]
    if is_text(column):
        return np.array([table.notation.number(cell) for cell in column.tolist()], dtype=float)
    return as_numbers(column) if column.dtype.kind in "fiu" else np.full(len(column), np.nan)


def rows_with_no_fix(points: Floats, names: Sequence[str], roles: Roles) -> Bools:
    """The rows of a log in which the receiver or the tracker had no position.

    All their coordinates are missing; or on the ground they are (0, 0), far from all other points.
    """
    timed = roles.time is not None or any(map(names_time, names))
    if points.shape[1] < 2 or not (roles.geographic or timed):
        return np.zeros(len(points), dtype=np.bool_)
    lost: Bools = np.isnan(points[:, 0])
    lost[lost] = np.isnan(points[lost]).all(axis=1)
    if roles.geographic and timed and (zero := ~points.any(axis=1)).any():
        others = points[~zero & ~lost]
        if len(others) > 2 and 10 * np.ptp(others, axis=0).max() < abs(others[0]).max():
            lost |= zero
    return lost


def note_left_out(table: Table, rows: Bools, reason: str) -> None:
    """Count the rows that are dropped. If none would be left, it is an error."""
    if rows.all():
        raise BattenError(f"there are only rows {reason}")
    count, first = int(rows.sum()), table.place(int(rows.argmax()))
    if count > 1:
        warn(f"{count} rows {reason} are left out; the first is {first}")
    else:
        warn(f"1 row {reason} is left out: {first}")


def check_finite(table: Table, roles: Roles, points: Floats) -> None:
    if (finite := np.isfinite(points)).all():
        return
    axis, row = np.argwhere(~finite.T)[0].tolist()
    place = roles.coordinates[axis]
    (cell,) = as_text(table.columns[place][row : row + 1])
    fault = "is empty or NaN" if cell in ("", "nan") else f"{cell[:40]!r} is not a finite number"
    raise BattenError(
        f"{table.cell_place(row, place)}: the coordinate {fault}; "
        f"mend the row, or choose other columns with {option('columns', ...)}"
    )


def check_ids(table: Table, place: int) -> None:
    for row in np.flatnonzero(blanks(table.columns[place]))[:1].tolist():
        raise BattenError(
            f"{table.cell_place(row, place)}: the row has no id, so it belongs to no curve; "
            "give it one, or drop the row"
        )


def check_degrees(table: Table, roles: Roles, points: Floats) -> None:
    for axis, (title, limit) in enumerate([("longitude", 360), ("latitude", 90)]):
        if (outside := abs(points[:, axis]) > limit).any():
            row = int(outside.argmax())
            raise BattenError(
                f"{table.cell_place(row, roles.coordinates[axis])}: {points[row, axis]:g} is "
                f"no {title} in degrees; if the points are planar, name the columns x and y"
            )


def note_jumps(table: Table, steps: Floats, ends: Bools) -> None:
    jumps, usual = splitting.find_jumps(steps, ends)
    if len(jumps):
        gap = float(f"{steps[jumps].min() / 2:.2g}")
        others = f" (the first of {len(jumps)} such jumps)" if len(jumps) > 1 else ""
        warn(
            f"the points jump by {steps[jumps[0]]:.3g} at {table.place(int(jumps[0]) + 1)}"
            f"{others}, where the usual step is {usual:.3g}; if these are separate curves, "
            f"{option('split_gap', gap)} cuts there"
        )
