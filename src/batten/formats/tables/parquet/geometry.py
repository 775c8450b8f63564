"""GeoParquet: a Parquet file whose metadata names a column of geometry."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from batten.errors import BattenError, naming
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.features.names import distinct
from batten.formats.common.known_columns import elevation_column
from batten.formats.common.options import ReadOptions
from batten.formats.common.parts import Part, parts_of
from batten.formats.common.well_known import KINDS, MEMBER, Geometry, from_wkb, to_wkb
from batten.formats.tables import gathering
from batten.formats.tables.meaning.geometry import NOTHING, vertex_count, with_shapes
from batten.formats.tables.parquet.arrow import (
    as_array,
    as_column,
    from_arrow,
    is_list,
    to_arrow,
    traits_of,
)
from batten.formats.tables.table import Table, row_number

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    import pyarrow.compute as pc

_KEY = b"geo"
_ENCODINGS = {kind.lower(): kind for kind in KINDS[:-1]}


def has_geometry(schema: Any) -> bool:
    return _KEY in (schema.metadata or {})


def from_geoparquet(arrow: Any, options: ReadOptions) -> Table:
    """Its primary geometry as the points. A list with a value for each vertex is a column."""
    try:
        metadata = json.loads(arrow.schema.metadata[_KEY])
        name = metadata["primary_column"]
        about, cells = metadata["columns"][name], arrow[name].to_pylist()
        geographic, crs = _read_crs(about.get("crs", "OGC:CRS84"))
        boxes = {path[0] for path in about.get("covering", {}).get("bbox", {}).values()}
        shapes = list(_shapes(cells, about["encoding"].lower()))
    except BattenError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise BattenError("the file's GeoParquet metadata does not describe its geometry") from None
    counts = [vertex_count(shape) for shape in shapes]
    along = {
        key: pc.list_flatten(values)
        for key, values in zip(arrow.column_names, arrow.columns, strict=True)
        if key != name and _runs_along(values, counts)
    }
    skipped = {name, *boxes, *along}
    others = from_arrow(
        arrow.select([at for at, key in enumerate(arrow.column_names) if key not in skipped])
    )
    columns = {key: as_column(values) for key, values in along.items()}
    table = with_shapes(
        replace(others, geometry=name),
        shapes,
        options,
        geographic=geographic,
        crs=crs,
        along=columns,
    )
    first = len(table.names) - len(along)
    traits = {at: traits_of(one.type) for at, one in enumerate(along.values(), first)}
    return replace(table, traits={**table.traits, **traits})


def _runs_along(values: Any, counts: list[int]) -> bool:
    if not is_list(values.type) or pa.types.is_nested(values.type.value_type):
        return False
    return (
        max(counts, default=0) > 1
        and pc.list_value_length(values).fill_null(0).to_pylist() == counts
    )


def _read_crs(crs: Any) -> tuple[bool, str]:
    """Whether it is in degrees, and its code or else its whole text. WGS84 needs neither."""
    if not isinstance(crs, dict):
        return crs in ("OGC:CRS84", "EPSG:4326"), "" if crs in (
            None,
            "OGC:CRS84",
            "EPSG:4326",
        ) else str(crs)
    code = f"{crs['id']['authority']}:{crs['id']['code']}" if "id" in crs else json.dumps(crs)
    horizontal = crs.get("source_crs") or crs.get("components", [crs])[0]
    return horizontal.get("type") == "GeographicCRS", _read_crs(code)[1]


def _shapes(cells: list[Any], encoding: str) -> Iterator[Geometry]:
    for row, cell in enumerate(cells):
        try:
            if cell is None:
                yield NOTHING
            else:
                yield from_wkb(cell) if encoding == "wkb" else _native(cell, _ENCODINGS[encoding])
        except BattenError:
            with naming(row_number(row)):
                raise


def _native(cell: Any, kind: str) -> Geometry:
    """GeoArrow's encoding: lists, as deep as the kind needs, of structs with x and y."""
    if kind in MEMBER:
        return Geometry(kind, parts=tuple(_native(part, MEMBER[kind]) for part in cell))
    vertices = [cell] if kind == "Point" else cell
    if not vertices:
        return Geometry(kind)
    return Geometry(
        kind, "".join(vertices[0]), np.array([[*one.values()] for one in vertices], float)
    )


