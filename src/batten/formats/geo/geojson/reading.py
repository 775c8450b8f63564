"""GeoJSON: a feature for each line and for each ring of a polygon."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming, warn
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.geo.geojson.columns import (
    Json,
    Path,
    Place,
    name_of,
    plain_properties,
    read_columns,
)

# How many lists stand around a line's list of positions.
_NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
_WGS84 = re.compile(r".*(CRS:?84h?|EPSG\D+([\d.]+[:/])?(4326|4979))", re.IGNORECASE)
# Published files pass a pole by their rounding.
_LARGEST_DEGREES = (720.0, 90.0 + 1e-6)


def read(source: Source, options: ReadOptions) -> list[Feature]:
    document = load_json(source.data, options.encoding)
    records = _records(document)
    leftovers: Counter[str] = Counter()
    lines: set[tuple[int, Path]] = set()
    features = []
    for index, record in enumerate(records):
        with naming(f"feature {index + 1}"):
            for path, positions, ring in _lines(_geometry(record), (), leftovers):
                table = _as_table(positions, path)
                dimension = _dimension(table, record, document)
                if is_line(table[:, :dimension]):
                    lines.add((index, path))
                    place = Place(document, records, index, path, lines)
                    features.append(_feature(table, dimension, place, ring=ring))
                else:
                    leftovers["one-point line" if len(table) else "empty line"] += 1
    account_for(leftovers, features, "kept only in GeoJSON output")
    if _is_planar(document, features):
        return features
    return [replace(line, geographic=True, axes=("longitude", "latitude")) for line in features]


def _records(document: Any) -> list[Any]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology":
        raise BattenError("this is TopoJSON; convert it to GeoJSON first")
    if kind is None:
        raise BattenError('not GeoJSON: it must be an object with a "type"')
    if kind == "FeatureCollection":
        return _list_in(document, "features")
    return [document if kind == "Feature" else {"type": "Feature", "geometry": document}]


def _geometry(record: Any) -> Any:
    if not isinstance(record, dict) or record.get("type", "Feature") != "Feature":
        raise BattenError(f'expected an object of type "Feature"; got {_excerpt(record)}')
    if not isinstance(record.get("properties") or {}, dict):
        raise BattenError(f'"properties" must be an object; got {_excerpt(record["properties"])}')
    return record.get("geometry")


def _list_in(owner: Json, key: str) -> list[Any]:
    value = owner.get(key)
    if not isinstance(value, list):
        raise BattenError(f'"{key}" must be a list; got {_excerpt(value)}')
    return value


def _excerpt(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _lines(geometry: Any, path: Path, leftovers: Counter[str]) -> Iterator[tuple[Path, Any, bool]]:
    """Each list of positions in a geometry, with its path and whether it is a ring."""
    kind = str(geometry.get("type")) if isinstance(geometry, dict) else None
    if geometry is None:
        leftovers["empty feature"] += 1
    elif kind == "GeometryCollection":
        for index, member in enumerate(_list_in(geometry, "geometries")):
            yield from _lines(member, (*path, index), leftovers)
    elif kind in ("Point", "MultiPoint"):
        leftovers["point"] += 1 if kind == "Point" else len(_list_in(geometry, "coordinates"))
    elif kind in _NESTING:
        parts = [(path, _list_in(geometry, "coordinates"))]
        for _ in range(_NESTING[kind]):
            parts = [((*at, i), part) for at, group in parts for i, part in enumerate(group)]
            if not all(isinstance(part, list) for _, part in parts):
                raise BattenError(f"the coordinates are not nested as a {kind}'s must be")
        yield from ((at, positions, kind.endswith("Polygon")) for at, positions in parts)
    else:
        raise BattenError(f"{_excerpt(kind or geometry)} is not a GeoJSON geometry")


def _as_table(positions: list[Any], path: Path) -> Floats:
    """Rows of x, y, elevation and measure, with NaN for the last two where they are missing."""
    table = np.full((len(positions), 4), np.nan)
    for row, position in enumerate(positions):
        if not _is_position(position):
            part = f" of part {'.'.join(str(index + 1) for index in path)}" if path else ""
            raise BattenError(
                f"position {row + 1}{part} must be 2 to 4 finite numbers; got {_excerpt(position)}"
            )
        table[row, : len(position)] = position
    return table


def _is_position(position: Any) -> bool:
    if not isinstance(position, list) or not 2 <= len(position) <= 4 or None in position[:2]:
        return False
    return all(
        value is None or (type(value) in (int, float) and abs(value) < 1e308) for value in position
    )


def _dimension(table: Floats, record: Json, document: Json) -> int:
    """The third number is an elevation, unless batten has marked it as a coordinate."""
    marked = document.get("planar") is True and record.get("dimension") == 3
    return 3 if marked and not np.isnan(table[:, 2]).any() else 2


def _feature(table: Floats, dimension: int, place: Place, *, ring: bool) -> Feature:
    record = place.records[place.record]
    properties = record.get("properties") or {}
    beyond = [("elevation", table[:, 2]), ("measure", table[:, 3])][dimension - 2 :]
    columns = {name: values for name, values in beyond if not np.isnan(values).all()}
    for name, values in read_columns(properties, place.path, len(table)).items():
        if values is None:
            warn(
                f"feature {place.record + 1}: {name!r} has not one value for each point, "
                "and is left out"
            )
        else:
            columns[name] = values
    count = len(table) - (ring and np.array_equal(table[0, :dimension], table[-1, :dimension]))
    return Feature(
        table[:count, :dimension].copy(),
        name=name_of(record),
        closed=ring,
        columns={name: values[:count].copy() for name, values in columns.items()},
        properties=plain_properties(properties),
        source=place,
    )


def _is_planar(document: Json, features: list[Feature]) -> bool:
    if document.get("planar") is True:
        return True
    system = _system(document.get("crs"))
    named = bool(system) and not _WGS84.fullmatch(system)
    for feature in features:
        outside = np.any(np.abs(feature.points) > _LARGEST_DEGREES, axis=1)
        if outside.any():
            if not named:
                x, y = feature.points[outside.argmax()]
                warn(
                    f"({x:g}, {y:g}) is not a longitude and a latitude, so the whole file is "
                    "taken as planar, in its own units"
                )
            return True
    return named and not _is_in_degrees(system)


def _system(crs: Any) -> str:
    """The name in a `crs` member, which GeoJSON had until 2016 and GIS programs still write."""
    details = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(details, dict):
        return str(crs or "")
    return f"EPSG:{details['code']}" if "code" in details else str(details.get("name", details))


def _is_in_degrees(system: str) -> bool:
    with needs_extra("geo", f"looking up the coordinate system {_excerpt(system)}"):
        from pyproj import CRS
        from pyproj.exceptions import CRSError

    # Only a code is looked up: a definition could name files for PROJ to open.
    code = re.search(r"\b(EPSG|ESRI|OGC|IGNF)[:/]+(?:[\d.]+[:/])?(\w+)$", system, re.IGNORECASE)
    try:
        if code:
            crs = CRS.from_authority(code[1].upper(), code[2])
            return crs.is_geographic and crs.axis_info[0].unit_name.startswith("degree")
    except CRSError:
        pass
    raise BattenError(
        f'the "crs" member names an unknown system, {_excerpt(system)}; remove it if the '
        'coordinates are degrees, or add "planar": true beside it if they are not'
    )
