"""Geometry in the well-known text and binary forms of OGC Simple Features."""

import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError

KINDS = (
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
)
"""In the order of their codes, from 1."""

MAX_DEPTH = 20

MEMBER = {
    "Polygon": "LineString",
    "MultiPoint": "Point",
    "MultiLineString": "LineString",
    "MultiPolygon": "Polygon",
}
"""What the parts of each kind are."""

WKT_START = re.compile(
    rf"\s*(?:SRID=(\d{{1,9}});)?\s*({'|'.join(KINDS)})\s*(ZM|Z|M)?\s*(?=\(|EMPTY)", re.IGNORECASE
)

_AXES = ("xy", "xyz", "xym", "xyzm")
_KIND_OF = {kind.lower(): kind for kind in KINDS}
_TOKEN = re.compile(r"\s*(?:(EMPTY)|\(([^()A-DF-Z]*+)\)|([(),]))\s*", re.IGNORECASE)
_EXTENDED_Z, _EXTENDED_M, _EXTENDED_SRID = 1 << 31, 1 << 30, 1 << 29  # PostGIS's flags.
_NO_POINTS = np.empty((0, 2))


class Geometry(NamedTuple):
    """A point or a line has `coordinates`, a row for each vertex; the other kinds have `parts`.

    A polygon's parts are its rings, as lines that end on their first point.
    """

    kind: str
    axes: str = "xy"
    coordinates: Floats = _NO_POINTS
    parts: tuple["Geometry", ...] = ()
    srid: int = 0


def from_wkt(text: str) -> Geometry:
    """The geometry that a text describes.

    >>> from_wkt("LINESTRING Z (0 0 1, 3 4 2)").coordinates.tolist()
    [[0.0, 0.0, 1.0], [3.0, 4.0, 2.0]]
    """
    reader = _TextReader(text)
    try:
        geometry = reader.tagged(0)
        if reader.at == len(text):
            return geometry
    except ValueError:
        pass
    raise BattenError(f"{text[:40]!r} is not WKT of points, lines or polygons, or is cut off")


def from_wkb(data: bytes) -> Geometry:
    """In either byte order, and with z and m marked as ISO or as PostGIS marks them."""
    try:
        return _BinaryReader(data).geometry(0)
    except (ValueError, IndexError, struct.error):
        raise BattenError(
            "the geometry is not WKB of points, lines or polygons, or is cut off"
        ) from None


def to_wkb(geometry: Geometry) -> bytes:
    """In ISO's form."""
    kind, axes, coordinates, parts, _ = geometry
    head = struct.pack("<BI", 1, KINDS.index(kind) + 1 + 1000 * _AXES.index(axes))
    if kind == "Point":
        return (
            head + np.append(coordinates, [np.nan] * len(axes))[: len(axes)].astype("<f8").tobytes()
        )
    if kind == "LineString":
        return head + _packed(coordinates)
    packed = (_packed(part.coordinates) if kind == "Polygon" else to_wkb(part) for part in parts)
    return head + struct.pack("<I", len(parts)) + b"".join(packed)


def _packed(coordinates: Floats) -> bytes:
    return struct.pack("<I", len(coordinates)) + coordinates.astype("<f8").tobytes()


class _TextReader:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def tagged(self, depth: int) -> Geometry:
        srid, kind, marks = self._take(WKT_START).groups("")
        body = self._body(_KIND_OF[kind.lower()], marks.lower(), depth)
        return body._replace(srid=int(srid or 0))

    def _body(self, kind: str, marks: str, depth: int) -> Geometry:
        empty, numbers, bracket = self._take(_TOKEN).groups()
        if empty:
            return Geometry(kind)
        if numbers is not None and kind in ("Point", "LineString", "MultiPoint"):
            rows = np.array([vertex.split() for vertex in numbers.split(",")], dtype=float)
            axes = "xy" + (marks or "zm"[: rows.shape[1] - 2])
            if rows.shape[1] != len(axes):
                raise ValueError
            if kind != "MultiPoint":
                return Geometry(kind, axes, rows)
            return Geometry(kind, axes, parts=tuple(Geometry("Point", axes, r[None]) for r in rows))
        if bracket != "(" or kind in ("Point", "LineString") or depth > MAX_DEPTH:
            raise ValueError
        parts = tuple(self._parts(kind, marks, depth + 1))
        return Geometry(kind, parts[0].axes, parts=parts)

    def _parts(self, kind: str, marks: str, depth: int) -> Iterator[Geometry]:
        bracket = ","
        while bracket == ",":
            yield self._body(MEMBER[kind], marks, depth) if kind in MEMBER else self.tagged(depth)
            bracket = self._take(_TOKEN)[3]
        if bracket != ")":
            raise ValueError

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        if not (found := pattern.match(self.text, self.at)):
            raise ValueError
        self.at = found.end()
        return found


class _BinaryReader:
    def __init__(self, data: bytes) -> None:
        self.data, self.at, self.order = data, 0, "<"

    def geometry(self, depth: int) -> Geometry:
        self.order = "><"[self.data[self.at]]
        self.at += 1
        code = self._integer()
        srid = self._integer() if code & _EXTENDED_SRID else 0
        form, number = divmod(code % _EXTENDED_SRID, 1000)
        if not number or depth > MAX_DEPTH:
            raise ValueError
        kind = KINDS[number - 1]
        axes = _AXES[form | bool(code & _EXTENDED_Z) | 2 * bool(code & _EXTENDED_M)]
        if kind == "Point":
            vertex = self._vertices(1, axes)
            return Geometry(kind, axes, vertex[: int(not np.isnan(vertex).all())], srid=srid)
        if kind == "LineString":
            return self._line(axes)._replace(srid=srid)
        members = range(self._integer())
        parts = (
            self._line(axes) if kind == "Polygon" else self.geometry(depth + 1) for _ in members
        )
        return Geometry(kind, axes, parts=tuple(parts), srid=srid)

    def _line(self, axes: str) -> Geometry:
        return Geometry("LineString", axes, self._vertices(self._integer(), axes))

    def _integer(self) -> int:
        self.at += 4
        return int(struct.unpack_from(f"{self.order}I", self.data, self.at - 4)[0])

    def _vertices(self, count: int, axes: str) -> Floats:
        values = np.frombuffer(self.data, f"{self.order}f8", count * len(axes), self.at)
        self.at += values.nbytes
        return values.reshape(count, len(axes)).astype(float)
