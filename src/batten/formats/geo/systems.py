"""Coordinate reference systems: which are degrees, and how files name them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.extras import needs_extra
from batten.features.feature import Feature

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "EPSG:4326"
# Published files pass a pole by their rounding.
LARGEST_DEGREES = (720.0, 90.0 + 1e-6)

_WGS84 = re.compile(r".*(CRS:?84h?|EPSG\D+([\d.]+[:/])?(4326|4979))", re.IGNORECASE)
_CODE = re.compile(r"\b(EPSG|ESRI|OGC|IGNF)(?:[:/]+[\d.]+[:/]|[:/]+)(\w+)$", re.IGNORECASE)
_WKT = re.compile(r"\s*[A-Z_]+\s*\[")
_LONGEST_NAME = 200


def as_crs(name: str) -> str:
    """A file's name for a system as a code or WKT. Other names, such as links, give nothing.

    >>> as_crs("urn:ogc:def:crs:EPSG::32633"), as_crs("http://example.org/my.prj")
    ('EPSG:32633', '')
    """
    if _WKT.match(name):
        return name
    code = _CODE.search(name[-_LONGEST_NAME:])
    return f"{code[1].upper()}:{code[2]}" if code else ""


def is_wgs84(name: str) -> bool:
    return len(name) < _LONGEST_NAME and _WGS84.fullmatch(name) is not None


def look_up(crs: str) -> CRS | None:
    """The system of a code, of WKT or of PROJJSON, if it is known."""
    with needs_extra("geo", f"looking up the coordinate system {crs[:60]!r}"):
        from pyproj import CRS
        from pyproj.exceptions import CRSError

    # Not a PROJ string, which could name files to open.
    try:
        if _WKT.match(crs):
            return CRS.from_wkt(crs)
        if crs.startswith("{"):
            return CRS.from_json(crs)
        return CRS.from_authority(*code.split(":")) if (code := as_crs(crs)) else None
    except CRSError:
        return None


def known(crs: str) -> CRS:
    if (system := look_up(crs)) is None:
        raise BattenError(
            f"the coordinate system {crs[:60]!r} is unknown; it must be WKT, or a code such as "
            "EPSG:32633"
        )
    return system


def is_in_degrees(system: CRS) -> bool:
    return system.is_geographic and system.axis_info[0].unit_name.lower().startswith("degree")


def beyond_degrees(lines: Iterable[Floats]) -> str:
    """The first point that cannot be a longitude and a latitude, as text, if there is one."""
    for points in lines:
        outside = np.any(np.abs(points[:, :2]) > LARGEST_DEGREES, axis=1)
        if outside.any():
            return "({:g}, {:g})".format(*points[outside.argmax(), :2])
    return ""


def common_crs(systems: Iterable[str], holder: str) -> str:
    """The one system that some lines have, as the first of them spells it."""
    names = list(dict.fromkeys(WGS84 if is_wgs84(crs) else crs for crs in systems if crs))
    for other in names[1:]:
        if not known(other).equals(known(names[0]), ignore_axis_order=True):
            raise BattenError(
                f"{holder} has one coordinate system, but these lines are in "
                f"{known(names[0]).name} and {known(other).name}; write them to separate files"
            )
    return names[0] if names else ""


def check_on_the_ground(features: Sequence[Feature], title: str) -> None:
    """For formats that hold nothing but WGS84 degrees."""
    for feature in features:
        if not feature.geographic:
            remedy = (
                "reproject them first"
                if feature.crs
                else "name the columns lon and lat (in Python, Feature(geographic=True))"
            )
            raise BattenError(
                f"{title} holds only longitude and latitude, and these points are planar; "
                f"write another format, or {remedy}"
            )
        if feature.points.shape[1] != 2:
            raise BattenError("a geographic point is two numbers; its elevation is a column")
    if point := beyond_degrees(feature.points for feature in features):
        raise BattenError(f"{point} is not a longitude and a latitude")
    for crs in dict.fromkeys(feature.crs for feature in features):
        if crs and not is_wgs84(crs) and not (name := known(crs).name).startswith("WGS 84"):
            warn(f"{title} is on WGS84, and the degrees of {name} are written unchanged")
