"""Features to GeoJSON, as one object or as a sequence of them."""

import json
import re
from collections.abc import Sequence
from typing import Any, BinaryIO

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.common.json_text import RECORD_SEPARATOR, as_json
from batten.formats.common.options import WriteOptions
from batten.formats.geo import systems
from batten.formats.geo.geojson.reading import TITLE
from batten.formats.geo.shapes.columns import stored_columns
from batten.formats.geo.shapes.model import (
    COLLECTION,
    LINE,
    POINT,
    RING,
    Document,
    Json,
    Record,
    Shape,
    with_name,
)
from batten.formats.geo.shapes.writing import documents_of, records_of

# What stands before each feature, in the formats that have one on each line.
_SEQUENCES = {"geojsonl": "", "geojsons": RECORD_SEPARATOR}


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    if len({feature.geographic for feature in features}) > 1:
        raise BattenError("one GeoJSON file cannot hold both geographic and planar lines")
    own = next((one for one in documents_of(features) if one.title == TITLE), None)
    marks = _marks(features, own)
    records = records_of(features, TITLE, wind=True, cut_antimeridian=options.cut_antimeridian)
    members = [_member(record) for record in records]
    wholes = members if options.format in _SEQUENCES else [_whole(members, own.kept if own else {})]
    for whole in wholes:
        rest = {key: value for key, value in whole.items() if key not in ("crs", "planar")}
        text = json.dumps({"type": None, **marks, **rest}, ensure_ascii=False)
        line = f"{_SEQUENCES.get(options.format, '')}{text}\n"
        stream.write(line.encode(errors="backslashreplace"))


def _marks(features: Sequence[Feature], own: Document | None) -> Json:
    """What the coordinates are. Small planar ones would otherwise be read back as degrees."""
    marks: Json = {} if features[0].geographic else {"planar": True}
    crs = systems.common_crs((feature.crs for feature in features), "a GeoJSON file")
    layer = own.records[0].layer if own else None
    if layer and layer.kept and crs == systems.common_crs([layer.crs], TITLE):
        return {**marks, "crs": as_json(layer.kept[0])}
    if crs and not re.fullmatch(r"\w+:\w+", crs):
        system = systems.known(crs)
        code = system.to_json_dict().get("id")
        crs = "{authority}:{code}".format_map(code) if code else system.to_wkt()
    if crs and not systems.is_wgs84(crs):
        name = re.sub(r"^(\w+):(\w+)$", r"urn:ogc:def:crs:\1::\2", crs)
        marks["crs"] = {"type": "name", "properties": {"name": name}}
    return marks


def _whole(members: list[Json], old: Json) -> Json:
    """A bare feature or geometry stays so, if it can."""
    kind = old.get("type") if len(members) == 1 else None
    if kind == "Feature":
        return members[0]
    if kind not in (None, "FeatureCollection") and not members[0].get("properties"):
        return dict(members[0]["geometry"])
    kept = _kept(old) if old.get("type") == "FeatureCollection" else {}
    return {"type": "FeatureCollection", **kept, "features": members}


def _kept(member: Json | None) -> Json:
    """The members that batten does not know. A bounding box would no longer be true."""
    return {key: as_json(value) for key, value in (member or {}).items() if key != "bbox"}


def _member(record: Record) -> Json:
    member = {"type": "Feature", **_kept(record.kept)}
    # The third number would otherwise be read back as an elevation, which adds no length.
    if record.in_space:
        member["dimension"] = 3
    for _, line in record.leaves():
        if line.has(3) and not line.has(2):  # In a position it could only follow an elevation.
            line.columns["measure"] = line.positions[:, 3]
    properties = with_name(as_json(record.properties), record.name, member.get("id"))
    geometry = record.shape and _geometry(record.shape)
    return {**member, "properties": properties | stored_columns(record), "geometry": geometry}


def _geometry(shape: Shape) -> Json:
    head = {"type": None, **_kept(shape.kept)} | {
        "type": LINE if shape.kind == RING else shape.kind
    }
    if shape.kind == COLLECTION:
        return {**head, "geometries": [_geometry(part) for part in shape.parts]}
    return {**head, "coordinates": _coordinates(shape)}


def _coordinates(shape: Shape) -> list[Any]:
    if not len(shape.positions):
        return [_coordinates(part) for part in shape.parts]
    size = 2 if not shape.has(2) else 4 if shape.has(3) else 3
    rows: list[Any] = shape.positions[:, :size].tolist()
    return rows[0] if shape.kind == POINT else rows
