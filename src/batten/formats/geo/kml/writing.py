"""Features to KML and KMZ. Those that came from KML go back among its folders and styles."""

import io
import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import BinaryIO
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from batten.features.feature import Feature
from batten.formats.common.json_text import as_json
from batten.formats.common.options import WriteOptions
from batten.formats.common.packing import Archive, write_zip
from batten.formats.common.xml_text import local_tag, write_xml
from batten.formats.geo.kml.elements import Schema, element_of, is_track
from batten.formats.geo.kml.geometry import GEOMETRIES
from batten.formats.geo.kml.reading import OTHERS, TITLE, Original, Types, properties_of, types_in
from batten.formats.geo.shapes.columns import stored_columns
from batten.formats.geo.shapes.model import NAME_KEYS, Json, Record, Shape
from batten.formats.geo.shapes.writing import documents_of, records_of
from batten.formats.geo.systems import check_on_the_ground
from batten.formats.geo.values import as_text

_NAMESPACE = "http://www.opengis.net/kml/2.2"
_TRACKS = "http://www.google.com/kml/ext/2.2"
_CONTAINERS = ("kml", "Document", "Folder")
_CONTENTS = (*_CONTAINERS, "Placemark", *OTHERS)
# What the schema puts before a placemark's description.
_BEFORE_DESCRIPTION = (
    *("name", "visibility", "open", "author", "link", "address", "AddressDetails"),
    *("phoneNumber", "Snippet", "snippet"),
)
_TYPES = {bool: "bool", int: "int", float: "double"}


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    check_on_the_ground(features, TITLE)
    originals = [one.kept for one in documents_of(features) if one.title == TITLE]
    original = originals[0] if originals else Original(Element("kml", xmlns=_NAMESPACE))
    cuts = options.cut_antimeridian
    records = records_of(features, TITLE, wind=True, cut_antimeridian=cuts, flat=False)
    root = _tree(records, original.root)
    if options.format != "kmz":
        write_xml(stream, root)
        return
    write_xml(text := io.BytesIO(), root)
    members = {original.name: text.getvalue()}
    if original.zipped:  # Its icons and pictures.
        archive = Archive(original.zipped)
        members |= {name: archive.read(name) for name in archive.names if name not in members}
    write_zip(stream, members)


def _tree(records: list[Record], old_root: Element) -> Element:
    taken = {element.get("id") for element in old_root.iter()}
    schema = Schema(next(key for n in count() if (key := f"batten{n or ''}") not in taken))
    types, known = types_in(old_root), set(old_root.iter("Placemark"))
    placed, others = {}, []
    for record in records:
        if record.kept in known:
            placed[record.kept] = _placemark(record, schema, types)
        elif record.shape:
            others.append(_placemark(replace(record, kept=None), schema, types))
    root = _rebuilt(old_root, placed)
    root.attrib |= {"xmlns": root.get("xmlns") or _NAMESPACE, "xmlns:gx": _TRACKS}
    # The root holds one thing, and only a document can declare fields.
    if (document := root.find("Document")) is None:
        document = Element("Document")
        document.extend([child for child in root if local_tag(child) in _CONTENTS])
        root[:] = [*(child for child in root if local_tag(child) not in _CONTENTS), document]
    document.extend(others)
    if len(declared := schema.element()):
        before = (i for i, child in enumerate(document) if local_tag(child) in _CONTENTS)
        document.insert(next(before, len(document)), declared)
    return root


def _rebuilt(old: Element, placed: dict[Element, Element]) -> Element:
    if old.tag not in _CONTAINERS:
        return placed.get(old, old)
    new = Element(old.tag, old.attrib)
    new.extend([_rebuilt(one, placed) for one in old if one.tag != "Placemark" or one in placed])
    return new


def _placemark(record: Record, schema: Schema, types: Types) -> Element:
    old = Element("Placemark") if record.kept is None else record.kept
    if record.shape is None:
        return old
    for _, line in record.leaves():
        if not np.isnan(line.positions[:, 3]).all():
            line.columns["measure"] = line.positions[:, 3]
    properties = as_json(record.properties) | stored_columns(_without_tracks(record))
    changed = properties != properties_of(old, types)
    replaced = ("name", *GEOMETRIES, *(("description", "ExtendedData") if changed else ()))
    placemark = Element("Placemark", old.attrib)
    if record.name:
        SubElement(placemark, "name").text = record.name
    placemark.extend([child for child in old if local_tag(child) not in replaced])
    if changed:
        _describe(placemark, properties, record.name, schema)
    placemark.append(element_of(record.shape, schema))
    return placemark


def _without_tracks(record: Record) -> Record:
    def bared(shape: Shape) -> Shape:
        columns = {} if is_track(shape) else shape.columns
        return replace(shape, columns=columns, parts=list(map(bared, shape.parts)))

    return replace(record, shape=record.shape and bared(record.shape))


def _describe(placemark: Element, properties: Json, name: str, schema: Schema) -> None:
    fields = {
        key: value
        for key, value in properties.items()
        if value is not None and not (key == NAME_KEYS[0] and value == name)
    }
    if isinstance(fields.get("description"), str):
        description = Element("description")
        description.text = fields.pop("description")
        before = sum(local_tag(child) in _BEFORE_DESCRIPTION for child in placemark)
        placemark.insert(before, description)
    data = schema.data_in(SubElement(placemark, "ExtendedData")) if fields else placemark
    for key, value in fields.items():
        schema.declare("SimpleField", key, _TYPES.get(type(value), "string"))
        nested = isinstance(value, dict | list)
        text = json.dumps(value, ensure_ascii=False) if nested else as_text(value)
        SubElement(data, "SimpleData", name=key).text = text
