"""KML's elements of geometry, as shapes."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming, warn
from batten.features.columns import Traits
from batten.formats.common.xml_text import local_tag, place_of
from batten.formats.geo.shapes.model import LINE, POINT, POLYGON, RING, Shape, group_of
from batten.formats.geo.systems import LARGEST_DEGREES
from batten.formats.geo.values import check_column_count, from_texts, from_time_texts

GROUPS = ("MultiGeometry", "MultiTrack")
GEOMETRIES = (POINT, LINE, RING, POLYGON, "Track", *GROUPS)
ANGLES = ("heading", "tilt", "roll")

_COMMA = re.compile(r"(?<!\s)\s+,\s*|,\s+")  # Blanks are not allowed there, but are common.


def children(element: Element, *tags: str) -> Iterator[Element]:
    return (child for child in element if local_tag(child) in tags)


def shape_in(element: Element) -> Shape | None:
    """The geometry of a placemark."""
    shapes = [_shape(child) for child in children(element, *GEOMETRIES)]
    return group_of(shapes) if len(shapes) > 1 else next(iter(shapes), None)


def _shape(element: Element) -> Shape:
    tag = local_tag(element)
    if tag in GROUPS:
        return group_of([_shape(child) for child in children(element, *GEOMETRIES)], element)
    if tag == POLYGON:
        rings = (
            *element.findall(f"outerBoundaryIs/{RING}"),
            *element.findall(f"innerBoundaryIs/{RING}"),
        )
        return Shape(POLYGON, [_shape(ring) for ring in rings], kept=element)
    with naming(place_of(element)):
        if tag == "Track":
            return _track(element)
        text = _COMMA.sub(",", element.findtext("coordinates", ""))
        positions = _positions([place.rstrip(",").split(",") for place in text.split()])
        return Shape(tag, positions=positions[: 1 if tag == POINT else None], kept=element)


def _positions(rows: Sequence[list[str]]) -> Floats:
    positions = np.full((len(rows), 4), np.nan)
    for index, row in enumerate(rows):
        try:
            longitude, latitude, *altitude = numbers = list(map(float, row))
            fits = abs(longitude) <= LARGEST_DEGREES[0] and abs(latitude) <= LARGEST_DEGREES[1]
            if not fits or len(altitude) > 1 or abs(numbers[-1]) == np.inf:
                raise ValueError
        except ValueError:
            raise BattenError(
                f"position {index + 1} must be a longitude, a latitude and perhaps an altitude; "
                f"got {','.join(row)[:60]!r}"
            ) from None
        positions[index, : len(numbers)] = numbers
    return positions


def _track(element: Element) -> Shape:
    def texts(parent: Element, tag: str) -> list[str]:
        return [(child.text or "").strip() for child in children(parent, tag)]

    places = [text.replace(",", " ").split() for text in texts(element, "coord")]
    lists = {"time": texts(element, "when")}
    angles = [[*text.split(), "", "", ""] for text in texts(element, "angles")]
    lists |= {name: [row[index] for row in angles] for index, name in enumerate(ANGLES)}
    for schema in element.findall("ExtendedData/SchemaData"):
        for array in children(schema, "SimpleArrayData"):
            lists[array.get("name", "")] = texts(array, "value")
    check_column_count(len(lists))
    # An empty place stands for a moment that has values but no position.
    rows = [row for row, place in enumerate(places) if place]
    if len(rows) < len(places):
        warn(f"{place_of(element)}: {len(places) - len(rows)} with no position are left out")
    shape = Shape(LINE, positions=_positions([places[row] for row in rows]), kept=element)
    for name, values in ((name, values) for name, values in lists.items() if any(values)):
        if len(values) == len(places):
            as_column = from_time_texts if name == "time" else from_texts
            shape.columns[name] = as_column([values[row] for row in rows])
        else:
            warn(f"{place_of(element)}: {name!r} has not one value for each point, and is left out")
    if angles and "heading" in shape.columns:
        shape.traits["heading"] = Traits(period=360.0)
    return shape
