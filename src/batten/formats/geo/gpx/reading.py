"""GPX 1.0 and 1.1: a feature for each route and for each segment of a track.

The work is done on the XML tree, so that all that is not a line goes back out as it came in.
gpxpy is not used for it: it drops a time that it cannot read without a word, and does not escape
links and extensions when it writes.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.timestamps import TIME_TYPE, parse_time
from batten.formats.common.xml_text import load_xml, place_of
from batten.formats.geo.gpx import fields as fields
from batten.formats.geo.gpx.fields import POINT_TAGS, Address, Place, Step


def read(source: Source, options: ReadOptions) -> list[Feature]:
    root = load_xml(source.data, "gpx", options.encoding)
    leftovers = Counter(waypoint=len(root.findall("wpt")))
    lines: set[Element] = set()
    features = []
    for owner in root:
        for holder in _holders(owner):
            elements = holder.findall(POINT_TAGS[holder.tag])
            points = np.array([_position(element) for element in elements])
            if not is_line(points):
                leftovers["one-point segment" if elements else "empty segment"] += 1
                continue
            lines.add(holder)
            columns, addresses = _read_columns(elements)
            feature = Feature(
                points,
                name=owner.findtext("name", "").strip(),
                columns=columns,
                properties=_read_properties(owner),
                geographic=True,
                axes=("longitude", "latitude"),
                source=Place(root, owner, holder, addresses, lines),
            )
            features.append(feature)
    account_for(leftovers, features, "kept only in GPX output")
    return features


def _holders(owner: Element) -> list[Element]:
    return [owner] if owner.tag == "rte" else owner.findall("trkseg")


def _position(point: Element) -> tuple[float, float]:
    with suppress(KeyError, ValueError):
        longitude, latitude = float(point.attrib["lon"]), float(point.attrib["lat"])
        if abs(longitude) <= 360 and abs(latitude) <= 90:
            return longitude, latitude
    raise BattenError(
        f"{place_of(point)}: lat must be a number from -90 to 90, and lon one from -180 to 180; "
        f"got lat={point.get('lat')!r}, lon={point.get('lon')!r}"
    )


def _read_columns(points: list[Element]) -> tuple[dict[str, NDArray[Any]], dict[str, Address]]:
    texts: dict[Address, dict[Element, str]] = {}
    for point in points:
        for address, text in fields.values_in(point):
            texts.setdefault(address, {})[point] = text
    columns, addresses = {}, {}
    for address in sorted(texts, key=fields.rank):
        name = fields.column_at(address)
        while name in columns:
            name += "_"
        columns[name] = _read_column(points, address, texts[address])
        addresses[name] = address
    return columns, addresses


def _read_column(points: list[Element], address: Address, texts: dict[Element, str]) -> Any:
    def parsed(parse: Callable[[str], object], dtype: str, expected: str) -> NDArray[Any]:
        values: dict[Element, object] = {}
        for point, text in texts.items():
            try:
                values[point] = parse(text)
            except ValueError:
                where = f"{place_of(point)}: <{address[-1].tag}>"
                raise BattenError(f"{where} must be {expected}; got {text!r}") from None
        return np.array([values.get(point) for point in points], dtype=dtype)

    if address == (Step("time"),):
        return parsed(parse_time, TIME_TYPE, "a time such as 2024-05-01T12:00:00Z")
    if not fields.holds_text(address):
        try:
            return parsed(float, "float64", "a number")
        except BattenError:
            if fields.holds_number(address):
                raise
    return np.array([texts.get(point, "") for point in points])


def _read_properties(owner: Element) -> dict[str, Any]:
    described = (child for child in owner if child.tag in fields.LINE_FIELDS[1:])
    properties: dict[str, Any] = {
        child.tag: child.text.strip() for child in described if child.text and child.text.strip()
    }
    for element in owner.iter(fields.OWN_PROPERTY):
        try:
            properties[element.get("name", "")] = load_json((element.text or "").encode())
        except BattenError:
            properties[element.get("name", "")] = element.text
    return properties
