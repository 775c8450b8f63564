"""The features that a table holds: one pipeline for every table format."""

import re
from dataclasses import replace

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.features.names import length_unit, may_be_a_size, names_coordinates
from batten.formats.common.options import ReadOptions
from batten.formats.tables import checks
from batten.formats.tables.cells import MISSING, as_text, is_number
from batten.formats.tables.columns import Roles, choose_columns, column_names, find_column
from batten.formats.tables.lines import to_lines
from batten.formats.tables.meaning import conventions
from batten.formats.tables.table import Table

__all__ = ["column_names", "prepared", "to_features"]

_NUMBER_AND_MORE = r"[+-]?\d[\d.,]*+(?: ?[µcmk]?m| [+-]?\d+\.\d+)"


def to_features(table: Table, options: ReadOptions) -> list[Feature]:
    """Find what the cells mean, choose the coordinates, check them, and part the curves."""
    table = prepared(table, options)
    roles = _roles(table, options)
    points = np.column_stack([checks.coordinate(table, place) for place in roles.coordinates])
    roles = _planar_if_sizes(table, roles, points)
    table, points = _without_lost_fixes(table, roles, points)
    if not (options.lenient and roles.by is not None):
        checks.check_finite(table, roles, points)
        if roles.geographic:
            checks.check_degrees(table, roles, points)
    if roles.by is not None:
        checks.check_ids(table, roles.by)
    checks.note_values_kept_as_text(table, roles)
    lines = to_lines(table, roles, points, options.split_gap)
    named = {length_unit(table.names[place]) for place in roles.coordinates}
    if options.units and len(named) == 1 and (unit := named.pop()) not in ("", options.units):
        # They will be converted, and their names would then be untrue.
        return [replace(line, unit=unit, axes=()) for line in lines]
    return lines


def prepared(table: Table, options: ReadOptions) -> Table:
    """The table after the steps that need no coordinates to be chosen.

    Each takes a table and the options, and gives the table back, changed if it applies.
    """
    if not table.columns or not len(table.columns[0]):
        raise BattenError("the table has no rows")
    for step in conventions.STEPS:
        table = step(table, options)
    if table.places("UOMm"):
        from batten.formats.tables.meaning import steps  # Most small files need not wait for it.

        for step in steps.STEPS:
            table = step(table, options)
    return table


def _roles(table: Table, options: ReadOptions) -> Roles:
    """What the user says comes first, then what the file says, then the names."""
    if table.outlines:  # The ids are names of whole shapes.
        options = replace(options, by=None)
    if options.by is None and table.by is not None:
        options = replace(options, by=table.by + 1)
    if table.position:
        time, by = (
            None if wanted is None else find_column(table.names, wanted, argument)
            for argument, wanted in [("time", options.time), ("by", options.by)]
        )
        return Roles(table.position.places, table.position.geographic, time, by)
    plain = options.columns is not None or _names_coordinates(table, options)
    numeric = None if plain else _numeric_places(table)
    roles = choose_columns(table.names, options, numeric, quiet=table.doubtful_names)
    if options.columns is None and not any(table.names):
        checks.note_row_counter(table, roles)
    return roles


def _names_coordinates(table: Table, options: ReadOptions) -> bool:
    time = None if options.time is None else find_column(table.names, options.time, "time")
    return names_coordinates([name for place, name in enumerate(table.names) if place != time])


def _numeric_places(table: Table) -> list[int]:
    """A column with a typing error in it counts, so that the error is reported."""
    numeric, padded = table.places("fiu"), []
    for place in table.places("UO"):
        cells = set(table.columns[place].tolist())
        if all(cell.isdigit() for cell in cells):
            padded.append(place)
        elif any(is_number(cell) or re.fullmatch(_NUMBER_AND_MORE, cell) for cell in cells):
            numeric.append(place)
    # Integers such as 007 are ids, unless the coordinates cannot do without them.
    return numeric if len(numeric) >= 2 else numeric + padded


def _planar_if_sizes(table: Table, roles: Roles, points: Floats) -> Roles:
    """Länge and Breite are a length and a breadth, where they cannot be degrees."""
    names = [table.names[place] for place in roles.coordinates]
    if not (
        roles.geographic and all(map(may_be_a_size, names)) and np.any(abs(points) > [360, 90])
    ):
        return roles
    warn(f"{names[0]!r} and {names[1]!r} cannot be degrees, so they were taken for x and y")
    return replace(roles, geographic=False)


def _without_lost_fixes(table: Table, roles: Roles, points: Floats) -> tuple[Table, Floats]:
    """A cell that cannot be read is no lost fix: it stays, to be reported."""
    lost = checks.rows_with_no_fix(points, table.names, roles)
    if table.position:
        lost |= np.isnan(points).all(axis=1)
    for place in set(roles.coordinates).difference(table.places("fiu")):
        lost[lost] = [cell.lower() in MISSING for cell in as_text(table.columns[place][lost])]
    if not lost.any():
        return table, points
    checks.note_left_out(table, lost, "with no position")
    return table.take(np.flatnonzero(~lost)), points[~lost]
