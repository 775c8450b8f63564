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

from batten.errors import BattenError, warn
from batten.features.columns import Traits
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.timestamps import TIME_TYPE, parse_time
from batten.formats.common.xml_text import load_xml, place_of
from batten.formats.geo.gpx import fields as fields
from batten.formats.geo.gpx.fields import POINT_TAGS, Address, Place, Step
from batten.formats.geo.values import check_column_count, from_texts
from batten.formats.tables.cells import text_column


def read(source: Source, options: ReadOptions) -> list[Feature]:
    root = load_xml(source.data, "gpx", options.encoding)
    waypoints = root.findall("wpt")
    leftovers = Counter(waypoint=len(waypoints))
    lines: set[Element] = set()
    features = []
    for owner in root:
        for holder in [owner] if owner.tag == "rte" else owner.findall("trkseg"):
            elements = _points_in(holder)
            if line := _line(elements, owner, Place(root, holder, {}, lines)):
                lines.add(holder)
                features.append(line)
            else:
                leftovers["one-point segment" if elements else "empty segment"] += 1
    # Its holder is in no file, so it is written as a new track, beside the waypoints.
    if not features and (line := _line(waypoints, Element("trk"), Place(root, root, {}, lines))):
        count = leftovers.pop("waypoint")
        warn(f"it holds no track or route, so its {count} waypoints are joined in their order")
        features.append(line)
    account_for(leftovers, features, "kept only in GPX output")
    return features


def _points_in(holder: Element) -> list[Element]:
    """With those that shape a Garmin route, but for where they repeat the route's own."""
    given = holder.findall(POINT_TAGS[holder.tag])
    if holder.tag != "rte":
        return given
    points = []
    for point, following in zip(given, [*given[1:], *given[-1:]], strict=True):
        between = fields.route_shape(point)
        while between and _position(between[-1]) == _position(following):
            between.pop()
        start = next(
            (i for i, one in enumerate(between) if _position(one) != _position(point)), None
        )
        points += [point, *(() if start is None else between[start:])]
    return points


def _line(elements: list[Element], owner: Element, place: Place) -> Feature | None:
    points = np.array([_position(element) for element in elements])
    if not is_line(points):
        return None
    columns, traits = {}, {}
    for name, (address, texts) in _gathered(elements).items():
        columns[name], place.addresses[name] = _read_column(elements, address, texts), address
        if fields.holds_angle(address) and columns[name].dtype.kind == "f":
            traits[name] = Traits(period=360.0)
    return Feature(
        points,
        name=owner.findtext("name", "").strip(),
        columns=columns,
        properties=_read_properties(owner),
        geographic=True,
        axes=("longitude", "latitude"),
        source=place,
        traits=traits,
    )


def _position(point: Element) -> tuple[float, float]:
    with suppress(KeyError, ValueError):
        longitude, latitude = float(point.attrib["lon"]), float(point.attrib["lat"])
        if abs(longitude) <= 360 and abs(latitude) <= 90:
            return longitude, latitude
    raise BattenError(
        f"{place_of(point)}: lat must be a number from -90 to 90, and lon one from -180 to 180; "
        f"got lat={point.get('lat')!r}, lon={point.get('lon')!r}"
    )


def _gathered(points: list[Element]) -> dict[str, tuple[Address, dict[Element, str]]]:
    """For each column, its address and its text at the points that have one."""
    texts: dict[Address, dict[Element, str]] = {}
    for point in points:
        for address, text in () if point.tag.endswith("rpt") else fields.values_in(point):
            texts.setdefault(address, {})[point] = text
    check_column_count(len(texts))
    columns: dict[str, tuple[Address, dict[Element, str]]] = {}
    for address in sorted(texts, key=fields.rank):
        name, own = fields.column_at(address), address[-1].tag == fields.OWN_COLUMN
        # The values that a field's schema does not allow were written beside it.
        if own and name in columns and columns[name][1].keys().isdisjoint(texts[address]):
            columns[name][1].update(texts[address])
            continue
        while name in columns:
            name += "_"
        columns[name] = address, texts[address]
    return columns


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
    if fields.holds_number(address):
        return parsed(float, "float64", "a number")
    cells = [texts.get(point, "") for point in points]
    if fields.holds_measurement(address):
        with suppress(BattenError):
            return parsed(float, "float64", "a number")
    return text_column(cells) if fields.holds_text(address) else from_texts(cells)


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
