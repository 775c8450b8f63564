"""Tables with a geometry in each row: a point, or a whole shape."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming, warn
from batten.features.columns import Column
from batten.features.names import coordinate_groups, distinct
from batten.formats.common.leftovers import is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.well_known import MEMBER, WKT_START, Geometry, from_wkb, from_wkt
from batten.formats.tables.cells import MISSING, as_text, as_values
from batten.formats.tables.columns import find_column
from batten.formats.tables.meaning.degrees import first_cell
from batten.formats.tables.meaning.pairs import (
    looks_like_degrees,
    position_places,
    with_points,
)
from batten.formats.tables.table import Outline, Table
from batten.messages import option

NOTHING = Geometry("Point")

_ROWS_TO_JUDGE_BY = 20
_WGS84 = 4326
_HEX_WKB = re.compile(r"010[1-7]0000[028AaCcEe]0(?:[0-9a-fA-F]{2}){16,}+")
_GEOJSON = re.compile(r'\{.*"type"\s*:\s*"(?:Multi)?(?:Point|LineString|Polygon)"')
_NAMES = ("name", "Name", "NAME", "title")


def read_geometry(table: Table, options: ReadOptions) -> Table:
    """Shapes in text are the table's lines. Points in text yield to columns named as axes."""
    for place in position_places(table, options):
        cells = (cell for cell in table.columns[place][:_ROWS_TO_JUDGE_BY].tolist() if cell)
        first = next(filter(_is_geometry, [first_cell(table, place), *cells]), "")
        if not first:
            continue
        is_point = "POINT" in first.upper() or first.startswith("0101")
        if is_point and options.columns is None and coordinate_groups(table.names):
            continue
        shapes = list(_parsed(table, place))
        srid = max(shape.srid for shape in shapes)
        geographic = srid == _WGS84 or (not (srid or options.units) and _seem_degrees(shapes))
        crs = f"EPSG:{srid}" if srid not in (0, _WGS84) else ""
        return with_shapes(table.spending(place), shapes, options, geographic=geographic, crs=crs)
    return table


def _is_geometry(cell: str) -> bool:
    """WKT, GeoJSON, or WKB in hexadecimal as PostGIS prints it."""
    return bool(WKT_START.match(cell) or _HEX_WKB.fullmatch(cell) or _GEOJSON.match(cell))


def _parsed(table: Table, place: int) -> Iterator[Geometry]:
    for row, cell in enumerate(table.columns[place].tolist()):
        try:
            if _HEX_WKB.fullmatch(cell):
                yield from_wkb(bytes.fromhex(cell))
            elif _GEOJSON.match(cell):
                yield _from_geojson(cell)
            else:
                yield NOTHING if cell.lower() in MISSING else from_wkt(cell)
        except BattenError:
            with naming(table.cell_place(row, place)):
                raise


def _from_geojson(cell: str) -> Geometry:
    def shape(kind: str, nested: Any) -> Geometry:
        if kind in MEMBER:
            return Geometry(kind, parts=tuple(shape(MEMBER[kind], part) for part in nested))
        points = np.array([nested] if kind == "Point" else nested, float)[:, :3]
        return Geometry(kind, {2: "xy", 3: "xyz"}[points.shape[1]], points)

    try:
        geometry = json.loads(cell)
        return shape(geometry["type"], geometry["coordinates"])._replace(srid=_WGS84)
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise BattenError(f"{cell[:40]!r} is not a GeoJSON geometry") from None


def _seem_degrees(shapes: Sequence[Geometry]) -> bool:
    points = [leaf.coordinates[:, :2] for shape in shapes for leaf, _, _ in _leaves(shape)]
    if seems := bool(points) and looks_like_degrees(np.concatenate(points)):
        warn(
            "the geometry names no reference system, and was taken for longitude and latitude; "
            f"if it is planar, give its {option('units', ...)}"
        )
    return seems