def to_geoparquet(features: Sequence[Feature]) -> Any:
    """A row for each line. Those that were parts of one shape are one again."""
    gathering.check_alike(features)
    first, origin = features[0], gathering.origin_of(features[0])
    if not 2 <= first.points.shape[1] <= 3:
        raise BattenError("GeoParquet holds points in the plane or in space; write plain Parquet")
    heights = all(line.geographic and _has_heights(line) for line in features)
    lines = [_as_stored(line, heights) for line in features]
    pieces = zip(_parts(features), lines, strict=True)
    rows = [list(row) for _, row in groupby(pieces, lambda piece: piece[0].whole)]
    shapes, heads = [_shape(row) for row in rows], [row[0][1] for row in rows]
    attributes = gathering.property_table(heads)
    if not (origin and origin.outline) and "name" not in attributes.names and first.name:
        attributes = attributes.extended({"name": np.array([line.name for line in heads])})
    columns = [*to_arrow(attributes).columns, *_lists(lines, [vertex_count(one) for one in shapes])]
    name = (origin and origin.heading.geometry) or "geometry"
    name, *names = distinct([name, *attributes.names, *gathering.carried_table(lines).names])
    arrow = pa.table([*columns, pa.array(map(to_wkb, shapes), pa.binary())], names=[*names, name])
    types = sorted({shape.kind + " Z" * ("z" in shape.axes) for shape in shapes})
    about = {"encoding": "WKB", "geometry_types": types, **_written_crs(first)}
    metadata = {"version": "1.1.0", "primary_column": name, "columns": {name: about}}
    return arrow.replace_schema_metadata({_KEY: json.dumps(metadata)})


def _has_heights(line: Feature) -> bool:
    return (found := elevation_column(line)) is not None and bool(np.isfinite(found[1]).all())


def _as_stored(line: Feature, heights: bool) -> Feature:
    """With its elevation as z, and if it is a loop, ending on its first point."""
    points, columns = line.points, dict(line.columns)
    if heights and (found := elevation_column(line)):
        points = np.column_stack([points, found[1]])
        del columns[found[0]]
    returns = line.closed and not np.array_equal(points[0], points[-1])
    rows = np.arange(len(points) + returns) % len(points)
    return replace(
        line, points=points[rows], columns={key: one[rows] for key, one in columns.items()}
    )


def _parts(features: Sequence[Feature]) -> Iterator[Part]:
    """A collection may mix lines and rings, so each of its members is a shape of its own."""
    for number, (line, part) in enumerate(zip(features, parts_of(features), strict=True)):
        if (origin := gathering.origin_of(line)) and (one := origin.outline):
            part = Part((id(one.attributes), one.row), one.kind, one.member)
        if part and part.kind == "GeometryCollection":
            part = Part((part.whole, part.member), "", 0)
        yield part or Part((Part, number), "", 0)


def _shape(row: list[tuple[Part, Feature]]) -> Geometry:
    was, axes = row[0][0].kind, "xyz"[: row[0][1].points.shape[1]]
    members = [Geometry("LineString", axes, line.points) for _, line in row]
    if "Line" not in was and all(line.closed and len(line.points) > 3 for _, line in row):
        polygons = groupby(range(len(row)), lambda at: row[at][0].member)
        rings = [tuple(members[at] for at in places) for _, places in polygons]
        members = [Geometry("Polygon", axes, parts=one) for one in rings]
    if len(members) == 1 and not was.startswith("Multi"):
        return members[0]
    return Geometry(f"Multi{members[0].kind}", axes, parts=tuple(members))


def _lists(lines: Sequence[Feature], counts: list[int]) -> Iterator[Any]:
    table, offsets = gathering.carried_table(lines), np.append(0, np.cumsum(counts))
    for place, column in enumerate(table.columns):
        yield pa.ListArray.from_arrays(offsets, as_array(column, table.traits_at(place)))


def _written_crs(line: Feature) -> dict[str, Any]:
    """None is an unknown system, and to say nothing is to say WGS84."""
    if not line.crs:
        return {} if line.geographic else {"crs": None}
    with needs_extra("geo", "writing a reference system"):
        import pyproj
    try:
        return {"crs": pyproj.CRS(line.crs).to_json_dict()}
    except pyproj.exceptions.CRSError:
        raise BattenError(f"{line.crs[:40]!r} is no known reference system") from None
