"""KML and KMZ: a feature for each line, track and ring of a placemark. No link is followed."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json
from batten.formats.common.options import ReadOptions
from batten.formats.common.packing import Archive, is_zip
from batten.formats.common.source import Source
from batten.formats.common.xml_text import load_xml, local_tag
from batten.formats.geo.kml.geometry import shape_in
from batten.formats.geo.shapes.columns import MEMBER, take_columns
from batten.formats.geo.shapes.model import Document, Json, Layer, Record
from batten.formats.geo.shapes.reading import features_of

TITLE = "KML"
MAIN_FILE = "doc.kml"

Types = dict[tuple[str, str], str]
"""The type of each field, by its schema's id and its own name."""

OTHERS = {
    "NetworkLink": "network link",
    "GroundOverlay": "overlay",
    "PhotoOverlay": "overlay",
    "ScreenOverlay": "overlay",
    "Tour": "tour",
}
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "uint", "short", "ushort"), int),
    **dict.fromkeys(("float", "double"), float),
    "bool": {"true": True, "1": True, "false": False, "0": False}.__getitem__,
}


@dataclass(frozen=True)
class Original:
    """The tree that was read; and the KMZ file round it, with its name there."""

    root: Element
    zipped: bytes = b""
    name: str = MAIN_FILE


def read(source: Source, options: ReadOptions) -> list[Feature]:
    leftovers: Counter[str] = Counter()
    data, zipped, name = source.data, b"", MAIN_FILE
    if is_zip(data):
        archive = Archive(data)
        names = [name for name in archive.names if name.lower().endswith(".kml")]
        if not names:
            raise BattenError("the zip file holds no .kml file")
        name = min(names, key=lambda name: (name.count("/"), name.lower() != MAIN_FILE))
        data, zipped, leftovers["further KML file"] = archive.read(name), data, len(names) - 1
    root = load_xml(data, "kml", options.encoding)
    layer, types, records = Layer(), types_in(root), list[Record]()
    for element in root.iter():
        if element.tag == "Placemark":
            label, properties = element.findtext("name", "").strip(), properties_of(element, types)
            records.append(Record(shape_in(element), properties, label, layer, kept=element))
            take_columns(records[-1], len(records))
        elif other := OTHERS.get(local_tag(element)):
            leftovers[other] += 1
    return features_of(Document(TITLE, records, Original(root, zipped, name)), leftovers)


def types_in(root: Element) -> Types:
    return {
        (schema.get("id", ""), field.get("name", "")): field.get("type", "")
        for schema in root.iter("Schema")
        for field in schema.findall("SimpleField")
    }


def properties_of(placemark: Element, types: Types) -> Json:
    properties: Json = {}
    if description := placemark.findtext("description", "").strip():
        properties["description"] = description
    for data in placemark.findall("ExtendedData/Data"):
        properties[data.get("name", "")] = data.findtext("value", "")
    for schema in placemark.findall("ExtendedData/SchemaData"):
        key = schema.get("schemaUrl", "").removeprefix("#")
        for data in schema.findall("SimpleData"):
            name, text = data.get("name", ""), data.text or ""
            properties[name] = text
            with suppress(KeyError, ValueError):
                properties[name] = _PARSERS[types[key, name]](text.strip())
    if MEMBER in properties:
        with suppress(BattenError):
            properties[MEMBER] = load_json(str(properties[MEMBER]).encode())
    return properties
