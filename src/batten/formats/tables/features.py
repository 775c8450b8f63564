"""The features that a table holds."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.features.feature import Feature
from batten.features.names import distinct
from batten.formats.common.options import ReadOptions
from batten.formats.tables import checks, splitting
from batten.formats.tables.cells import as_text, is_number, is_text
from batten.formats.tables.columns import Roles, choose_columns
from batten.formats.tables.table import CURVE_COLUMN, CurveId, Table

_TUM_NAMES = ["timestamp", "x", "y", "z", "qx", "qy", "qz", "qw"]
_NUMBER_AND_MORE = re.compile(r"[+-]?\d[\d.,]*+(?: ?[µcmk]?m| [+-]?\d+\.\d+)")
_QUATERNION_SLACK = 0.01  # Logs print as few as three decimals.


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
        checks.note_row_counter(table, roles)
    lenient = options.lenient and roles.by is not None
    coordinate = checks.coordinate if lenient else checks.checked_coordinate
    points = np.column_stack([coordinate(table, place) for place in roles.coordinates])
    if roles.geographic and not lenient:
        checks.check_degrees(table, roles, points)
    if roles.by is not None:
        checks.check_ids(table, roles.by)
    checks.note_values_kept_as_text(table, roles)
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
            elif any(is_number(cell) or _NUMBER_AND_MORE.fullmatch(cell) for cell in cells):
                numeric.append(place)
    # Integers such as 007 are ids, unless the coordinates cannot do without them.
    return numeric if len(numeric) >= 2 else numeric + padded


def _split(table: Table, roles: Roles, points: Floats, split_gap: float | None) -> list[Feature]:
    order: Ints | slice = slice(None)
    ends = np.zeros(len(points) - 1, dtype=np.bool_)
    if roles.by is not None:
        order, ends = splitting.group_rows(table.columns[roles.by])
    points = points[order]
    steps = splitting.step_lengths(points, geographic=roles.geographic)
    if split_gap is None:
        checks.note_jumps(table, np.arange(len(points))[order], steps, ends)
    else:
        ends |= steps > split_gap
    bounds = [0, *(np.flatnonzero(ends) + 1).tolist(), len(points)]
    names = column_names(table.names, roles)
    carried = {
        names[place]: np.ascontiguousarray(column[order])
        for place, column in enumerate(table.columns)
        if place not in roles.coordinates and place != roles.by and not table.is_margin(place)
    }
    axes = tuple(table.names[place] for place in roles.coordinates)
    ids = None if roles.by is None else table.columns[roles.by][order]
    return [
        Feature(
            points[start:stop],
            name=name,
            columns={key: column[start:stop] for key, column in carried.items()},
            geographic=roles.geographic,
            axes=axes if all(axes) else (),
            time_column="" if roles.time is None else names[roles.time],
            source=None if ids is None else CurveId(name, ids[start : start + 1]),
        )
        for name, (start, stop) in zip(
            _curve_names(table, roles, order, bounds[:-1]), pairwise(bounds), strict=True
        )
    ]


def column_names(names: Sequence[str], roles: Roles) -> list[str]:
    """A name of its own for each column."""
    return distinct(
        name or ("time" if place == roles.time else f"column_{place + 1}")
        for place, name in enumerate(names)
    )


def _curve_names(table: Table, roles: Roles, order: Ints | slice, starts: list[int]) -> list[str]:
    if roles.by is not None:
        return distinct(as_text(table.columns[roles.by][order][starts]))
    return [str(number + 1) for number in range(len(starts))] if len(starts) > 1 else [""]
