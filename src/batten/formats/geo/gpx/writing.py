"""Features to GPX, each in the place that it was read from."""

import json
import math
from collections.abc import Sequence
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import NDArray

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.common.options import WriteOptions
from batten.formats.common.timestamps import format_times
from batten.formats.common.xml_text import write_xml
from batten.formats.geo.gpx import fields as fields
from batten.formats.geo.gpx.fields import POINT_TAGS, Address, Place, Step

_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    if not all(feature.geographic for feature in features):
        raise BattenError(
            "GPX holds only longitude and latitude, and these points are planar; write another "
            "format, or name the columns lon and lat (in Python, Feature(geographic=True))"
        )
    places = [feature.source for feature in features if isinstance(feature.source, Place)]
    new_root = Element("gpx", version="1.1", creator="batten", xmlns=_NAMESPACE)
    old_root, lines = (places[0].root, places[0].lines) if places else (new_root, set())
    root = Element("gpx", old_root.attrib)
    version = root.get("version", "1.1")

    placed: dict[Element, list[Feature]] = {line: [] for line in lines}
    tracks = []
    for feature in features:
        if isinstance(feature.source, Place) and feature.source.root is old_root:
            placed[feature.source.holder].append(feature)
        else:
            track = Element("trk")
            track.append(_filled(Element("trkseg"), feature, {}, version))
            tracks.append(_described(track, feature, version))
    for child in old_root:
        root.extend(_rebuilt(child, placed, version))
    root.extend(tracks)
    root[:] = sorted(root, key=lambda child: child.tag == "extensions")
    if any(element.tag.startswith("batten:") for element in root.iter()):
        root.set(*fields.OWN_NAMESPACE)
    write_xml(stream, root)


def _rebuilt(old: Element, placed: dict[Element, list[Feature]], version: str) -> list[Element]:
    """What takes the place of an element: a route or segment for each feature that came from it."""
    if old in placed:
        return [_refilled(old, feature, version) for feature in placed[old]]
    if old.tag == "bounds":  # no longer true, and optional
        return []
    if old.tag not in ("trk", "metadata"):
        return [old]
    new = Element(old.tag, old.attrib)
    new.extend([element for child in old for element in _rebuilt(child, placed, version)])
    if not any(child in placed for child in old):
        return [new]
    first = next((feature for child in old for feature in placed.get(child, ())), None)
    return [] if first is None else [_described(new, first, version)]


def _refilled(old: Element, feature: Feature, version: str) -> Element:
    assert isinstance(feature.source, Place)
    holder = _filled(Element(old.tag, old.attrib), feature, feature.source.addresses, version)
    holder.extend([child for child in old if child.tag != POINT_TAGS[old.tag]])
    return _described(holder, feature, version) if old.tag == "rte" else holder


def _described(owner: Element, feature: Feature, version: str) -> Element:
    """A track or route with the feature's name and properties in place of those it had."""
    order = (*fields.LINE_FIELDS, "extensions")
    plain = [tag for tag in fields.LINE_FIELDS if tag != "link"]
    extensions = Element("extensions")
    extensions.extend(owner.findall("extensions/*"))
    for parent in (owner, extensions):
        replaced = (*plain, "extensions", fields.OWN_PROPERTY)
        parent[:] = [child for child in parent if child.tag not in replaced]
    for key, value in {**feature.properties, "name": feature.name}.items():
        if key in plain and isinstance(value, str) and _is_allowed(key, value, version):
            if value:
                SubElement(owner, key).text = value
        else:
            parent = owner if version == "1.0" else extensions
            own = SubElement(parent, fields.OWN_PROPERTY, name=str(key))
            own.text = json.dumps(value, default=str, ensure_ascii=False)
    if len(extensions):
        owner.append(extensions)
    ranks = {tag: index for index, tag in enumerate((*order, "rtept", "trkseg"))}
    owner[:] = sorted(owner, key=lambda child: ranks.get(child.tag, ranks["extensions"]))
    return owner


def _is_allowed(tag: str, text: str, version: str) -> bool:
    return text.isdecimal() if tag == "number" else version == "1.0" or not tag.startswith("url")


def _filled(holder: Element, feature: Feature, known: dict[str, Address], version: str) -> Element:
    columns = []
    for name, values in feature.columns.items():
        address = known.get(name) or fields.default_address(name, values.dtype.kind, version)
        columns.append((address, _texts(values, whole=fields.holds_integer(address))))
    columns.sort(key=lambda column: fields.rank(column[0]))
    points = feature.points.tolist()
    # GPX cannot say that a line is a loop, but by coming back to its start.
    back = [0] if feature.closed and points[:1] != points[-1:] else []
    for count, row in enumerate([*range(len(points)), *back]):
        longitude, latitude = points[row]
        if not -180 <= longitude < 180:
            longitude = (longitude + 180) % 360 - 180
        position = {"lat": _decimal(latitude), "lon": _decimal(longitude)}
        point = SubElement(holder, POINT_TAGS[holder.tag], position)
        for address, texts in columns:
            # The time of the return is not known, and that of the start would run backwards.
            if (text := texts[row]) and (count == row or address != (Step("time"),)):
                fields.put(point, address, text)
    return holder


def _texts(values: NDArray[Any], *, whole: bool) -> list[str | None]:
    if values.dtype.kind == "M":
        return format_times(values)
    if values.dtype.kind != "f":
        return [None if value is None else str(value) for value in values.tolist()]
    numbers = (np.rint(values) if whole else values).tolist()
    return [_decimal(number) if math.isfinite(number) else None for number in numbers]


def _decimal(number: float) -> str:
    """The shortest text that reads back the same. The schema allows no exponent."""
    return np.format_float_positional(number, trim="-")
