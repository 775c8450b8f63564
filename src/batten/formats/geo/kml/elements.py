"""Shapes as KML's elements of geometry."""

from xml.etree.ElementTree import Element, SubElement

import numpy as np

from batten.formats.common.xml_text import local_tag
from batten.formats.geo.kml.geometry import ANGLES, GROUPS, children
from batten.formats.geo.shapes.model import LINE, POINT, POLYGON, RING, Shape
from batten.formats.geo.values import as_text, to_texts

_SETTINGS = ("altitudeOffset", "extrude", "tessellate", "altitudeMode", "interpolate")


class Schema:
    """The fields that placemarks and tracks use, which KML wants declared."""

    def __init__(self, key: str) -> None:
        self.key = key
        self._types: dict[tuple[str, str], str] = {}

    def data_in(self, extended: Element) -> Element:
        return SubElement(extended, "SchemaData", schemaUrl=f"#{self.key}")

    def declare(self, tag: str, name: str, kind: str) -> None:
        """Integers beside floats are floats, and any other mixture is text."""
        kinds = {kind, self._types.get((tag, name), kind)}
        mixed = "double" if kinds == {"int", "double"} else "string"
        self._types[tag, name] = kind if len(kinds) == 1 else mixed

    def element(self) -> Element:
        schema = Element("Schema", name=self.key, id=self.key)
        for (tag, name), kind in sorted(self._types.items(), key=lambda item: item[0][0]):
            SubElement(schema, tag, name=name, type=kind)
        return schema


def is_track(shape: Shape) -> bool:
    """Whether it is a line with times, which then holds all its columns itself."""
    times = shape.columns.get("time")
    dated = times is not None and times.dtype.kind == "M" and not np.isnat(times).any()
    return shape.kind == LINE and dated


def element_of(shape: Shape, schema: Schema) -> Element:
    if shape.kind == POINT and isinstance(shape.kept, Element):
        return shape.kept
    if is_track(shape):
        return _track(shape, schema)
    if shape.kind in (LINE, RING):
        element = _bare(shape.kind, shape)
        SubElement(element, "coordinates").text = " ".join(_places(shape, ","))
    elif shape.kind == POLYGON:
        element = _bare(POLYGON, shape)
        for index, ring in enumerate(shape.parts):
            boundary = SubElement(element, "innerBoundaryIs" if index else "outerBoundaryIs")
            SubElement(SubElement(boundary, RING), "coordinates").text = " ".join(
                _places(ring, ",")
            )
    else:
        tracks = shape.parts and all(map(is_track, shape.parts))
        element = _bare("gx:MultiTrack" if tracks else "MultiGeometry", shape)
        element.extend([element_of(part, schema) for part in shape.parts])
    return element


def _bare(tag: str, shape: Shape) -> Element:
    """With the settings that it was read with, or those that show it as it is meant."""
    element, old = Element(tag), shape.kept
    if isinstance(old, Element):
        element.attrib = dict(old.attrib)
        same = local_tag(old) == local_tag(element)
        allowed = _SETTINGS if same else () if tag == GROUPS[0] else ("altitudeMode",)
        element.extend(list(children(old, *allowed)))
    elif tag != GROUPS[0]:
        if any(np.nan_to_num(line.positions[:, 2]).any() for _, line in shape.leaves()):
            SubElement(element, "altitudeMode").text = "absolute"
        elif not tag.startswith("gx:"):
            SubElement(element, "tessellate").text = "1"  # It follows the ground.
    return element


def _places(line: Shape, separator: str) -> list[str]:
    positions = line.positions[:, : 3 if line.has(2) else 2].copy()
    # KML's edges take the short way round, so a jump from 179 to -179 is what it wants.
    x = positions[:, 0]
    positions[:, 0] = np.where(np.abs(x) > 180, (x + 180) % 360 - 180, x)
    return [separator.join(map(as_text, row)) for row in positions.tolist()]


def _track(line: Shape, schema: Schema) -> Element:
    track, columns = _bare("gx:Track", line), dict(line.columns)
    lists = {"when": to_texts(columns.pop("time")), "gx:coord": _places(line, " ")}
    floats = (name for name, values in columns.items() if values.dtype.kind == "f")
    if set(ANGLES) <= {name for name in floats if np.isfinite(columns[name]).all()}:
        rows = zip(*(to_texts(columns.pop(name)) for name in ANGLES), strict=True)
        lists["gx:angles"] = [" ".join(row) for row in rows]
    for tag, texts in lists.items():
        for text in texts:
            SubElement(track, tag).text = text
    data = schema.data_in(SubElement(track, "ExtendedData")) if columns else track
    for name, values in columns.items():
        kind = {"f": "double", "i": "int", "u": "int", "b": "bool"}.get(values.dtype.kind, "string")
        schema.declare("gx:SimpleArrayField", name, kind)
        array = SubElement(data, "gx:SimpleArrayData", name=name)
        for text in to_texts(values):
            SubElement(array, "gx:value").text = text
    return track
