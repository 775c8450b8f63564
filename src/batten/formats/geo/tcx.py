"""Garmin's Training Center XML: a feature for each activity and course, with its laps joined."""

from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element

from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.leftovers import account_for
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.xml_text import load_xml, local_tag, place_of
from batten.formats.geo.recording import recorded_line
from batten.formats.geo.values import from_texts, from_time_texts

# The names are those that the same values have in GPX.
_COLUMNS = {
    "Time": "time",
    "AltitudeMeters": "elevation",
    "DistanceMeters": "odometer",
    "HeartRateBpm": "hr",
    "Cadence": "cad",
    "RunCadence": "cad",
    "Speed": "speed",
    "Watts": "power",
}
_POSITION = ("LongitudeDegrees", "LatitudeDegrees")


def read(source: Source, options: ReadOptions) -> list[Feature]:
    root = load_xml(source.data, "TrainingCenterDatabase", options.encoding)
    leftovers = Counter({"course point": len(root.findall(".//CoursePoint"))})
    features = []
    for owner in (element for element in root.iter() if element.tag in ("Activity", "Course")):
        fixes, rows = [], []
        for point in (*owner.findall("Lap/Track/Trackpoint"), *owner.findall("Track/Trackpoint")):
            row = _values_in(point)
            if any(name in row for name in _POSITION):
                fixes.append(_position(point, row))
                rows.append(row)
            else:
                leftovers["positionless point"] += 1
        name = (owner.findtext("Name") or owner.findtext("Id") or "").strip()
        described = {"type": owner.get("Sport"), "desc": owner.findtext("Notes")}
        properties = {key: text.strip() for key, text in described.items() if text}
        features += recorded_line(fixes, rows, _column, leftovers, name=name, properties=properties)
    account_for(leftovers, features, "left out")
    return features


def _values_in(point: Element) -> dict[str, str]:
    row = {}
    for parent in point.iter():
        for child in parent:
            if text := (child.text or "").strip():
                tag = local_tag(parent if local_tag(child) == "Value" else child)
                row[_COLUMNS.get(tag, tag)] = text
    return row


def _position(point: Element, row: dict[str, str]) -> tuple[float, float]:
    longitude, latitude = (row.pop(name, "") for name in _POSITION)
    try:
        return float(longitude), float(latitude)
    except ValueError:
        raise BattenError(
            f"{place_of(point)}: its position must be two numbers; got {latitude!r}, {longitude!r}"
        ) from None


def _column(name: str, values: list[Any]) -> Column:
    texts = [value or "" for value in values]
    return from_time_texts(texts) if name == "time" else from_texts(texts)
