"""Where GPX keeps the values of a point: its own fields, and extensions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from batten.features.columns import Column
from batten.formats.common.xml_text import local_tag
from batten.formats.geo.values import to_texts

POINT_TAGS = {"rte": "rtept", "trkseg": "trkpt"}

OWN_NAMESPACE = ("xmlns:batten", "urn:batten:gpx:1")
OWN_COLUMN = "batten:column"
OWN_PROPERTY = "batten:property"

# Each in the order that its schema demands.
LINE_FIELDS = ("name", "cmt", "desc", "src", "link", "url", "urlname", "number", "type")
_POINT_FIELDS = (
    *("ele", "time", "course", "speed", "magvar", "geoidheight", "name", "cmt", "desc", "src"),
    *("url", "urlname", "sym", "type", "fix", "sat", "hdop", "vdop", "pdop", "ageofdgpsdata"),
    "dgpsid",
)
_GARMIN_FIELDS = ("atemp", "wtemp", "depth", "hr", "cad")
# With those of that extension's second version, and of Garmin's general one.
_GARMIN_ORDER = (*_GARMIN_FIELDS, "speed", "course", "bearing", "Temperature", "Depth")

_ONLY_IN_VERSION_1_0 = ("course", "speed", "url", "urlname")
_TEXT_FIELDS = ("name", "cmt", "desc", "src", "url", "urlname", "sym", "type", "fix")
_ANGLE_FIELDS = ("course", "magvar", "bearing")
_INTEGER_RANGES = {
    "sat": (0, math.inf),
    "dgpsid": (0, 1023),
    "hr": (1, 255),
    "cad": (0, 254),
    "PowerInWatts": (0, 65535),
    "power": (0, 65535),
}
_FIXES = ("none", "2d", "3d", "dgps", "pps")
_ROUTE_SHAPE = "RoutePointExtension"


class Step(NamedTuple):
    """An element on the way from a point down to a value."""

    tag: str
    attributes: tuple[tuple[str, str], ...] = ()

    @property
    def local_tag(self) -> str:
        return self.tag.rpartition(":")[2]


Address = tuple[Step, ...]


@dataclass(frozen=True)
class Place:
    """Where in its file a feature came from."""

    root: Element
    holder: Element  # the segment or the route
    addresses: dict[str, Address]
    lines: set[Element]  # each holder of the file that became a feature


_GARMIN = Step(
    "gpxtpx:TrackPointExtension",
    (("xmlns:gpxtpx", "http://www.garmin.com/xmlschemas/TrackPointExtension/v1"),),
)

_POWER = Step(
    "pwr:PowerInWatts", (("xmlns:pwr", "http://www.garmin.com/xmlschemas/PowerExtension/v1"),)
)


def route_shape(point: Element) -> list[Element]:
    """The points that Garmin puts between one of a route's and the next."""
    parents = (one for one in point.findall("extensions/*") if local_tag(one) == _ROUTE_SHAPE)
    return [child for parent in parents for child in parent if local_tag(child) == "rpt"]


def values_in(element: Element, above: Address = ()) -> Iterator[tuple[Address, str]]:
    """Each text below an element, with its address."""
    for child in element:
        address = (*above, Step(child.tag, tuple(child.attrib.items())))
        if len(child) and child.tag.endswith(_ROUTE_SHAPE):
            continue
        if len(child) and child.tag != "link":
            yield from values_in(child, address)
        elif child.text and not child.text.isspace():
            yield address, child.text.strip()


def put(point: Element, address: Address, text: str) -> None:
    """Set a value, sharing the elements above it with the values already there."""
    for tag, attributes in address[:-1]:
        shared = next((child for child in point if child.tag == tag), None)
        point = SubElement(point, tag, dict(attributes)) if shared is None else shared
    SubElement(point, address[-1].tag, dict(address[-1].attributes)).text = text


def column_at(address: Address) -> str:
    """The name of the column whose values stand at an address."""
    last = address[-1]
    if last.tag == OWN_COLUMN:
        return dict(last.attributes).get("name", "")
    return "elevation" if address == (Step("ele"),) else last.local_tag


def default_address(column: str, kind: str, version: str) -> Address:
    """Where to write a column, given its NumPy kind, that did not come from the same file."""
    tag = "ele" if column == "elevation" else column
    suits = kind in ("M" if tag == "time" else "UOT" if tag in _TEXT_FIELDS else "fiu")
    if suits and tag in _POINT_FIELDS and (version == "1.0" or tag not in _ONLY_IN_VERSION_1_0):
        return (Step(tag),)
    *above, own = own_address(column, version)
    if suits and tag == _POWER.local_tag:
        return (*above, _POWER)
    if suits and tag in _GARMIN_FIELDS:
        return (*above, _GARMIN, Step(f"gpxtpx:{tag}"))
    return (*above, own)


def own_address(column: str, version: str) -> Address:
    """Where any value may stand."""
    # Version 1.0 has no element for extensions: they follow the fields.
    above = () if version == "1.0" else (Step("extensions"),)
    return (*above, Step(OWN_COLUMN, (("name", column),)))


def rank(address: Address) -> int:
    """A key that sorts fields as their schemas demand, and the rest after them."""
    if len(address) == 1 and address[0].tag in _POINT_FIELDS:
        return _POINT_FIELDS.index(address[0].tag)
    tag = address[-1].local_tag
    return len(_POINT_FIELDS) + (*_GARMIN_ORDER, tag).index(tag)


def holds_text(address: Address) -> bool:
    return len(address) == 1 and address[0].tag in _TEXT_FIELDS


def holds_number(address: Address) -> bool:
    tag = address[0].tag
    return tag in _POINT_FIELDS and tag not in (*_TEXT_FIELDS, "time")


def holds_measurement(address: Address) -> bool:
    """Whether an extension is known to be a number, even if it is padded as 090 is."""
    return address[-1].local_tag in (*_GARMIN_ORDER, *_INTEGER_RANGES)


def holds_angle(address: Address) -> bool:
    return address[-1].local_tag in _ANGLE_FIELDS


def allowed_texts(address: Address, values: Column) -> list[str]:
    """Each value as its schema wants it at an address; empty if it cannot stand there."""
    tag = address[-1].local_tag
    if address == (Step("fix"),):
        return [text.lower() * (text.lower() in _FIXES) for text in to_texts(values)]
    if address == (Step("time"),):
        return to_texts(values) if values.dtype.kind == "M" else [""] * len(values)
    if values.dtype.kind not in "fiu":
        return [""] * len(values) if holds_number(address) else to_texts(values)
    if holds_angle(address):
        # The second remainder is for a tiny negative angle, which the first rounds up to 360.
        with np.errstate(invalid="ignore"):
            return to_texts(values.astype(float) % 360 % 360)
    if tag in _INTEGER_RANGES:
        low, high = _INTEGER_RANGES[tag]
        return to_texts(np.ma.masked_outside(np.rint(values.astype(float)) + 0.0, low, high))
    return to_texts(values)
