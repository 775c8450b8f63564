"""Degrees as people write them: hemisphere letters, minutes and seconds."""

import re

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.columns import Column, as_numbers
from batten.features.names import coordinate_groups, geographic_axis, names_hemisphere
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import MISSING, text_column
from batten.formats.tables.table import Table

_DECIMAL = r"\d{1,5}(?:[.,]\d++)?"
_ANGLE = re.compile(
    rf"""([NSEW]?) \s? ([-+\u2212]?) ({_DECIMAL})
    (?: (?: \s?[°ºd:]\s? | \s ) (?: ({_DECIMAL})
        (?: (?: \s?['\u2019\u2032:]\s? | \s ) (?: ({_DECIMAL}) \s? (?:["\u201d\u2033]|'')? )? )?
    )? )? \s? ([NSEW]?)""",
    re.VERBOSE,
)
_MARKED = re.compile(
    r"^[NSEW]\s?\d+[.,°º ]|°\s?\d|\d[^NSEW]{0,4}[NSEW]$|\d\s?°$|^-?\d+[: ]\d\d?[: ]\d"
)
_LETTERS = {"lat": "NS", "lon": "EW"}


def marked_angle(cell: str) -> tuple[float, str] | None:
    """As `angle_of`, for a cell that can be nothing else."""
    return angle_of(cell) if _MARKED.search(cell) else None


def angle_of(cell: str) -> tuple[float, str] | None:
    """The degrees, with their sign; and the hemisphere's letter, if any.

    >>> angle_of("50°30'36\\"S"), angle_of("E 10 15.0"), angle_of("50°75'N")
    ((-50.51, 'S'), (10.25, 'E'), None)
    """
    if not (found := _ANGLE.fullmatch(cell)):
        return None
    before, sign, *numbers, after = found.groups("")
    whole, minutes, seconds = (float(one.replace(",", ".") or 0) for one in numbers)
    if (before and after) or max(minutes, seconds) >= 60 or (numbers[1] and whole % 1):
        return None
    negative = sign not in ("", "+") or before + after in ("S", "W")
    return (whole + (minutes + seconds / 60) / 60) * (-1 if negative else 1), before + after


def name_by_letters(table: Table, options: ReadOptions) -> Table:
    """With no names for coordinates, `50.1N` or `50.1,N` is a latitude, if E or W follows too."""
    if table.position or coordinate_groups(table.names):
        return table
    found = {}
    for place in table.places("UO")[::-1]:
        if (first := marked_angle(first_cell(table, place))) and first[1]:
            found["latitude" if first[1] in "NS" else "longitude"] = place
        elif place - 1 in table.places("fi") and (letter := first_cell(table, place)) in [*"NSEW"]:
            found["latitude" if letter in "NS" else "longitude"] = place - 1
    for name, place in found.items() if len(found) == 2 else ():
        table = table.with_name(place, name)
    return table


def read_angles(table: Table, options: ReadOptions) -> Table:
    """Longitudes and latitudes that are text."""
    for place in table.places("UO"):
        if (axis := geographic_axis(table.names[place])) and any(
            map(marked_angle, table.columns[place].tolist())
        ):
            table = table.with_column(place, _angles(table, place, axis))
    return table


def _angles(table: Table, place: int, axis: str) -> Floats:
    values = np.full(len(table.columns[place]), np.nan)
    for row, cell in enumerate(table.columns[place].tolist()):
        if (angle := angle_of(cell)) and angle[1] in _LETTERS[axis]:
            values[row] = angle[0]
        elif cell.lower() not in MISSING:
            title = "latitude" if axis == "lat" else "longitude"
            raise BattenError(f"{table.cell_place(row, place)}: {cell[:40]!r} is no {title}")
    return values


def apply_hemispheres(table: Table, options: ReadOptions) -> Table:
    """A column of N and S gives the latitudes their signs, and one of E and W the longitudes."""
    axes = {geographic_axis(table.names[place]): place for place in table.places("fiu")[::-1]}
    if not axes.keys() >= _LETTERS.keys():
        return table
    found = {axis: _letters_for(table, axes[axis], both) for axis, both in _LETTERS.items()}
    for axis, letters in found.items():
        if letters is None:
            continue
        # One such column alone may be the way that a bus goes.
        if None in found.values() and not names_hemisphere(table.names[letters]):
            continue
        values = as_numbers(table.columns[axes[axis]])
        negative = np.isin(_initials(table, letters), ["S", "W"])
        table = table.with_column(axes[axis], np.where(negative, -abs(values), values))
        table = table.spending(letters)
    return table if None in found.values() else _from_nmea(table, [axes["lat"], axes["lon"]])


def _letters_for(table: Table, place: int, letters: str) -> int | None:
    """The nearest column that holds only these hemispheres."""
    for other in sorted(table.places("UO"), key=lambda other: abs(other - place - 0.1)):
        named = names_hemisphere(table.names[other])
        if named or abs(other - place) == 1:
            cells = set(_initials(table, other).tolist()) - {""}
            if cells and cells <= set(letters):
                return other
            if "O" in cells and letters == "EW" and cells <= set("EWO"):
                raise BattenError(
                    f"{table.cell_place(0, other)}: O is east in some languages and west in "
                    "others; write E or W"
                )
    return None


def _initials(table: Table, place: int) -> Column:
    words = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
    cells = (cell.upper() for cell in table.columns[place].tolist())
    return text_column([words.get(cell, cell) for cell in cells])


def _from_nmea(table: Table, places: list[int]) -> Table:
    """A receiver runs degrees and minutes together: 5030.5 is 50 degrees and 30.5 minutes."""
    both = np.array([as_numbers(table.columns[place]) for place in places])
    known = abs(both[np.isfinite(both)])
    if not len(known) or np.median(known) <= 360 or np.any(known % 100 >= 60):
        return table
    warn(f"{table.cell_place(0, places[0])}: read as degrees and minutes run together, as in NMEA")
    with np.errstate(invalid="ignore"):
        for place, values in zip(places, both, strict=True):
            table = table.with_column(place, np.trunc(values / 100) + np.fmod(values, 100) / 60)
    return table


def first_cell(table: Table, place: int) -> str:
    """The first cell of a column of text that holds something."""
    cells = iter(table.columns[place])
    return next((str(cell) for cell in cells if cell.strip(", ").lower() not in MISSING), "")
