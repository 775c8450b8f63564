"""Where GPX keeps the values of a point: its own fields, and extensions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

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

_ONLY_IN_VERSION_1_0 = ("course", "speed", "url", "urlname")
_TEXT_FIELDS = ("name", "cmt", "desc", "src", "url", "urlname", "sym", "type", "fix")
_INTEGER_FIELDS = ("sat", "dgpsid", "hr", "cad")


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
    owner: Element  # the track or the route
    holder: Element  # the segment or the route
    addresses: dict[str, Address]
    lines: set[Element]  # each holder of the file that became a feature


_GARMIN = Step(
    "gpxtpx:TrackPointExtension",
    (("xmlns:gpxtpx", "http://www.garmin.com/xmlschemas/TrackPointExtension/v1"),),
)


def values_in(element: Element, above: Address = ()) -> Iterator[tuple[Address, str]]:
    """Each text below an element, with its address."""
    for child in element:
        address = (*above, Step(child.tag, tuple(child.attrib.items())))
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
    suits = kind in ("M" if tag == "time" else "UO" if tag in _TEXT_FIELDS else "fiu")
    if suits and tag in _POINT_FIELDS and (version == "1.0" or tag not in _ONLY_IN_VERSION_1_0):
        return (Step(tag),)
    # Version 1.0 has no element for extensions: they follow the fields.
    above = () if version == "1.0" else (Step("extensions"),)
    if suits and tag in _GARMIN_FIELDS:
        return (*above, _GARMIN, Step(f"gpxtpx:{tag}"))
    return (*above, Step(OWN_COLUMN, (("name", column),)))


def rank(address: Address) -> int:
    """A key that sorts fields as their schemas demand, and the rest after them."""
    order = (*_POINT_FIELDS, *_GARMIN_FIELDS)
    if len(address) == 1 and address[0].tag in _POINT_FIELDS:
        return order.index(address[0].tag)
    tag = address[-1].local_tag
    return order.index(tag) if tag in _GARMIN_FIELDS else len(order)


def holds_text(address: Address) -> bool:
    return len(address) == 1 and address[0].tag in _TEXT_FIELDS


def holds_number(address: Address) -> bool:
    tag = address[0].tag
    return tag in _POINT_FIELDS and tag not in (*_TEXT_FIELDS, "time")


def holds_integer(address: Address) -> bool:
    return address[-1].local_tag in _INTEGER_FIELDS
