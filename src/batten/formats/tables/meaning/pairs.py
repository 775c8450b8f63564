"""A whole position in one cell, such as `50.1,10.2`."""

import re
from dataclasses import replace

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.names import (
    coordinate_groups,
    elevation_name,
    plain_name,
)
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import MISSING
from batten.formats.tables.columns import asked_for
from batten.formats.tables.meaning.degrees import angle_of, first_cell
from batten.formats.tables.table import Position, Table

_NUMBER = r"[+-]?\d++(?:\.\d++)?(?:[eE][+-]?\d++)?"
_PAIR = re.compile(
    rf"[(\[]?\s*({_NUMBER})(?:\s*[,;]\s*|\s+)({_NUMBER})(?:[,;\s]+({_NUMBER}))?\s*[)\]]?"
)
_LETTERED_PAIR = re.compile(
    r"(\d[^NSEW]{0,30}[NSEW]|[NSEW][^NSEW]{1,30}?)[,;\s]*((?:[NSEW]|\d)[^;]{1,30})"
)
_LON_FIRST = re.compile(r"(lon|lng|long|longitude) ?(lat|latitude)")
_ON_EARTH = re.compile(r"lat ?(lon|lng)|latitude longitude|\b(gps|gnss|geo\w*)\b")
_PLACE = re.compile(r"\b(pos|posi[tcz]\w+|loc|location|coord\w*|koord\w*|point|xyz?|x y)\b")


def _is_pair(cell: str) -> bool:
    return ("." in cell and "," in cell and bool(_PAIR.fullmatch(cell))) or bool(_lettered(cell))


def _lettered(cell: str) -> tuple[float, float] | None:
    """The longitude and latitude in a cell such as `50.1N 10.2W`."""
    halves = _LETTERED_PAIR.fullmatch(cell)
    angles = filter(None, map(angle_of, halves.groups())) if halves else ()
    found = {letter in "NS": value for value, letter in angles if letter}
    return (found[False], found[True]) if len(found) == 2 else None


def looks_like_degrees(points: Floats) -> bool:
    """Whether longitudes and latitudes would make short steps, in a small patch away from zero."""
    known = points[np.isfinite(points).all(axis=1)]
    if len(known) < 2 or np.any(abs(known) > [180, 90]):
        return False
    step = np.median(abs(np.diff(known, axis=0)).max(axis=1))
    return bool(step < 0.05 and 2 * np.ptp(known, axis=0).max() + 1 < abs(known).max())


def position_places(table: Table, options: ReadOptions) -> list[int]:
    """The columns of text that may hold whole positions: the one asked for, or else all."""
    if table.position:
        return []
    if options.columns is None:
        return table.places("UO")
    wanted = asked_for(table.names, options.columns)
    return [place for place in table.places("UO") if (place,) == wanted]


def split_position(table: Table, options: ReadOptions) -> Table:
    """A cell such as `50.1,10.2`, in a table that has no columns named as coordinates."""
    if options.columns is None and coordinate_groups(table.names):
        return table
    for place in position_places(table, options):
        name, first = table.names[place].lower().replace("_", " "), first_cell(table, place)
        named = _PLACE.search(name) or _ON_EARTH.search(name) or _LON_FIRST.search(plain_name(name))
        if _lettered(first) or (
            _PAIR.fullmatch(first) and (named or options.columns or _is_pair(first))
        ):
            points = _pairs(table, place)
            geographic = _is_on_earth(table, place, points, options)
            lon_first = _lettered(first) or _LON_FIRST.search(plain_name(name))
            if geographic and not lon_first:
                points[:, :2] = points[:, 1::-1]
            return with_points(table.spending(place), points, geographic=geographic)
    return table


def _pairs(table: Table, place: int) -> Floats:
    rows: list[list[float]] = []
    for row, cell in enumerate(table.columns[place].tolist()):
        found = _PAIR.fullmatch(cell)
        rows.append(
            [float(one) for one in found.groups() if one] if found else [*(_lettered(cell) or ())]
        )
        if not rows[-1] and cell.strip(", ").lower() not in MISSING:
            raise BattenError(f"{table.cell_place(row, place)}: {cell[:40]!r} is not a position")
    width = max(map(len, rows))
    return np.array([row + [np.nan] * (width - len(row)) for row in rows])


def _is_on_earth(table: Table, place: int, points: Floats, options: ReadOptions) -> bool:
    name, first = plain_name(table.names[place]), first_cell(table, place)
    if _lettered(first) or _LON_FIRST.search(name) or _ON_EARTH.search(name):
        return True
    if options.units or np.any(abs(points[:, :2]) > [90, 180]) or re.search(r"\bxy?z?\b", name):
        return False
    if looks_like_degrees(points[:, 1::-1]) or elevation_name(table.names) not in ("", "z"):
        return True
    warn(
        f"{table.cell_place(0, place)}: {first!r} was read as x and y; "
        "if it is latitude and longitude, name the column latlon"
    )
    return False


def with_points(table: Table, points: Floats, *, geographic: bool, crs: str = "") -> Table:
    """The table with these as its coordinates. On the ground, a third is the elevation."""
    names = ("longitude", "latitude", "elevation") if geographic else "xyz"
    count = 2 if geographic else points.shape[1]
    places = tuple(range(len(table.names), len(table.names) + count))
    table = table.extended(dict(zip(names, points.T, strict=False)))
    return replace(table, position=Position(places, geographic, crs))
