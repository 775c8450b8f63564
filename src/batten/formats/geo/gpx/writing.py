"""Features to GPX, each in the place that it was read from."""

import json
from collections.abc import Sequence
from typing import BinaryIO
from xml.etree.ElementTree import Element, SubElement

from batten.features.feature import Feature
from batten.formats.common.options import WriteOptions
from batten.formats.common.xml_text import write_xml
from batten.formats.geo.gpx import fields as fields
from batten.formats.geo.gpx.fields import POINT_TAGS, Address, Place, Step
from batten.formats.geo.roles import with_usual_names
from batten.formats.geo.systems import check_on_the_ground
from batten.formats.geo.values import as_text, to_texts

_NAMESPACE = "http://www.topografix.com/GPX/1/1"
_LAST_IN_A_FILE = ("wpt", "rte", "trk", "extensions")


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    check_on_the_ground(features, "GPX")
    places = [feature.source for feature in features if isinstance(feature.source, Place)]
    new_root = Element("gpx", version="1.1", creator="batten", xmlns=_NAMESPACE)
    old_root, lines = (places[0].root, places[0].lines) if places else (new_root, set())
    version = old_root.get("version", "1.1")
    namespace = _NAMESPACE.replace("1/1", "1/0") if version == "1.0" else _NAMESPACE
    root = Element("gpx", {**new_root.attrib, "xmlns": namespace, **old_root.attrib})

    placed: dict[Element, list[Feature]] = {line: [] for line in lines}
    tracks = []
    for feature in features:
        place = feature.source
        if isinstance(place, Place) and place.holder in placed:
            placed[place.holder].append(feature)
        else:
            known = place.addresses if isinstance(place, Place) and place.root is old_root else {}
            track = Element("trk")
            track.append(_filled(Element("trkseg"), feature, known, version))
            tracks.append(_described(track, feature, version))
    for child in old_root:
        root.extend(_rebuilt(child, placed, version))
    root.extend(tracks)
    # Version 1.0 has its extensions, under any prefix, at the end too.
    ranks = {tag: index for index, tag in enumerate(_LAST_IN_A_FILE)}
    root[:] = sorted(root, key=lambda child: ranks.get(child.tag, 3 if ":" in child.tag else -1))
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
    if tag == "number":
        return text.isascii() and text.isdecimal()
    return version == "1.0" or not tag.startswith("url")


def _filled(holder: Element, feature: Feature, known: dict[str, Address], version: str) -> Element:
    columns = []
    for name, values in with_usual_names(feature, known).columns.items():
        address = known.get(name) or fields.default_address(name, values.dtype.kind, version)
        texts = fields.allowed_texts(address, values)
        columns.append((address, texts))
        if not all(texts):  # What the schema does not allow there goes to an extension.
            rest = [
                "" if kept else text for kept, text in zip(texts, to_texts(values), strict=True)
            ]
            columns.append((fields.own_address(name, version), rest))
    columns.sort(key=lambda column: fields.rank(column[0]))
    points = feature.points.tolist()
    # GPX cannot say that a line is a loop, but by coming back to its start.
    back = [0] if feature.closed and points[:1] != points[-1:] else []
    for count, row in enumerate([*range(len(points)), *back]):
        longitude, latitude = points[row]
        if not -180 <= longitude < 180:
            longitude = (longitude + 180) % 360 % 360 - 180
        position = {"lat": as_text(min(max(latitude, -90), 90)), "lon": as_text(longitude)}
        point = SubElement(holder, POINT_TAGS[holder.tag], position)
        for address, texts in columns:
            # The time of the return is not known, and that of the start would run backwards.
            if (text := texts[row]) and (count == row or address != (Step("time"),)):
                fields.put(point, address, text)
    return holder