def with_shapes(
    table: Table,
    shapes: Sequence[Geometry],
    options: ReadOptions,
    *,
    geographic: bool,
    crs: str,
    along: Mapping[str, Column] | None = None,
) -> Table:
    """A row for each vertex. `along` has columns with a value for each vertex of every shape."""
    leaves = [(row, *leaf) for row, shape in enumerate(shapes) for leaf in _leaves(shape)]
    if all(shape.kind == "Point" for shape in shapes):
        return _with_vertices(table, shapes, geographic, crs)
    sizes = np.array([len(leaf.coordinates) for _, leaf, _, _ in leaves], dtype=np.int64)
    kept = [at for at, (_, leaf, _, _) in enumerate(leaves) if is_line(leaf.coordinates)]
    _count_left_out([leaves[at][0] for at in kept], len(leaves), len(shapes))
    rows, lines, members, rings = zip(*(leaves[at] for at in kept), strict=True)
    kinds = [shapes[row].kind for row in rows]
    parts = np.repeat(np.arange(len(kept)), sizes[kept])
    vertices = np.flatnonzero(np.repeat(np.isin(np.arange(len(leaves)), kept), sizes))
    unfolded = Table(
        [],
        [],
        lambda vertex: table.place(rows[parts[vertex]]),
        parts=parts,
        outlines=outlines_of(table, rows, options, kinds, members),
        closed=np.array(rings)[parts],
        geometry=table.geometry,
    )
    unfolded = _with_vertices(unfolded, lines, geographic, crs)
    unfolded = unfolded.extended({name: one[vertices] for name, one in (along or {}).items()})
    # A ring ends on its first point, which a closed feature does not repeat.
    returns = [
        ring and np.array_equal(*one.coordinates[[0, -1], :2])
        for one, ring in zip(lines, rings, strict=True)
    ]
    return unfolded.take(np.delete(np.arange(len(parts)), np.cumsum(sizes[kept])[returns] - 1))


def outlines_of(
    table: Table,
    rows: Sequence[int],
    options: ReadOptions,
    kinds: Sequence[str],
    members: Sequence[int],
) -> list[Outline]:
    """For lines from these rows, the other cells as their properties, and one as their name."""
    places = [
        at for at in range(len(table.names)) if at not in table.spent and not table.is_margin(at)
    ]
    attributes = Table(
        distinct(table.names[at] or f"column_{at + 1}" for at in places),
        [table.columns[at] for at in places],
        traits={new: table.traits_at(at) for new, at in enumerate(places)},
    )
    values = {
        name: as_values(column, zone=attributes.traits_at(at).zone)
        for at, (name, column) in enumerate(zip(attributes.names, attributes.columns, strict=True))
    }
    wanted = options.by or next((name for name in _NAMES if name in table.names), None)
    titles = as_text(table.columns[find_column(table.names, wanted, "by")]) if wanted else None
    return [
        Outline(
            attributes,
            row,
            titles[row] if titles else "",
            {key: cells[row] for key, cells in values.items()},
            kind,
            member,
        )
        for row, kind, member in zip(rows, kinds, members, strict=True)
    ]


def vertex_count(shape: Geometry) -> int:
    return sum(len(leaf.coordinates) for leaf, _, _ in _leaves(shape))


def _leaves(shape: Geometry) -> Iterator[tuple[Geometry, int, bool]]:
    """Each point and line, the member of the shape that it is in, and whether it is a ring."""
    if len(shape.coordinates):
        yield shape, 0, False
    for member, part in enumerate(shape.parts):
        for leaf, _, ring in _leaves(part):
            yield (leaf, 0, True) if shape.kind == "Polygon" else (leaf, member, ring)


def _count_left_out(rows: list[int], leaves: int, shapes: int) -> None:
    if not rows:
        raise BattenError("the geometry holds no lines")
    counts = {"rows with no line": shapes - len(set(rows)), "lone points": leaves - len(rows)}
    if listed := ", ".join(f"{kind}: {count}" for kind, count in counts.items() if count):
        warn(f"some of the geometry is left out ({listed})")


def _with_vertices(table: Table, leaves: Sequence[Geometry], geographic: bool, crs: str) -> Table:
    """An empty point is a row of NaN. A missing z is 0 in space, and unknown on the ground."""
    axes = set("".join(leaf.axes for leaf in leaves))
    columns = {
        axis: np.concatenate(
            [_along(leaf, axis, np.nan if geographic or axis != "z" else 0.0) for leaf in leaves]
        )
        for axis in "xyzm"
        if axis in axes
    }
    measures = {"m": columns.pop("m")} if "m" in columns else {}
    points = np.column_stack(list(columns.values()))
    return with_points(table, points, geographic=geographic, crs=crs).extended(measures)


def _along(leaf: Geometry, axis: str, default: float) -> Floats:
    if not len(leaf.coordinates):
        return np.array([np.nan])
    if axis in leaf.axes:
        return leaf.coordinates[:, leaf.axes.index(axis)]
    return np.full(len(leaf.coordinates), default)
