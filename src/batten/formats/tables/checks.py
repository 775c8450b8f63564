"""What may be wrong with the cells of a table, and where."""

import re

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError, warn
from batten.formats.tables import splitting
from batten.formats.tables.cells import is_number, is_text
from batten.formats.tables.columns import Roles
from batten.formats.tables.table import Table
from batten.messages import option

_ROWS_TO_JUDGE_BY = 100
_DRESSED_DECIMAL = re.compile(r"[($€£]?[+-]?\d+[.,]\d+(?:[)%-]| ?°[CF]?| [^\W\d][\w/]{0,4})")
_CLOCK_TIME = re.compile(r"(?:.{6,20}[ T])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M|Z)?")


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
    """Text is not interpolated, which matters where it was meant as measurements or as times."""
    for place, column in enumerate(table.columns):
        if not is_text(column) or place in roles.coordinates or place == roles.by:
            continue
        cells = column[:_ROWS_TO_JUDGE_BY].tolist()
        if place != roles.time and all(map(_CLOCK_TIME.fullmatch, cells)):
            warn(
                f"{table.cell_place(0, place)}: {cells[0]!r} is kept as text; to be read as "
                "times, the whole column must be written as 2024-05-01T12:00:00"
            )
        elif 2 * sum(_is_decimal(cell, table.notation.decimal) for cell in cells) > len(cells):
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
    return mark in cell and (is_number(cell) or bool(_DRESSED_DECIMAL.fullmatch(cell)))


def coordinate(table: Table, place: int) -> Floats:
    """NaN where a cell is not a number."""
    column = table.columns[place]
    if is_text(column):
        values = np.array([table.notation.number(cell) for cell in column.tolist()], dtype=float)
    elif column.dtype.kind in "fiu":
        values = column.astype(np.float64, copy=False)
    else:
        values = np.full(len(column), np.nan)
    return values


def checked_coordinate(table: Table, place: int) -> Floats:
    values = coordinate(table, place)
    if not (finite := np.isfinite(values)).all():
        row = int(finite.argmin())
        cell = str(table.columns[place][row])
        fault = (
            "is empty or NaN" if cell in ("", "nan") else f"{cell[:40]!r} is not a finite number"
        )
        raise BattenError(
            f"{table.cell_place(row, place)}: the coordinate {fault}; "
            f"mend the row, or choose other columns with {option('columns', ...)}"
        )
    return values


def check_ids(table: Table, place: int) -> None:
    ids = table.columns[place]
    for row in np.flatnonzero(ids == "" if is_text(ids) else ids != ids)[:1].tolist():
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


def note_jumps(table: Table, rows: Ints, steps: Floats, ends: Bools) -> None:
    jumps, usual = splitting.find_jumps(steps, ends)
    if len(jumps):
        gap = float(f"{steps[jumps].min() / 2:.2g}")
        others = f" (the first of {len(jumps)} such jumps)" if len(jumps) > 1 else ""
        warn(
            f"the points jump by {steps[jumps[0]]:.3g} at {table.place(int(rows[jumps[0] + 1]))}"
            f"{others}, where the usual step is {usual:.3g}; if these are separate curves, "
            f"{option('split_gap', gap)} cuts there"
        )
