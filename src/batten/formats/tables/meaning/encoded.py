"""Numbers that stand for something else: degrees in another form, and dates with no marks."""

import math
import re

import numpy as np

from batten.errors import warn
from batten.features.columns import Column, as_numbers
from batten.features.names import (
    geographic_axis,
    names_date,
    names_time,
    plain_name,
    without_far_hemisphere,
)
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import as_text
from batten.formats.tables.columns import find_column
from batten.formats.tables.table import Table

_IN_A_DEGREE = {
    "rad": math.pi / 180,
    "radians": math.pi / 180,
    "semicircles": 2**31 / 180,
    "e6": 1e6,
    "e7": 1e7,
}
_UNIT_IN_NAME = rf"(?i)(.{{1,80}}?)[ _(\[]{{0,3}}(?:deg)?({'|'.join(_IN_A_DEGREE)})[)\]]?"
_MOST_DEGREES = {"lon": 360, "lat": 90}
_DAY_DIGITS, _STAMP_DIGITS = 8, (12, 14)


def sign_by_name(table: Table, options: ReadOptions) -> Table:
    """Under `Longitude (°W)`, positive numbers are west."""
    for place in table.places("fi") if options.columns is None else ():
        if not (name := without_far_hemisphere(table.names[place])):
            continue
        if not np.any((degrees := as_numbers(table.columns[place])) < 0):
            warn(f"{table.cell_place(0, place)}: the sign is changed, as the name says")
            table = table.with_column(place, 0.0 - degrees).with_name(place, name)
    return table


@np.errstate(over="ignore")
def scale_by_name(table: Table, options: ReadOptions) -> Table:
    """`latitudeE7` and `lat (rad)` become degrees, under names without the unit."""
    if options.columns is not None:
        return table
    found = {}
    for place in table.places("fi"):
        name = table.names[place]
        # Längengrad ends in "rad", but is no longitude without it.
        parts = geographic_axis(name) and re.fullmatch(_UNIT_IN_NAME, name)
        if parts and (axis := geographic_axis(parts[1])):
            degrees = as_numbers(table.columns[place]) / _IN_A_DEGREE[parts[2].lower()]
            if not np.any(abs(degrees) > _MOST_DEGREES[axis]) and parts[1] not in table.names:
                found[axis] = place, parts[1], degrees
    if len(found) < 2:
        return table
    names = " and ".join(repr(table.names[place][:40]) for place, _, _ in found.values())
    warn(f"{names} are converted to degrees, from the unit that their names say")
    for place, name, degrees in found.values():
        table = table.with_column(place, degrees).with_name(place, name)
    return table


def add_minutes(table: Table, options: ReadOptions) -> Table:
    """Whole degrees in `lat_deg`, with `lat_min` and perhaps `lat_sec` right after."""
    for place in table.places("i"):
        if place in table.spent or not geographic_axis(table.names[place]):
            continue
        stem, parts = plain_name(table.names[place]), []
        for other, words in enumerate([("min", "minutes"), ("sec", "seconds")], place + 1):
            named = other in table.places("fi") and plain_name(table.names[other])
            if named not in [f"{stem} {word}" for word in words]:
                break
            parts.append(as_numbers(table.columns[other]) / 60 ** (other - place))
        if parts and not np.any((sum(parts) < 0) | (sum(parts) >= 1)):
            warn(f"{table.cell_place(0, place)}: the minutes beside these degrees are added")
            whole = as_numbers(table.columns[place])
            table = table.with_column(place, whole + np.copysign(sum(parts), whole))
            table = table.spending(*range(place + 1, place + 1 + len(parts)))
    return table


def read_run_together_dates(table: Table, options: ReadOptions) -> Table:
    """As a number, 20261224100100 is 41 after the second before it.

    A day alone, 20261224, is too like any other number unless the job goes by it.
    """
    for place in table.places("i"):
        first = str(table.columns[place][0])
        if len(first) not in (_DAY_DIGITS, *_STAMP_DIGITS) or not first.startswith(("19", "20")):
            continue
        time = None if options.time is None else find_column(table.names, options.time, "time")
        name = table.names[place]
        if len(first) == _DAY_DIGITS:
            wanted = names_date(name) and time in (place, place + 1)
        else:
            wanted = place == time or names_time(name) or names_date(name)
        cells = as_text(table.columns[place]) if wanted else []
        if (dates := _as_times([one and f"{one[:8]}T{one[8:]:0<6}" for one in cells])) is None:
            continue
        table = table.with_column(place, dates)
        if len(first) == _DAY_DIGITS and time == place + 1:
            table = _with_run_together_clock(table, place + 1)
    return table


def _with_run_together_clock(table: Table, place: int) -> Table:
    cells = [cell.zfill(6) for cell in as_text(table.columns[place])]
    clocks = _as_times([f"{cell[:2]}:{cell[2:4]}:{cell[4:]}" for cell in cells])
    if clocks is None or np.any(clocks > np.timedelta64(1, "D")):
        return table
    warn(f"{table.cell_place(0, place)}: read as hours, minutes and seconds run together")
    return table.with_column(place, clocks)


def _as_times(cells: list[str]) -> Column | None:
    from batten.formats.tables.meaning.date_text import readings  # It is slow to import.

    found = readings(cells, None, expected=True)
    return found[0].values if found else None
