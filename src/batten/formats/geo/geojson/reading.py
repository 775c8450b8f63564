"""GeoJSON, as one object or as a sequence of them."""

from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json_sequence
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.well_known import KINDS
from batten.formats.geo import systems
from batten.formats.geo.shapes.columns import take_columns
from batten.formats.geo.shapes.edges import settle_edges
from batten.formats.geo.shapes.model import (
    COLLECTION,
    LINE,
    POINT,
    POLYGON,
    RING,
    Document,
    Json,
    Layer,
    Path,
    Record,
    Shape,
    as_positions,
    name_in,
)
from batten.formats.geo.shapes.reading import features_of

TITLE = "GeoJSON"

_PARTS = {"MultiPoint": POINT, "MultiLineString": LINE, "MultiPolygon": POLYGON, POLYGON: RING}
_KINDS = ("Feature", "FeatureCollection", *KINDS)
_LARGEST = 1e308


def read(source: Source, options: ReadOptions) -> list[Feature]:
    objects = [*map(_unwrapped, load_json_sequence(source.data, options.encoding))]
    records = []
    for number, member in enumerate(chain.from_iterable(map(_members, objects)), 1):
        with naming(f"feature {number}"):
            records.append(_record(member))
        take_columns(records[-1], number)
    layer = _layer(objects, records)
    for record in records:
        record.layer = layer
        record.in_space &= objects[0].get("planar") is True
    settle_edges(records, straight=options.straight_edges)
    whole = objects[0] if len(objects) == 1 else {"type": "FeatureCollection"}
    return features_of(Document(TITLE, records, _without(whole, "features", "coordinates")))


def _unwrapped(whole: Any) -> Any:
    """A router's answer, or a bare list, has its GeoJSON somewhere inside."""
    if isinstance(whole, dict) and "type" in whole:
        return whole
    found, waiting = [], [whole]
    while waiting:
        one = waiting.pop()
        if isinstance(one, dict) and one.get("type") in _KINDS:
            found += _members(one)
        elif isinstance(one, dict | list):
            waiting += reversed(one.values() if isinstance(one, dict) else one)
    if found and isinstance(whole, dict):
        warn("the file is not GeoJSON itself; only the GeoJSON inside it was read")
    return {"type": "FeatureCollection", "features": found} if found else whole


def _without(member: Json, *keys: str) -> Json:
    return {key: None if key in keys else value for key, value in member.items()}


def _members(whole: Any) -> list[Any]:
    kind = whole.get("type") if isinstance(whole, dict) else None
    if kind == "Topology":
        raise BattenError("this is TopoJSON; convert it to GeoJSON first")
    if kind is None:
        raise BattenError('not GeoJSON: it must be an object with a "type"')
    if kind == "FeatureCollection":
        return _list_in(whole, "features")
    return [whole if kind == "Feature" else {"type": "Feature", "geometry": whole}]


def _record(member: Any) -> Record:
    if not isinstance(member, dict) or member.get("type", "Feature") != "Feature":
        raise BattenError(f'expected an object of type "Feature"; got {_excerpt(member)}')
    properties = member.get("properties") or {}
    if not isinstance(properties, dict):
        raise BattenError(f'"properties" must be an object; got {_excerpt(properties)}')
    geometry = member.get("geometry")
    return Record(
        None if geometry is None else _geometry(geometry, ()),
        properties,
        name_in(properties, member.get("id")),
        in_space=member.get("dimension") == 3,
        kept=_without(member, "geometry"),
    )


def _list_in(owner: Json, key: str) -> list[Any]:
    value = owner.get(key)
    if not isinstance(value, list):
        raise BattenError(f'"{key}" must be a list; got {_excerpt(value)}')
    return value


def _excerpt(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _geometry(geometry: Any, path: Path) -> Shape:
    kind = str(geometry.get("type")) if isinstance(geometry, dict) else None
    if kind == COLLECTION:
        members = enumerate(one for one in _list_in(geometry, "geometries") if one is not None)
        shape = Shape(kind, [_geometry(member, (*path, index)) for index, member in members])
    elif kind == POINT:
        shape = _shape(kind, geometry.get("coordinates"), path, kind)
    elif kind and kind in (LINE, *_PARTS):
        shape = _shape(kind, _list_in(geometry, "coordinates"), path, kind)
    else:
        raise BattenError(f"{_excerpt(kind or geometry)} is not a GeoJSON geometry")
    shape.kept = _without(geometry, "coordinates", "geometries")
    return shape


def _shape(kind: str, coordinates: Any, path: Path, whole: str) -> Shape:
    if kind == POINT:  # A bad point is no reason to refuse the lines.
        return Shape(kind, positions=_positions([coordinates] * _is_position(coordinates), path))
    if not isinstance(coordinates, list):
        raise BattenError(f"the coordinates are not nested as a {whole}'s must be")
    if kind not in _PARTS:
        return Shape(kind, positions=_positions(coordinates, path))
    parts = enumerate(coordinates)
    return Shape(kind, [_shape(_PARTS[kind], part, (*path, i), whole) for i, part in parts])


def _positions(rows: list[Any], path: Path) -> Floats:
    with suppress(OverflowError, TypeError, ValueError):
        if rows and set(map(type, chain.from_iterable(rows))) <= {int, float}:
            even = np.array(rows, dtype=np.float64)
            if 2 <= even.shape[1] <= 4 and np.abs(even).max() < _LARGEST:
                return as_positions(even)
    positions = np.full((len(rows), 4), np.nan)
    for row, position in enumerate(rows):
        if not _is_position(position):
            part = f" of part {'.'.join(str(index + 1) for index in path)}" if path else ""
            raise BattenError(
                f"position {row + 1}{part} must be 2 to 4 finite numbers; got {_excerpt(position)}"
            )
        positions[row, : len(position)] = position
    return positions


def _is_position(position: Any) -> bool:
    if not isinstance(position, list) or not 2 <= len(position) <= 4 or None in position[:2]:
        return False
    return all(
        value is None or (type(value) in (int, float) and abs(value) < _LARGEST)
        for value in position
    )


def _layer(objects: list[Json], records: list[Record]) -> Layer:
    members = [whole["crs"] for whole in objects if "crs" in whole]
    if len({_system(member) for member in members}) > 1:
        raise BattenError("its objects name different coordinate systems; split the file")
    name = _system(members[0]) if members else ""
    named, crs = bool(name) and not systems.is_wgs84(name), systems.as_crs(name)
    planar = Layer(crs=crs if named else "", geographic=False, kept=members[:1])
    if objects[0].get("planar") is True:
        return planar
    leaves = [shape for record in records for _, shape in record.leaves()]
    lines = [shape for shape in leaves if shape.kind != POINT] or leaves
    if point := systems.beyond_degrees(shape.positions for shape in lines):
        if not named:
            warn(
                f"{point} is not a longitude and a latitude, so the whole file is "
                "taken as planar, in its own units"
            )
        return planar
    if named:
        if (system := systems.look_up(crs) if crs else None) is None:
            raise BattenError(
                f'the "crs" member names an unknown system, {_excerpt(name)}; remove it if the '
                'coordinates are degrees, or add "planar": true beside it if they are not'
            )
        if not systems.is_in_degrees(system):
            return planar
    return Layer(crs=crs, kept=members[:1])


def _system(crs: Any) -> str:
    """The name in a `crs` member, which GeoJSON had until 2016 and GIS programs still write."""
    details = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(details, dict):
        return str(crs or "")
    return f"EPSG:{details['code']}" if "code" in details else str(details.get("name", details))
