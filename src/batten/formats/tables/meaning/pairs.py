"""A whole position in one cell, such as `50.1,10.2`."""

import json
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
from batten.features.vocabulary import PLACE
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import MISSING
from batten.formats.tables.columns import asked_for
from batten.formats.tables.meaning.degrees import angle_of, first_cell
from batten.formats.tables.records import from_records
from batten.formats.tables.table import Position, Table

_NUMBER = r"([+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)°?"
_PAIR = re.compile(
    rf"(?:geo:|[(\[])?\s*{_NUMBER}(?:\s*[,;/]\s*|\s+){_NUMBER}(?:[,;\s]+{_NUMBER})?\s*[)\]]?"
)
_LETTERED_PAIR = re.compile(
    r"(\d[^NSEW]{0,30}[NSEW]|[NSEW][^NSEW]{1,30}?)[,;\s]*((?:[NSEW]|\d)[^;]{1,30})"
)
_LON_FIRST = re.compile(r"(lon|lng|long|longitude) ?(lat|latitude)")
_LAT_FIRST = re.compile(r"lat(itude)? ?(lon|lng)")
_ON_EARTH = re.compile(r"lat ?(lon|lng)|latitude longitude|\b(gps|gnss|geo\w*)\b")
_PLACE = re.compile(rf"\b(po[sz][iy][tczs]\w+|[ck]oord\w*|x y|{'|'.join(PLACE)})\b")
_ROWS_TO_JUDGE_BY = 5
_ORDERS = {"latlon": "latitude and longitude", "lonlat": "longitude and latitude", "xy": "x and y"}


def _is_pair(cell: str) -> bool:
    """Whether it is one whatever its column is called, as 1,5 and 1.5/2 are not."""
    decimals = cell.count(".") + ("," in cell) > 1 and "/" not in cell
    return (decimals and bool(_PAIR.fullmatch(cell))) or bool(_lettered(cell))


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


def unfold_objects(table: Table, options: ReadOptions) -> Table:
    """Cells of JSON, such as `{"x": 1, "y": 2}`, become columns if only they name coordinates."""
    if table.position or options.columns is not None or coordinate_groups(table.names):
        return table
    for place in table.places("UO"):
        if not first_cell(table, place).startswith("{"):
            continue
        name, cells = table.names[place], table.columns[place].tolist()
        try:
            members = from_records([{name: json.loads(cell or "null")} for cell in cells])
        except (ValueError, RecursionError):
            continue
        if coordinate_groups(members.names):
            columns = dict(zip(members.names, members.columns, strict=True))
            return table.spending(place).extended(columns)
    return table


def split_position(table: Table, options: ReadOptions) -> Table:
    """A cell such as `50.1,10.2`, in a table that has no columns named as coordinates."""
    if options.columns is None and coordinate_groups(table.names):
        return table
    for place in position_places(table, options):
        name, first = plain_name(table.names[place]), first_cell(table, place)
        named = (
            options.columns
            or _PLACE.search(name)
            or _ON_EARTH.search(name)
            or _LON_FIRST.search(name)
        )
        others = table.columns[place][:_ROWS_TO_JUDGE_BY].tolist()
        if _is_pair(first) or (_PAIR.fullmatch(first) and (named or any(map(_is_pair, others)))):
            points = _pairs(table, place)
            order = _order(table, place, points, options)
            if order == "latlon":
                points[:, :2] = points[:, 1::-1]
            return with_points(table.spending(place), points, geographic=order != "xy")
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


def _order(table: Table, place: int, points: Floats, options: ReadOptions) -> str:
    """What the two numbers are: "latlon", "lonlat" or "xy". A guess is noted."""
    name, first = plain_name(table.names[place]), first_cell(table, place)
    if _lettered(first) or _LON_FIRST.search(name):
        return "lonlat"
    if _LAT_FIRST.search(name):
        return "latlon"
    if options.units or re.search(r"\bxy?z?\b", name) or np.any(abs(points[:, :2]) > 180):
        return "xy"
    on_earth = _ON_EARTH.search(name) or elevation_name(table.names) not in ("", "z")
    if np.any(abs(points[:, 0]) > 90):
        order = "lonlat" if on_earth or looks_like_degrees(points[:, :2]) else "xy"
    else:
        order = "latlon" if on_earth or looks_like_degrees(points[:, 1::-1]) else "xy"
    # A bare pair has its latitude first by custom. GeoJSON's brackets and KML's triples do not.
    if order != "latlon" or first.startswith("[") or points.shape[1] > 2:
        warn(
            f"{table.cell_place(0, place)}: {first!r} was read as {_ORDERS[order]}; "
            "a column named latlon, lonlat or xy settles it"
        )
    return order


def with_points(table: Table, points: Floats, *, geographic: bool, crs: str = "") -> Table:
    """The table with these as its coordinates. On the ground, a third is the elevation."""
    names = ("longitude", "latitude", "elevation") if geographic else "xyz"
    count = 2 if geographic else points.shape[1]
    places = tuple(range(len(table.names), len(table.names) + count))
    table = table.extended(dict(zip(names, points.T, strict=False)))
    return replace(table, position=Position(places, geographic, crs))
