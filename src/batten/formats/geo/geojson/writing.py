"""Features to GeoJSON, each in the place that it was read from."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.formats.common.json_text import as_json
from batten.formats.common.leftovers import is_line
from batten.formats.common.options import WriteOptions
from batten.formats.geo.antimeridian import middle, unbroken
from batten.formats.geo.geojson.columns import (
    MEMBER,
    NAME_KEYS,
    Json,
    Path,
    Place,
    name_of,
    plain_properties,
    store_column,
)

_FEWEST_RING_POSITIONS = 4


@dataclass
class _Line:
    """A list of positions on its way out, with the values that go to the properties."""

    positions: list[Any]
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    _check(features)
    first = next((one.source for one in features if isinstance(one.source, Place)), None)
    document = first.document if first else {}
    rebuilder = _Rebuilder(first, features) if first else None
    records = list(rebuilder.records()) if rebuilder else []
    placed = rebuilder.placed if rebuilder else set()
    records += [_new_record(feature) for feature in features if feature not in placed]

    kind = document.get("type") if len(records) == 1 else None
    if kind == "Feature":
        result = records[0]
    elif kind not in (None, "FeatureCollection") and not records[0].get("properties"):
        result = records[0]["geometry"]
    else:
        kept = document if document.get("type") == "FeatureCollection" else {}
        crs = {"crs": document["crs"]} if "crs" in document else {}
        result = {"type": "FeatureCollection", **crs, **_without_box(kept), "features": records}
    # Small planar coordinates would otherwise be read back as degrees.
    marks = {} if features[0].geographic else {"planar": True}
    text = json.dumps({"type": None, **marks, **result}, ensure_ascii=False)
    stream.write(f"{text}\n".encode(errors="backslashreplace"))


def _check(features: Sequence[Feature]) -> None:
    if len({feature.geographic for feature in features}) > 1:
        raise BattenError("one GeoJSON file cannot hold both geographic and planar lines")
    for feature in features:
        if (dimension := feature.points.shape[1]) not in (2, 3):
            raise BattenError(f"GeoJSON holds points of 2 or 3 coordinates; got {dimension}")


def _without_box(member: Json) -> Json:
    """A bounding box is optional, and would no longer be true."""
    return {key: value for key, value in member.items() if key != "bbox"}


class _Rebuilder:
    """Puts features back in a document. A line for which there is none is taken out of it."""

    def __init__(self, first: Place, features: Sequence[Feature]) -> None:
        self.placed: set[Feature] = set()
        self._first = first
        self._claims: dict[tuple[int, Path], list[Feature]] = {line: [] for line in first.lines}
        self._used: list[Feature] = []
        self._record = self._too_short = 0
        for feature in features:
            if isinstance(place := feature.source, Place) and place.document is first.document:
                self._claims[place.record, place.path].append(feature)

    def records(self) -> Iterator[Json]:
        with_lines = {index for index, _ in self._first.lines}
        for index, record in enumerate(self._first.records):
            self._record, self._used = index, []
            if index not in with_lines:
                yield as_json(record)
            elif geometry := self._geometry(record["geometry"], ()):
                self.placed.update(self._used)
                yield _finished(record, geometry, self._used[0] if self._used else None)
        if self._too_short:
            warn(
                f"a line needs 2 different points and a ring 3, so {self._too_short} with fewer "
                "are written as they were read; use a smaller step"
            )

    def _geometry(self, old: Any, path: Path) -> Json | None:
        kind = old and old["type"]
        builders: dict[str, Callable[[Any, Path], object]] = {
            "GeometryCollection": self._geometry,
            "MultiLineString": self._line,
            "MultiPolygon": self._polygon,
        }
        key = "geometries" if kind == "GeometryCollection" else "coordinates"
        content: Any
        if kind in builders:
            parts = (builders[kind](part, (*path, i)) for i, part in enumerate(old[key]))
            content = [part for part in parts if part]
        elif kind in ("LineString", "Polygon"):
            content = (self._line if kind == "LineString" else self._polygon)(old[key], path)
        else:
            return dict(old) if old else None
        return {**_without_box(old), key: content} if content else None

    def _polygon(self, rings: list[Any], path: Path) -> list[_Line] | None:
        outer = self._line(rings[0], (*path, 0), ring=True) if rings else None
        if outer is None:
            return None
        near = middle(np.array([position[0] for position in outer.positions or [[0.0]]]))
        holes = (
            self._line(hole, (*path, index), ring=True, near=near)
            for index, hole in enumerate(rings[1:], start=1)
        )
        return [outer, *filter(None, holes)]

    def _line(self, old: Any, path: Path, *, ring: bool = False, near: float = 0.0) -> _Line | None:
        claims = self._claims.get((self._record, path))
        if claims is None:
            return _Line(old)
        feature = next((claim for claim in claims if claim.closed or not ring), None)
        if feature is None:
            return None
        self._used.append(feature)
        line = _as_line(feature)
        if [position[:2] for position in line.positions] == [position[:2] for position in old]:
            return line
        if not is_line(feature.points) or (ring and len(line.positions) < _FEWEST_RING_POSITIONS):
            self._too_short += 1
            return _Line(old)
        return _as_line(_for_a_map(feature, ring=ring, near=near))


def _new_record(feature: Feature) -> Json:
    ring = len(_closed_up(feature).points) >= _FEWEST_RING_POSITIONS and feature.closed
    line = _as_line(_for_a_map(feature, ring=ring, near=0.0))
    geometry: Json = {"type": "LineString", "coordinates": line}
    if ring:
        geometry = {"type": "Polygon", "coordinates": [line]}
    # The third number would otherwise be read back as an elevation, which adds no length.
    marks = {"dimension": 3} if feature.points.shape[1] == 3 else {}
    return _finished({"type": "Feature", **marks}, geometry, feature)


def _closed_up(feature: Feature) -> Feature:
    """With the first point repeated at the end, if it is a loop or there is no other."""
    points = feature.points
    if len(points) == 1 or (feature.closed and np.any(points[:1] != points[-1:])):
        return _with_rows(feature, np.append(np.arange(len(points)), 0))
    return feature


def _with_rows(feature: Feature, rows: NDArray[Any]) -> Feature:
    columns = {name: values[rows] for name, values in feature.columns.items()}
    return replace(feature, points=feature.points[rows], columns=columns)


def _for_a_map(feature: Feature, *, ring: bool, near: float) -> Feature:
    if not feature.geographic:
        return feature
    feature = _closed_up(feature)
    points, rows = unbroken(feature.points, ring=ring, near=near)
    # It is closed up already, and a line round a pole ends a whole turn from its start.
    return replace(_with_rows(feature, rows), points=points, closed=False)


def _as_line(feature: Feature) -> _Line:
    feature = _closed_up(feature)
    positions, columns = feature.points, dict(feature.columns)
    for size, name in ((2, "elevation"), (3, "measure")):
        values = columns.get(name)
        numeric = values is not None and values.dtype.kind in "fiu"
        if positions.shape[1] == size and numeric and np.isfinite(columns[name]).all():
            positions = np.column_stack([positions, columns.pop(name)])
    return _Line(positions.tolist(), columns)


def _finished(record: Json, geometry: Json, feature: Feature | None) -> Json:
    """A GeoJSON feature with a geometry of `_Line`s, and the name and properties of `feature`."""
    old = record.get("properties") or {}
    properties = as_json(plain_properties(feature.properties if feature else old))
    if feature and feature.name != name_of({**record, "properties": properties}):
        properties[next((key for key in NAME_KEYS if key in properties), "name")] = feature.name
    trees: Json = {}

    def plain(part: Any, path: Path) -> Any:
        if isinstance(part, _Line):
            for name, values in part.columns.items():
                store_column(trees, name, path, values)
            return part.positions
        if isinstance(part, dict):
            return {key: plain(value, path) for key, value in part.items()}
        if isinstance(part, list):
            return [plain(item, (*path, index)) for index, item in enumerate(part)]
        return as_json(part)

    geometry = plain(geometry, ())
    if trees:
        properties[MEMBER] = trees
    rest = as_json(_without_box({**record, "geometry": None, "properties": None}))
    return {**rest, "properties": properties, "geometry": geometry}
